use super::{H130Scrambler, frame::Signals, multiplexer::Multiplexer};
use crate::line::{Ds1Encoder, ds1::Ds1Framer};
use crate::prelude::*;
use crate::system::bch::BchFramer;

/// T1 videoconference transmitter (ITU-T H.130, section 2), with H.261 in its BCH framing.
///
/// It starts at the F bit of a supermultiframe. The conditions, from `graphics_mode_1` to
/// `error_correction`, are sampled at `boundary` and announced for a supermultiframe. A time slot
/// changes its use at the boundary after that, as it does in the receiver. Bits 3.1.2, 3.1.4 and
/// 4.9 are always 1, and TS18 is always video. A receiver needs 51 ms to lock to the video.
///
/// Latency: a clock to `data`, and the line encoder's from there to the rails.
#[derive(LogicBlock, Default)]
pub struct H130Transmitter {
    pub clock: Signal<In, Clock>,
    /// Sends a bit: 1544 kHz, within 50 ppm. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 1 for B8ZS on the rails, 0 for AMI.
    pub b8zs: Signal<In, Bit>,
    /// A sample in two's complement, or with `speech_is_alaw` an octet in the low bits.
    pub speech: Signal<In, Bits<16>>,
    /// `speech` is coded already.
    pub speech_is_alaw: Signal<In, Bit>,
    /// The next `enable` takes `speech`. Once a frame.
    pub speech_ready: Signal<Out, Bit>,
    /// A bit of H.261, taken when `video_valid` and `video_ready` are both high.
    pub video: Signal<In, Bit>,
    /// `video` has a bit.
    pub video_valid: Signal<In, Bit>,
    /// The core can take a bit of video.
    pub video_ready: Signal<Out, Bit>,
    /// A BCH frame of video is being sent, or a whole one waits.
    pub video_busy: Signal<Out, Bit>,
    /// The next `enable` takes an octet for `channel`.
    pub octet_ready: Signal<Out, Bit>,
    /// 0 is TS2 of the even frames, 1 TS16, 2 TS17, and 3 the message channel in bit 5.
    pub channel: Signal<Out, Bits<2>>,
    /// The next octet of `channel`.
    pub octet: Signal<In, Bits<8>>,
    /// If low, a data slot is sent ones, and the message channel `split_screen`.
    pub octet_valid: Signal<In, Bit>,
    /// Bit 5, for a far end with no message channel.
    pub split_screen: Signal<In, Bit>,
    /// Bit 1. This and the next two are sampled in every odd frame.
    pub clock_justification: Signal<In, Bit>,
    /// Bit 2.
    pub buffer_state: Signal<In, Bit>,
    /// Bit 6.
    pub encryption_data: Signal<In, Bit>,
    /// Bit 3.1.0.
    pub graphics_mode_1: Signal<In, Bit>,
    /// Bit 3.1.1.
    pub high_quality_speech: Signal<In, Bit>,
    /// Bit 3.1.3.
    pub encryption: Signal<In, Bit>,
    /// Bit 3.3.
    pub colour: Signal<In, Bit>,
    /// Bit 3.7.
    pub fast_update: Signal<In, Bit>,
    /// Bit 3.9, the advance warning.
    pub interruption: Signal<In, Bit>,
    /// Bit 3.11.
    pub sound_power: Signal<In, Bit>,
    /// Bit 3.13.
    pub data_distribution: Signal<In, Bit>,
    /// Bit 4.1.
    pub ts2_data: Signal<In, Bit>,
    /// Bit 4.3.
    pub ts16_data: Signal<In, Bit>,
    /// Bit 4.5.
    pub ts17_data: Signal<In, Bit>,
    /// Bit 4.11.
    pub graphics: Signal<In, Bit>,
    /// Bit 4.13.
    pub error_correction: Signal<In, Bit>,
    /// The next `enable` starts a supermultiframe.
    pub boundary: Signal<Out, Bit>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    /// High for a clock with each new symbol.
    pub symbol_valid: Signal<Out, Bit>,
    /// A positive pulse. Holds until the next symbol.
    pub pos: Signal<Out, Bit>,
    /// A negative pulse. Holds until the next symbol.
    pub neg: Signal<Out, Bit>,
    /// High for a clock for each bit that the scrambler's second stage makes wrong.
    pub scrambler_error: Signal<Out, Bit>,
    framer: Ds1Framer,
    slots: Multiplexer,
    at: Signals,
    scrambler: H130Scrambler,
    bch: BchFramer,
    line_code: Ds1Encoder,
    wrong: DFF<Bit>,
}

impl Logic for H130Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, wrong);
        clock!(self, clock, slots, bch, scrambler, framer, line_code);
        self.slots.conditions.octet.next = bits::<8>(0)
            .replace_bit(self.at.clock_justification, self.clock_justification.val())
            .replace_bit(self.at.buffer_state, self.buffer_state.val())
            .replace_bit(self.at.encryption_data, self.encryption_data.val());
        self.slots.conditions.facilities.next = bits::<8>(0)
            .replace_bit(self.at.graphics_mode_1, self.graphics_mode_1.val())
            .replace_bit(self.at.high_quality_speech, self.high_quality_speech.val())
            .replace_bit(self.at.capable_4x384, true)
            .replace_bit(self.at.encryption, self.encryption.val())
            .replace_bit(self.at.system_m, true);
        self.slots.conditions.bits_3.next = bits::<8>(0)
            .replace_bit(self.at.colour, self.colour.val())
            .replace_bit(self.at.fast_update, self.fast_update.val())
            .replace_bit(self.at.interruption, self.interruption.val())
            .replace_bit(self.at.sound_power, self.sound_power.val())
            .replace_bit(self.at.data_distribution, self.data_distribution.val());
        self.slots.conditions.bits_4.next = bits::<8>(0)
            .replace_bit(self.at.ts2_data, self.ts2_data.val())
            .replace_bit(self.at.ts16_data, self.ts16_data.val())
            .replace_bit(self.at.ts17_data, self.ts17_data.val())
            .replace_bit(self.at.working_4x384, true)
            .replace_bit(self.at.graphics, self.graphics.val())
            .replace_bit(self.at.error_correction, self.error_correction.val());
        self.slots.conditions.split_screen.next = self.split_screen.val();

        self.slots.enable.next = self.enable.val();
        self.slots.bit_index.next = self.framer.bit_index.val();
        self.slots.speech.next = self.speech.val();
        self.slots.speech_is_alaw.next = self.speech_is_alaw.val();
        self.speech_ready.next = self.slots.speech_ready.val();
        self.slots.octets.valid.next = self.octet_valid.val();
        self.slots.octets.data.next = self.octet.val();
        self.octet_ready.next = self.slots.octets.ready.val();
        self.channel.next = self.slots.channel.val();
        self.boundary.next = self.slots.boundary.val();
        self.slots.video.next = self.bch.data.val();
        self.bch.enable.next = self.enable.val() && self.slots.is_video.val();
        self.bch.video.next = self.video.val();
        self.bch.video_valid.next = self.video_valid.val();
        self.video_ready.next = self.bch.video_ready.val();
        self.video_busy.next = self.bch.busy.val();

        self.scrambler.enable.next = self.enable.val();
        self.scrambler.bit_index.next = self.framer.bit_index.val();
        self.scrambler.odd.next = self.slots.odd.val();
        self.scrambler.data.next = self.slots.data.val();
        self.wrong.d.next = self.scrambler.error.val();
        self.scrambler_error.next = self.wrong.q.val();
        self.framer.enable.next = self.enable.val();
        self.framer.esf.next = false;
        self.framer.send_rai.next = false;
        self.framer.payload.next = self.scrambler.scrambled.val();
        self.valid.next = self.framer.valid.val();
        self.data.next = self.framer.data.val();

        self.line_code.use_b8zs.next = self.b8zs.val();
        self.line_code.enable.next = self.framer.valid.val();
        self.line_code.data.next = self.framer.data.val();
        self.symbol_valid.next = self.line_code.valid.val();
        self.pos.next = self.line_code.pos.val();
        self.neg.next = self.line_code.neg.val();
    }
}
