use super::ports::{CoderPointersIn, DecoderPointersIn};
use crate::board::link::ReadingsOut;
use crate::common::crossing::{PulseCounter, Synchroniser};
use crate::prelude::*;
use videotrunk_registers::protocol::{MAGIC, VERSION};
use videotrunk_registers::register::state;

/// A hash of every file of the hardware description.
const SOURCE_HASH: u64 = include!(concat!(env!("OUT_DIR"), "/source_hash.rs"));

constants! {
    /// The bits of the `state` register.
    pub(super) struct State {
        video_in_locked: usize = state.code("video-in-locked"),
        los: usize = state.code("los"),
        ds3_in_frame: usize = state.code("ds3-in-frame"),
        ais: usize = state.code("ais"),
        idle: usize = state.code("idle"),
        rai: usize = state.code("rai"),
        slots_locked: usize = state.code("slots-locked"),
        video_live: usize = state.code("video-live"),
        sound_in_frame: usize = state.code("sound-in-frame"),
        prbs_locked: usize = state.code("prbs-locked"),
        looped_by_far_end: usize = state.code("looped-by-far-end"),
        far_end_looped: usize = state.code("far-end-looped"),
        dac_running: usize = state.code("dac-running"),
        sound_ais: usize = state.code("sound-ais"),
    }
}

interface! {
    /// Levels, and from `code_violation` on, a pulse for each event.
    pub(super) struct LineStatusOut joins LineStatusIn {
        los: Signal<Out, Bit>,
        in_frame: Signal<Out, Bit>,
        ais: Signal<Out, Bit>,
        idle: Signal<Out, Bit>,
        rai: Signal<Out, Bit>,
        prbs_locked: Signal<Out, Bit>,
        code_violation: Signal<Out, Bit>,
        framing_error: Signal<Out, Bit>,
        parity_error: Signal<Out, Bit>,
        prbs_bit: Signal<Out, Bit>,
        prbs_error: Signal<Out, Bit>,
    }

    pub(super) struct CoderStatusOut joins CoderStatusIn {
        video_locked: Signal<Out, Bit>,
        x_taken: Signal<Out, Bit>,
        /// Sound in bit 0, and video in bit 1.
        slips: Signal<Out, Bits<2>>,
    }

    pub(super) struct DecoderStatusOut joins DecoderStatusIn {
        is_streaming: Signal<Out, Bit>,
        slots_locked: Signal<Out, Bit>,
        video_live: Signal<Out, Bit>,
        sound_in_frame: Signal<Out, Bit>,
        sound_ais: Signal<Out, Bit>,
        x_valid: Signal<Out, Bit>,
        x_bit: Signal<Out, Bit>,
        last_slot: Signal<Out, Bits<10>>,
        /// A pulse for each code violation, framing error and parity error, from bit 0 up.
        line_errors: Signal<Out, Bits<3>>,
        /// The same for each corrected flag, missed flag, DS1 CRC error, sound parity error, frame,
        /// sound slip and video slip.
        events: Signal<Out, Bits<7>>,
    }

    pub(super) struct XStatusOut joins XStatusIn {
        on: Signal<Out, Bit>,
        looped_by_far_end: Signal<Out, Bit>,
        far_end_looped: Signal<Out, Bit>,
    }
}

/// Brings levels and events to the host's clock, as the readable registers and the LEDs.
///
/// Latency: two clocks for a level, and about six for a count.
#[derive(LogicBlock, Default)]
pub(super) struct Status {
    pub clock: Signal<In, Clock>,
    pub tx_clock: Signal<In, Clock>,
    pub rx_clock: Signal<In, Clock>,
    pub line: LineStatusIn,
    pub coder: CoderStatusIn,
    pub decoder: DecoderStatusIn,
    pub x_channel: XStatusIn,
    pub coder_pointers: CoderPointersIn,
    pub decoder_pointers: DecoderPointersIn,
    pub dac_running: Signal<In, Bit>,
    pub link_error: Signal<In, Bit>,
    pub ends: Signal<In, Bits<2>>,
    pub ring_bytes: Signal<In, Bits<16>>,
    pub host_clock_hz: Signal<In, Bits<32>>,
    pub readings: ReadingsOut,
    /// The `state` register again.
    pub levels: Signal<Out, Bits<14>>,
    pub leds: Signal<Out, Bits<8>>,
    at: State,
    is_rai: Signal<Local, Bit>,
    is_alarm: Signal<Local, Bit>,
    state: Synchroniser<Bits<14>>,
    last_slot: Synchroniser<Bits<10>>,
    host_clocks: DFF<Bits<32>>,
    link_errors: DFF<Bits<32>>,
    tx_clocks: PulseCounter,
    coder_slips: PulseCounter,
    /// In the order of `rx_events`.
    rx_counters: [PulseCounter; 12],
    rx_events: DFF<Bits<12>>,
    line_errors: Signal<Local, Bits<3>>,
    magic: Const<32, { MAGIC as u64 }>,
    version: Const<32, { VERSION as u64 }>,
    source_hash: Const<32, SOURCE_HASH>,
}

impl Logic for Status {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, host_clocks, link_errors);
        clock!(self, clock, state, last_slot, tx_clocks, coder_slips);
        clock!(self, rx_clock, rx_events);
        // The X-bit channel's zeros are no remote alarm.
        self.is_rai.next = self.line.rai.val() && !self.x_channel.on.val();
        self.state.level.next = bits::<14>(0)
            .replace_bit(self.at.video_in_locked, self.coder.video_locked.val())
            .replace_bit(self.at.los, self.line.los.val())
            .replace_bit(self.at.ds3_in_frame, self.line.in_frame.val())
            .replace_bit(self.at.ais, self.line.ais.val())
            .replace_bit(self.at.idle, self.line.idle.val())
            .replace_bit(self.at.rai, self.is_rai.val())
            .replace_bit(self.at.slots_locked, self.decoder.slots_locked.val())
            .replace_bit(self.at.video_live, self.decoder.video_live.val())
            .replace_bit(self.at.sound_in_frame, self.decoder.sound_in_frame.val())
            .replace_bit(self.at.prbs_locked, self.line.prbs_locked.val())
            .replace_bit(
                self.at.looped_by_far_end,
                self.x_channel.looped_by_far_end.val(),
            )
            .replace_bit(self.at.far_end_looped, self.x_channel.far_end_looped.val())
            .replace_bit(self.at.dac_running, self.dac_running.val())
            .replace_bit(self.at.sound_ais, self.decoder.sound_ais.val());
        self.last_slot.level.next = self.decoder.last_slot.val();

        self.host_clocks.d.next = self.host_clocks.q.val() + 1;
        if self.link_error.val() {
            self.link_errors.d.next = self.link_errors.q.val() + 1;
        }
        self.tx_clocks.source_clock.next = self.tx_clock.val();
        self.tx_clocks.pulse.next = true;
        self.coder_slips.source_clock.next = self.tx_clock.val();
        self.coder_slips.pulse.next = self.coder.slips.val().any();
        self.line_errors.next = bits::<3>(0)
            .replace_bit(0, self.line.code_violation.val())
            .replace_bit(1, self.line.framing_error.val())
            .replace_bit(2, self.line.parity_error.val());
        if self.decoder.is_streaming.val() {
            self.line_errors.next = self.decoder.line_errors.val();
        }
        self.rx_events.d.next = bit_cast::<12, 3>(self.line_errors.val())
            | (bit_cast::<12, 6>(self.decoder.events.val().get_bits::<6>(0)) << 3)
            | (bit_cast::<12, 1>(self.decoder.events.val().get_bits::<1>(6)) << 8)
            | (bit_cast::<12, 1>(self.line.prbs_bit.val().into()) << 9)
            | (bit_cast::<12, 1>(self.line.prbs_error.val().into()) << 10)
            | 0x800;
        for i in 0..12 {
            self.rx_counters[i].source_clock.next = self.rx_clock.val();
            self.rx_counters[i].clock.next = self.clock.val();
            self.rx_counters[i].pulse.next = self.rx_events.q.val().get_bit(i);
        }

        self.readings.magic.next = self.magic.val();
        self.readings.protocol_version.next = self.version.val();
        self.readings.source_hash.next = self.source_hash.val();
        self.readings.ends.next = self.ends.val();
        self.readings.ring_bytes.next = self.ring_bytes.val();
        self.readings.host_clock_hz.next = self.host_clock_hz.val();
        self.readings.state.next = self.state.synced.val();
        self.levels.next = self.state.synced.val();
        self.readings.last_slot.next = self.last_slot.synced.val();
        self.readings.host_clocks.next = self.host_clocks.q.val();
        self.readings.link_errors.next = self.link_errors.q.val();
        self.readings.tx_clocks.next = self.tx_clocks.total.val();
        self.readings.coder_slips.next = self.coder_slips.total.val();
        self.readings.code_violations.next = self.rx_counters[0].total.val();
        self.readings.framing_errors.next = self.rx_counters[1].total.val();
        self.readings.parity_errors.next = self.rx_counters[2].total.val();
        self.readings.corrected_flags.next = self.rx_counters[3].total.val();
        self.readings.missed_flags.next = self.rx_counters[4].total.val();
        self.readings.sound_crc_errors.next = self.rx_counters[5].total.val();
        self.readings.sound_parity_errors.next = self.rx_counters[6].total.val();
        self.readings.frames.next = self.rx_counters[7].total.val();
        self.readings.decoder_slips.next = self.rx_counters[8].total.val();
        self.readings.prbs_bits.next = self.rx_counters[9].total.val();
        self.readings.prbs_errors.next = self.rx_counters[10].total.val();
        self.readings.rx_clocks.next = self.rx_counters[11].total.val();
        self.readings.video_in_head.next = self.coder_pointers.video_in_head.val();
        self.readings.video_in_tail.next = self.coder_pointers.video_in_tail.val();
        self.readings.sound_in_head.next = self.coder_pointers.sound_in_head.val();
        self.readings.sound_in_tail.next = self.coder_pointers.sound_in_tail.val();
        self.readings.line_out_head.next = self.coder_pointers.line_out_head.val();
        self.readings.line_in_head.next = self.decoder_pointers.line_in_head.val();
        self.readings.line_in_tail.next = self.decoder_pointers.line_in_tail.val();
        self.readings.video_out_head.next = self.decoder_pointers.video_out_head.val();
        self.readings.sound_out_head.next = self.decoder_pointers.sound_out_head.val();

        self.is_alarm.next = self.state.synced.val().get_bit(self.at.ais)
            | self.state.synced.val().get_bit(self.at.rai);
        self.leds.next = bit_cast::<8, 1>(self.host_clocks.q.val().get_bits::<1>(24))
            .replace_bit(1, self.state.synced.val().get_bit(self.at.video_in_locked))
            .replace_bit(2, self.state.synced.val().get_bit(self.at.ds3_in_frame))
            .replace_bit(3, self.state.synced.val().get_bit(self.at.video_live))
            .replace_bit(4, self.state.synced.val().get_bit(self.at.sound_in_frame))
            .replace_bit(5, self.state.synced.val().get_bit(self.at.prbs_locked))
            .replace_bit(6, self.state.synced.val().get_bit(self.at.los))
            .replace_bit(7, self.is_alarm.val());
    }
}
