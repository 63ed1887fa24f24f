use super::{AlawCompressor, H130Scrambler, alignment_bit, layout::Layout};
use crate::line::ds1::Ds1Framer;
use crate::line::{AmiEncoder, B8zsEncoder};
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
#[derive(LogicBlock, SmartDefault)]
pub struct H130Transmitter {
    pub clock: Signal<In, Clock>,
    /// Sends a bit: 1544 kHz, within 50 ppm. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 1 for B8ZS on the rails, 0 for AMI.
    pub b8zs: Signal<In, Bit>,
    /// A sample in two's complement, or with `speech_is_alaw` an octet in the low bits.
    pub speech: Signal<In, Bits<16>>,
    pub speech_is_alaw: Signal<In, Bit>,
    /// The next `enable` takes `speech`. Once a frame.
    pub speech_ready: Signal<Out, Bit>,
    /// A bit of H.261, taken when `video_valid` and `video_ready` are both high.
    pub video: Signal<In, Bit>,
    pub video_valid: Signal<In, Bit>,
    pub video_ready: Signal<Out, Bit>,
    /// A BCH frame of video is being sent, or a whole one waits.
    pub video_busy: Signal<Out, Bit>,
    /// The next `enable` takes an octet for `channel`.
    pub octet_ready: Signal<Out, Bit>,
    /// 0 is TS2 of the even frames, 1 TS16, 2 TS17, and 3 the message channel in bit 5.
    pub channel: Signal<Out, Bits<2>>,
    pub octet: Signal<In, Bits<8>>,
    /// If low, a data slot is sent ones, and the message channel `split_screen`.
    pub octet_valid: Signal<In, Bit>,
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
    layout: Layout,
    /// The same, for the bit after this one.
    ahead: Layout,
    scrambler: H130Scrambler,
    compressor: AlawCompressor,
    bch: BchFramer,
    ami_encoder: AmiEncoder,
    b8zs_encoder: B8zsEncoder,
    #[default(Rom::new(alignment_bit))]
    alignment: Rom<6, Bit>,
    frame: DFF<Bits<7>>,
    /// As announced, each with its first bit in bit 0.
    facilities: DFF<Bits<8>>,
    bits_3: DFF<Bits<8>>,
    bits_4: DFF<Bits<8>>,
    not_video: DFF<Bits<4>>,
    was_alaw: DFF<Bit>,
    /// The octet of this time slot, unless it is video or compressed here.
    shifter: DFF<Bits<8>>,
    message: DFF<Bits<8>>,
    wrong: DFF<Bit>,
    index: Signal<Local, Bits<8>>,
    /// The octet of the multiframe, and the multiframe.
    place: Signal<Local, Bits<3>>,
    multiframe: Signal<Local, Bits<3>>,
    /// The bit of its octet that is being sent, 7 for the first.
    weight: Signal<Local, Bits<3>>,
    slot_ends: Signal<Local, Bit>,
    takes_message: Signal<Local, Bit>,
    next_message: Signal<Local, Bits<8>>,
    bit_3: Signal<Local, Bit>,
    word: Signal<Local, Bits<8>>,
}

impl Logic for H130Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, facilities, bits_3, bits_4, not_video);
        dff_setup!(self, clock, was_alaw, shifter, message, wrong);
        clock!(self, clock, framer, scrambler, compressor, bch, ami_encoder);
        clock!(self, clock, b8zs_encoder);
        self.index.next = self.framer.bit_index.val();
        self.place.next = self.frame.q.val().get_bits::<3>(1);
        self.multiframe.next = self.frame.q.val().get_bits::<3>(4);
        self.weight.next = !self.index.val().get_bits::<3>(0) + 1;
        self.slot_ends.next = self.index.val().get_bits::<3>(0) == 0;
        self.layout.bit_index.next = self.index.val();
        self.layout.odd.next = self.frame.q.val().get_bit(0);
        self.layout.not_video.next = self.not_video.q.val();
        self.ahead.bit_index.next = self.index.val() + 1;
        self.ahead.odd.next = self.frame.q.val().get_bit(0);
        self.ahead.not_video.next = self.not_video.q.val();

        self.speech_ready.next = self.index.val() == 0;
        self.boundary.next = self.speech_ready.val() && self.frame.q.val() == 0;
        self.takes_message.next = self.ahead.is_codec_to_codec.val() && self.place.val() == 0;
        self.octet_ready.next =
            self.slot_ends.val() && (self.ahead.is_data.val() || self.takes_message.val());
        self.channel.next = self.ahead.channel.val();
        self.next_message.next = self.message.q.val();
        if self.takes_message.val() {
            self.channel.next = 3.into();
            self.next_message.next = 0.into();
            if self.octet_valid.val() {
                self.next_message.next = self.octet.val();
            } else if self.split_screen.val() {
                self.next_message.next = 0xFF.into();
            }
        }
        self.compressor.enable.next = self.enable.val() && self.speech_ready.val();
        self.compressor.sample.next = self.speech.val();
        self.bch.enable.next = self.enable.val() && self.layout.is_video.val();
        self.bch.video.next = self.video.val();
        self.bch.video_valid.next = self.video_valid.val();
        self.video_ready.next = self.bch.video_ready.val();
        self.video_busy.next = self.bch.busy.val();

        self.scrambler.enable.next = self.enable.val();
        self.scrambler.bit_index.next = self.index.val();
        self.scrambler.odd.next = self.frame.q.val().get_bit(0);
        self.scrambler.data.next = self.shifter.q.val().get_bit(7);
        if self.layout.is_video.val() {
            self.scrambler.data.next = self.bch.data.val();
        } else if self.layout.is_speech.val() && !self.was_alaw.q.val() {
            self.scrambler.data.next = self
                .compressor
                .octet
                .val()
                .get_bit(self.weight.val().index());
        }
        self.wrong.d.next = self.scrambler.error.val();
        self.scrambler_error.next = self.wrong.q.val();
        self.framer.enable.next = self.enable.val();
        self.framer.esf.next = false;
        self.framer.send_rai.next = false;
        self.framer.payload.next = self.scrambler.scrambled.val();
        self.valid.next = self.framer.valid.val();
        self.data.next = self.framer.data.val();

        self.ami_encoder.enable.next = self.framer.valid.val();
        self.ami_encoder.data.next = self.framer.data.val();
        self.b8zs_encoder.enable.next = self.framer.valid.val();
        self.b8zs_encoder.data.next = self.framer.data.val();
        if self.b8zs.val() {
            self.symbol_valid.next = self.b8zs_encoder.valid.val();
            self.pos.next = self.b8zs_encoder.pos.val();
            self.neg.next = self.b8zs_encoder.neg.val();
        } else {
            self.symbol_valid.next = self.ami_encoder.valid.val();
            self.pos.next = self.ami_encoder.pos.val();
            self.neg.next = self.ami_encoder.neg.val();
        }

        self.alignment.address.next = self.frame.q.val().get_bits::<6>(1);
        self.bit_3.next = self.bits_3.q.val().get_bit(self.place.val().index());
        if self.place.val() == 0 {
            self.bit_3.next = self
                .facilities
                .q
                .val()
                .get_bit(self.multiframe.val().index());
        }
        self.word.next = 0.into();
        if self.enable.val() {
            if self.index.val() == 192 {
                self.frame.d.next = self.frame.q.val() + 1;
            }
            self.shifter.d.next = self.shifter.q.val() << 1;
            if self.speech_ready.val() {
                self.shifter.d.next = self.speech.val().get_bits::<8>(0);
                self.was_alaw.d.next = self.speech_is_alaw.val();
            } else if self.slot_ends.val() && self.ahead.is_codec_to_codec.val() {
                self.message.d.next = self.next_message.val() << 1;
                self.shifter.d.next = self
                    .word
                    .val()
                    .replace_bit(7, self.clock_justification.val())
                    .replace_bit(6, self.buffer_state.val())
                    .replace_bit(5, self.bit_3.val())
                    .replace_bit(4, self.bits_4.q.val().get_bit(self.place.val().index()))
                    .replace_bit(3, self.next_message.val().get_bit(7))
                    .replace_bit(2, self.encryption_data.val())
                    .replace_bit(0, self.alignment.data.val());
            } else if self.octet_ready.val() {
                self.shifter.d.next = 0xFF.into();
                if self.octet_valid.val() {
                    self.shifter.d.next = self.octet.val();
                }
            }
            if self.boundary.val() {
                self.not_video.d.next = self.bits_4.q.val().get_bits::<4>(0);
                self.facilities.d.next = self
                    .word
                    .val()
                    .replace_bit(0, self.graphics_mode_1.val())
                    .replace_bit(1, self.high_quality_speech.val())
                    .replace_bit(3, self.encryption.val())
                    | 0b1_0100;
                self.bits_3.d.next = self
                    .word
                    .val()
                    .replace_bit(1, self.colour.val())
                    .replace_bit(3, self.fast_update.val())
                    .replace_bit(4, self.interruption.val())
                    .replace_bit(5, self.sound_power.val())
                    .replace_bit(6, self.data_distribution.val());
                self.bits_4.d.next = self
                    .word
                    .val()
                    .replace_bit(0, self.ts2_data.val())
                    .replace_bit(1, self.ts16_data.val())
                    .replace_bit(2, self.ts17_data.val())
                    .replace_bit(5, self.graphics.val())
                    .replace_bit(6, self.error_correction.val())
                    | 0b1_0000;
            }
        }
    }
}
