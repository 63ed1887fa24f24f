use super::XbitSender;
use super::hold::PulseHold;
use crate::prelude::*;

/// A terminal's X bits (BellSouth DS3 video, section 7.3): its status as the points of
/// the two databases, or with the channel off, the remote alarm.
///
/// Latency: that of [`XbitSender`].
#[derive(LogicBlock, Default)]
pub(crate) struct StatusSender {
    pub clock: Signal<In, Clock>,
    pub on: Signal<In, Bit>,
    pub x_taken: Signal<In, Bit>,
    pub x_bit: Signal<Out, Bit>,
    pub loopback_request: Signal<In, Bit>,
    pub looping: Signal<In, Bit>,
    pub outside_ds1: Signal<In, Bit>,
    pub black_on_loss: Signal<In, Bit>,
    pub video_locked: Signal<In, Bit>,
    pub video_live: Signal<In, Bit>,
    pub slots_locked: Signal<In, Bit>,
    pub ds1_in_frame: Signal<In, Bit>,
    pub ds1_ais: Signal<In, Bit>,
    pub los: Signal<In, Bit>,
    pub oof: Signal<In, Bit>,
    pub ais: Signal<In, Bit>,
    /// From bit 0: the coder's sound and video slips, the decoder's, and a parity error.
    pub fault_pulses: Signal<In, Bits<5>>,
    sender: XbitSender,
    faults: PulseHold<5>,
    no_input: Signal<Local, Bit>,
    no_picture: Signal<Local, Bit>,
    no_slots: Signal<Local, Bit>,
    no_sound: Signal<Local, Bit>,
    freezes: Signal<Local, Bit>,
}

impl Logic for StatusSender {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sender, faults);
        self.x_bit.next = self.sender.x_bit.val()
            && (self.on.val() || !(self.los.val() | self.oof.val() | self.ais.val()));
        self.sender.on.next = self.on.val();
        self.sender.x_taken.next = self.x_taken.val();
        self.sender.loopback_request.next = self.loopback_request.val();
        self.faults.frame_start.next = self.x_taken.val();
        self.faults.pulses.next = self.fault_pulses.val();
        self.no_input.next = !self.video_locked.val();
        self.no_picture.next = !self.video_live.val();
        self.no_slots.next = !self.slots_locked.val();
        self.no_sound.next = !self.ds1_in_frame.val();
        self.freezes.next = !self.black_on_loss.val();

        self.sender.coder_failures.next = bits::<16>(0)
            .replace_bit(2, self.faults.held.val().get_bit(0)) // Audio_fifo_failure
            .replace_bit(6, self.no_input.val()) // No_video
            .replace_bit(9, self.faults.held.val().get_bit(1)); // Video_fifo_failure
        self.sender.coder_status.next = bits::<32>(0)
            .replace_bit(0, self.looping.val()) // Loopback_sense
            .replace_bit(5, self.loopback_request.val()) // Loopback_request
            .replace_bit(6, self.outside_ds1.val()) // Digital_analog_audio
            .replace_bit(14, self.no_input.val()); // No_video
        self.sender.coder_controls.next = bits::<16>(0).replace_bit(0, self.outside_ds1.val()); // Digital_analog_control
        self.sender.coder_alarms.next = bits::<16>(0)
            .replace_bit(2, self.no_input.val()) // Video_sync_loss
            .replace_bit(3, true) // Unit_on
            .replace_bit(13, self.loopback_request.val()) // Loopback_request
            .replace_bit(14, self.looping.val()); // Loopback_status
        self.sender.decoder_failures.next = bits::<16>(0)
            .replace_bit(2, self.faults.held.val().get_bit(2)) // Audio_fifo_failure
            .replace_bit(6, self.no_picture.val()) // No_video
            .replace_bit(9, self.faults.held.val().get_bit(3)); // Video_fifo_failure
        self.sender.decoder_status.next = bits::<32>(0)
            .replace_bit(0, self.looping.val()) // Loopback_enable
            .replace_bit(1, self.freezes.val()) // Freeze_on_video_loss
            .replace_bit(7, self.no_sound.val()) // Audio_frame_loss
            .replace_bit(9, self.ds1_ais.val()) // Audio_AIS
            .replace_bit(12, true) // Frame_store_equipped
            .replace_bit(14, self.no_slots.val()) // Video_sync_loss_pre_process
            .replace_bit(19, self.los.val()) // DS3_clock_loss
            .replace_bit(20, self.oof.val()) // DS3_frame_loss
            .replace_bit(21, self.faults.held.val().get_bit(4)) // DS3_parity
            .replace_bit(23, self.ais.val()); // DS3_blue
        self.sender.decoder_controls.next = bits::<16>(0)
            .replace_bit(0, self.looping.val()) // Loopback_control
            .replace_bit(8, self.freezes.val()); // Disable_black
        self.sender.decoder_alarms.next = bits::<16>(0)
            .replace_bit(1, self.ais.val()) // DS3_alarm_indication_signal
            .replace_bit(2, self.los.val() | self.oof.val()) // DS3_fail_alarm
            .replace_bit(3, self.ais.val()) // DS3_alarm_indication_signal
            .replace_bit(4, self.no_slots.val()) // Video_sync_loss_alarm
            .replace_bit(5, true) // Unit_on_status
            .replace_bit(6, self.no_picture.val() & self.black_on_loss.val()) // Black_active_status
            .replace_bit(8, self.ds1_in_frame.val()) // Audio_channel_active_status
            .replace_bit(13, self.looping.val()); // Loopback_control
    }
}
