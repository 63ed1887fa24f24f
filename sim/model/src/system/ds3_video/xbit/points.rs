//! The names of the database points, as section 7.3 prints them.

/// Which of the two databases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Coder,
    Decoder,
}

/// The first point of each section: failures, status, controls and alarms.
const STARTS: [usize; 4] = [0, 32, 160, 232];

/// A dash is an unused point, as are all that follow a section's last name.
const CODER: [&str; 4] = [
    "Audio_failure Audio_ram_failure Audio_fifo_failure Power_failure Battery_A_failure \
     Battery_B_failure No_video Broadcast_failure Video_ram_failure Video_fifo_failure - \
     Dsp_failure Xilinx_failure",
    "Loopback_sense - B8ZS_AMI Encoding_mode_1 Encoding_mode_0 Loopback_request \
     Digital_analog_audio Audio_frame_loss Mcu_dead Audio_ais External_boot DS1_loss - \
     Broadcast_equipped No_video Front_end_dead 45_meg_lock Video_overload_check",
    "Digital_analog_control Mode_1 Mode_0 45_meg_lock_control B8ZS_AMI_control Mode_1 Mode_0 \
     - - - - No_video_mask Front_end_dead_mask",
    "Unit_fail Video_failure Video_sync_loss Unit_on - - - - Lampstest - - - - \
     Loopback_request Loopback_status",
];

const DECODER: [&str; 4] = [
    "Audio_chip_failure Audio_ram_failure Audio_fifo_failure Power_failure Battery_A_failure \
     Battery_B_failure No_video Broadcast_circuit_failure Video_ram_failure Video_fifo_failure \
     Video_dram_failure Digital_audio_failure J81_chip_failure Frame_store_failure DSP_failure \
     Xilinx_failure",
    "Loopback_enable Freeze_on_video_loss B8ZS_AMI LBO2 LBO1 LBO0 Digital_analog_audio \
     Audio_frame_loss Mcu_dead Audio_AIS External_boot Monitoring_video Frame_store_equipped \
     No_external_broadcast Video_sync_loss_pre_process Front_end_dead \
     Video_sync_loss_post_process Decoding_mode_1 Decoding_mode_0 DS3_clock_loss DS3_frame_loss \
     DS3_parity DS3_parity_div8 DS3_blue DS3_all_ones DS3_degraded",
    "Loopback_control Digital_analog_control Broadcast_control B8ZS_AMI_control Impedance_2 \
     Impedance_1 Impedance_0 Frame_store_control Disable_black",
    "Unit_fail_alarm DS3_alarm_indication_signal DS3_fail_alarm DS3_alarm_indication_signal \
     Video_sync_loss_alarm Unit_on_status Black_active_status Lamptest_status \
     Audio_channel_active_status Video_pattern_generation_control Pattern_1 Pattern_0 \
     Freeze_control Loopback_control",
];

impl Unit {
    /// The number and name of each point in use. Some names stand for two points.
    pub fn points(self) -> impl Iterator<Item = (usize, &'static str)> {
        let sections = if self == Self::Coder { CODER } else { DECODER };
        let points = STARTS
            .into_iter()
            .zip(sections)
            .flat_map(|(start, names)| (start..).zip(names.split(' ')));
        points.filter(|(_, name)| *name != "-")
    }
}
