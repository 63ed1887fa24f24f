use super::{AlawExpander, aligner::Aligner, layout::Layout, scrambler::Descrambler, voter::Voter};
use crate::line::ds1::AisWatch;
use crate::line::{AmiDecoder, B8zsDecoder};
use crate::prelude::*;
use crate::system::bch::BchDeframer;

/// T1 videoconference receiver (ITU-T H.130, section 2), with H.261 in its BCH framing.
///
/// It finds the F bits and the multiframe together, so a tone in TS1 cannot mislead it. From any
/// bit it is `in_frame` within 8 ms, `aligned` within 39 ms, and has the video within 51 ms. The
/// frame is lost when 2 of 4 F bits are wrong, or three alignment words in a row. The conditions,
/// from `graphics_mode_1` to `error_correction`, are those in force, and change at `boundary`.
/// Bits 3 and 4 are voted on, except for the facilities, which are sent only once.
///
/// Latency: the line decoder's, then two frames and a clock. Video waits for a BCH frame more.
#[derive(LogicBlock, Default)]
pub struct H130Receiver {
    pub clock: Signal<In, Clock>,
    /// Takes a symbol. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 1 for B8ZS, 0 for AMI. For plain bits, use AMI and `pos`, and ignore `code_violation`.
    pub b8zs: Signal<In, Bit>,
    /// A positive pulse.
    pub pos: Signal<In, Bit>,
    /// A negative pulse.
    pub neg: Signal<In, Bit>,
    /// High for a clock in every frame. Until `aligned`, the speech is silence.
    pub speech_valid: Signal<Out, Bit>,
    /// In two's complement. This and `speech_alaw` hold until the next.
    pub speech: Signal<Out, Bits<16>>,
    pub speech_alaw: Signal<Out, Bits<8>>,
    /// High for a clock with each corrected bit of H.261.
    pub video_valid: Signal<Out, Bit>,
    pub video: Signal<Out, Bit>,
    /// High for a clock with each octet of a data slot or of the message channel.
    pub octet_valid: Signal<Out, Bit>,
    /// 0 is TS2 of the even frames, 1 TS16, 2 TS17, and 3 the message channel in bit 5.
    pub channel: Signal<Out, Bits<2>>,
    pub octet: Signal<Out, Bits<8>>,
    /// Bit 5, for a far end with no message channel: its last eight were ones.
    pub split_screen: Signal<Out, Bit>,
    /// Bit 1. This and the next two change in odd frames.
    pub clock_justification: Signal<Out, Bit>,
    /// Bit 2.
    pub buffer_state: Signal<Out, Bit>,
    /// Bit 6.
    pub encryption_data: Signal<Out, Bit>,
    /// Bit 3.1.0.
    pub graphics_mode_1: Signal<Out, Bit>,
    /// Bit 3.1.1.
    pub high_quality_speech: Signal<Out, Bit>,
    /// Bit 3.1.2.
    pub capable_4x384: Signal<Out, Bit>,
    /// Bit 3.1.3.
    pub encryption: Signal<Out, Bit>,
    /// Bit 3.1.4.
    pub system_m: Signal<Out, Bit>,
    /// Bit 3.3.
    pub colour: Signal<Out, Bit>,
    /// Bit 3.7.
    pub fast_update: Signal<Out, Bit>,
    /// Bit 3.9, the advance warning.
    pub interruption: Signal<Out, Bit>,
    /// Bit 3.11.
    pub sound_power: Signal<Out, Bit>,
    /// Bit 3.13.
    pub data_distribution: Signal<Out, Bit>,
    /// Bit 4.1.
    pub ts2_data: Signal<Out, Bit>,
    /// Bit 4.3.
    pub ts16_data: Signal<Out, Bit>,
    /// Bit 4.5.
    pub ts17_data: Signal<Out, Bit>,
    /// Bit 4.7. TS18 is then left out of the video, and is not given.
    pub ts18_data: Signal<Out, Bit>,
    /// Bit 4.9.
    pub working_4x384: Signal<Out, Bit>,
    /// Bit 4.11.
    pub graphics: Signal<Out, Bit>,
    /// Bit 4.13.
    pub error_correction: Signal<Out, Bit>,
    /// High for a clock as a supermultiframe starts, when `aligned`.
    pub boundary: Signal<Out, Bit>,
    /// Loss of signal: 192 zeros.
    pub los: Signal<Out, Bit>,
    /// The last 3 ms window held at most five zeros, and ended out of frame.
    pub ais: Signal<Out, Bit>,
    /// The frame and the multiframe are known. Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// So are the supermultiframe and the use of the time slots.
    pub aligned: Signal<Out, Bit>,
    pub video_locked: Signal<Out, Bit>,
    /// High for a clock for each code violation.
    pub code_violation: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong alignment bit in TS2.
    pub multiframe_error: Signal<Out, Bit>,
    /// High for a clock for each bit that the BCH code corrects.
    pub corrected: Signal<Out, Bit>,
    /// High for a clock after each BCH frame that could not be corrected.
    pub uncorrectable: Signal<Out, Bit>,
    ami_decoder: AmiDecoder,
    b8zs_decoder: B8zsDecoder,
    ais_watch: AisWatch,
    aligner: Aligner,
    descrambler: Descrambler,
    layout: Layout,
    voter_3: Voter,
    voter_4: Voter,
    expander: AlawExpander,
    bch: BchDeframer,
    running: DFF<Bit>,
    shifter: DFF<Bits<8>>,
    codec_to_codec: DFF<Bits<8>>,
    message: DFF<Bits<8>>,
    arriving_facilities: DFF<Bits<8>>,
    /// In force, each with its first bit in bit 0.
    facilities: DFF<Bits<8>>,
    bits_3: DFF<Bits<8>>,
    bits_4: DFF<Bits<8>>,
    alaw: DFF<Bits<8>>,
    given: DFF<Bits<8>>,
    given_channel: DFF<Bits<2>>,
    speech_due: DFF<Bit>,
    octet_due: DFF<Bit>,
    started: DFF<Bit>,
    step: Signal<Local, Bit>,
    line_bit: Signal<Local, Bit>,
    /// Of the bit that leaves the descrambler.
    frame: Signal<Local, Bits<7>>,
    slot_ends: Signal<Local, Bit>,
    whole: Signal<Local, Bits<8>>,
    next_message: Signal<Local, Bits<8>>,
}

impl Logic for H130Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, shifter, codec_to_codec, message);
        dff_setup!(self, clock, arriving_facilities, facilities, bits_3, bits_4);
        dff_setup!(self, clock, alaw, given, given_channel, speech_due);
        dff_setup!(self, clock, octet_due, started);
        clock!(self, clock, ami_decoder, b8zs_decoder, ais_watch, aligner);
        clock!(self, clock, descrambler, voter_3, voter_4, expander, bch);
        self.ami_decoder.enable.next = self.enable.val();
        self.ami_decoder.pos.next = self.pos.val();
        self.ami_decoder.neg.next = self.neg.val();
        self.b8zs_decoder.enable.next = self.enable.val();
        self.b8zs_decoder.pos.next = self.pos.val();
        self.b8zs_decoder.neg.next = self.neg.val();
        if self.b8zs.val() {
            self.step.next = self.b8zs_decoder.valid.val();
            self.line_bit.next = self.b8zs_decoder.data.val();
            self.code_violation.next = self.b8zs_decoder.code_violation.val();
            self.los.next = self.b8zs_decoder.los.val();
        } else {
            self.step.next = self.ami_decoder.valid.val();
            self.line_bit.next = self.ami_decoder.data.val();
            self.code_violation.next = self.ami_decoder.code_violation.val();
            self.los.next = self.ami_decoder.los.val();
        }

        self.aligner.enable.next = self.step.val();
        self.aligner.data.next = self.line_bit.val();
        self.in_frame.next = self.aligner.in_frame.val();
        self.aligned.next = self.running.q.val();
        self.f_error.next = self.aligner.f_error.val();
        self.multiframe_error.next = self.aligner.multiframe_error.val();
        self.ais_watch.enable.next = self.step.val();
        self.ais_watch.data.next = self.line_bit.val();
        self.ais_watch.in_frame.next = self.aligner.in_frame.val();
        self.ais.next = self.ais_watch.ais.val();
        self.descrambler.enable.next = self.step.val();
        self.descrambler.bit_index.next = self.aligner.bit_index.val();
        self.descrambler.odd.next = self.aligner.frame.val().get_bit(0);
        self.descrambler.data.next = self.line_bit.val();
        self.frame.next = self.aligner.frame.val() - 2;
        self.layout.bit_index.next = self.aligner.bit_index.val();
        self.layout.odd.next = self.frame.val().get_bit(0);
        self.layout.not_video.next = self.bits_4.q.val().get_bits::<4>(0);
        self.slot_ends.next = self.step.val() && self.aligner.bit_index.val().get_bits::<3>(0) == 0;
        self.whole.next = (self.shifter.q.val() << 1).replace_bit(0, self.descrambler.plain.val());

        // Zeros make the BCH deframer forget its place, well before the alignment can be back.
        self.bch.enable.next =
            self.step.val() && (self.layout.is_video.val() || !self.running.q.val());
        self.bch.data.next = self.descrambler.plain.val() & self.running.q.val();
        self.video.next = self.bch.video.val();
        self.video_valid.next = self.running.q.val() && self.bch.video_valid.val();
        self.video_locked.next = self.running.q.val() && self.bch.locked.val();
        self.corrected.next = self.running.q.val() && self.bch.corrected.val();
        self.uncorrectable.next = self.running.q.val() && self.bch.uncorrectable.val();

        self.expander.enable.next = self.slot_ends.val() && self.layout.is_speech.val();
        self.expander.octet.next = 0xD5.into();
        if self.running.q.val() {
            self.expander.octet.next = self.whole.val();
        }
        self.speech.next = self.expander.sample.val();
        self.speech_alaw.next = self.alaw.q.val();
        self.speech_valid.next = self.speech_due.q.val();
        self.octet_valid.next = self.octet_due.q.val();
        self.octet.next = self.given.q.val();
        self.channel.next = self.given_channel.q.val();
        self.boundary.next = self.started.q.val();
        self.voter_3.enable.next = self.slot_ends.val() && self.layout.is_codec_to_codec.val();
        self.voter_3.copy.next = self.whole.val().get_bit(5);
        self.voter_4.enable.next = self.slot_ends.val() && self.layout.is_codec_to_codec.val();
        self.voter_4.copy.next = self.whole.val().get_bit(4);
        self.next_message.next =
            (self.message.q.val() << 1).replace_bit(0, self.whole.val().get_bit(3));

        self.speech_due.d.next = false;
        self.octet_due.d.next = false;
        self.started.d.next = false;
        if self.step.val() {
            self.shifter.d.next = self.whole.val();
            if !self.aligner.in_supermultiframe.val() {
                self.running.d.next = false;
            } else if self.aligner.bit_index.val() == 0 && self.frame.val() == 0 {
                self.running.d.next = true;
                self.started.d.next = true;
                self.facilities.d.next = self.arriving_facilities.q.val();
                self.bits_3.d.next = self.voter_3.votes.val();
                self.bits_4.d.next = self.voter_4.votes.val();
            }
        }
        if self.slot_ends.val() {
            if self.layout.is_speech.val() {
                self.speech_due.d.next = true;
                self.alaw.d.next = 0xD5.into();
                if self.running.q.val() {
                    self.alaw.d.next = self.whole.val();
                }
            } else if self.layout.is_data.val() {
                self.octet_due.d.next = self.running.q.val();
                self.given.d.next = self.whole.val();
                self.given_channel.d.next = self.layout.channel.val();
            } else if self.layout.is_codec_to_codec.val() {
                if self.frame.val().get_bits::<4>(0) == 1 {
                    self.arriving_facilities.d.next = (self.arriving_facilities.q.val() >> 1)
                        .replace_bit(7, self.whole.val().get_bit(5));
                }
                if self.running.q.val() {
                    self.codec_to_codec.d.next = self.whole.val();
                    self.message.d.next = self.next_message.val();
                    self.octet_due.d.next = self.frame.val().get_bits::<4>(0) == 15;
                    self.given.d.next = self.next_message.val();
                    self.given_channel.d.next = 3.into();
                }
            }
        }

        self.split_screen.next = self.message.q.val().all();
        self.clock_justification.next = self.codec_to_codec.q.val().get_bit(7);
        self.buffer_state.next = self.codec_to_codec.q.val().get_bit(6);
        self.encryption_data.next = self.codec_to_codec.q.val().get_bit(2);
        self.graphics_mode_1.next = self.facilities.q.val().get_bit(0);
        self.high_quality_speech.next = self.facilities.q.val().get_bit(1);
        self.capable_4x384.next = self.facilities.q.val().get_bit(2);
        self.encryption.next = self.facilities.q.val().get_bit(3);
        self.system_m.next = self.facilities.q.val().get_bit(4);
        self.colour.next = self.bits_3.q.val().get_bit(1);
        self.fast_update.next = self.bits_3.q.val().get_bit(3);
        self.interruption.next = self.bits_3.q.val().get_bit(4);
        self.sound_power.next = self.bits_3.q.val().get_bit(5);
        self.data_distribution.next = self.bits_3.q.val().get_bit(6);
        self.ts2_data.next = self.bits_4.q.val().get_bit(0);
        self.ts16_data.next = self.bits_4.q.val().get_bit(1);
        self.ts17_data.next = self.bits_4.q.val().get_bit(2);
        self.ts18_data.next = self.bits_4.q.val().get_bit(3);
        self.working_4x384.next = self.bits_4.q.val().get_bit(4);
        self.graphics.next = self.bits_4.q.val().get_bit(5);
        self.error_correction.next = self.bits_4.q.val().get_bit(6);
    }
}
