use super::frame::{Channel, ConditionsOut, Frame, PlacedIn, Signals};
use super::{AlawExpander, layout::Layout, voter::Voter};
use crate::prelude::*;

/// Sorts the time slots into speech, the codec-to-codec channel, data and video (ITU-T H.130,
/// section 2). The ports are as on [`super::H130Receiver`].
///
/// Latency: none for video, and a clock from the end of its time slot for the rest.
#[derive(LogicBlock, Default)]
pub(super) struct Demultiplexer {
    pub clock: Signal<In, Clock>,
    pub plain: PlacedIn,
    pub in_supermultiframe: Signal<In, Bit>,
    pub aligned: Signal<Out, Bit>,
    pub boundary: Signal<Out, Bit>,
    pub heard: ConditionsOut,
    pub speech: FlowOut<Bits<16>>,
    pub speech_alaw: Signal<Out, Bits<8>>,
    pub octets: FlowOut<Bits<8>>,
    pub channel: Signal<Out, Bits<2>>,
    pub video: FlowOut<Bit>,
    at: Frame,
    signals: Signals,
    channels: Channel,
    alaw_silence: Const<8, 0xD5>,
    layout: Layout,
    voter_3: Voter,
    voter_4: Voter,
    expander: AlawExpander,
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
    slot_ends: Signal<Local, Bit>,
    whole: Signal<Local, Bits<8>>,
    next_message: Signal<Local, Bits<8>>,
    heard_speech: Signal<Local, Bits<8>>,
}

impl Logic for Demultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, shifter, codec_to_codec, message);
        dff_setup!(self, clock, arriving_facilities, facilities, bits_3, bits_4);
        dff_setup!(self, clock, alaw, given, given_channel, speech_due);
        dff_setup!(self, clock, octet_due, started);
        clock!(self, clock, voter_3, voter_4, expander);
        self.aligned.next = self.running.q.val();
        self.boundary.next = self.started.q.val();
        self.heard.octet.next = self.codec_to_codec.q.val();
        self.heard.facilities.next = self.facilities.q.val();
        self.heard.bits_3.next = self.bits_3.q.val();
        self.heard.bits_4.next = self.bits_4.q.val();
        self.heard.split_screen.next = self.message.q.val().all();
        self.speech.valid.next = self.speech_due.q.val();
        self.speech.data.next = self.expander.sample.val();
        self.speech_alaw.next = self.alaw.q.val();
        self.octets.valid.next = self.octet_due.q.val();
        self.octets.data.next = self.given.q.val();
        self.channel.next = self.given_channel.q.val();

        self.layout.bit_index.next = self.plain.bit_index.val();
        self.layout.odd.next = self.plain.frame.val().get_bit(0);
        self.layout.not_video.next = self.bits_4.q.val().get_bits::<4>(0);
        self.slot_ends.next =
            self.plain.valid.val() && self.plain.bit_index.val().get_bits::<3>(0) == 0;
        self.whole.next = (self.shifter.q.val() << 1).replace_bit(0, self.plain.data.val());

        // Zeros make the BCH deframer forget its place, well before the alignment can be back.
        self.video.valid.next =
            self.plain.valid.val() && (self.layout.is_video.val() || !self.running.q.val());
        self.video.data.next = self.plain.data.val() & self.running.q.val();

        self.heard_speech.next = self.alaw_silence.val();
        if self.running.q.val() {
            self.heard_speech.next = self.whole.val();
        }
        self.expander.enable.next = self.slot_ends.val() && self.layout.is_speech.val();
        self.expander.octet.next = self.heard_speech.val();
        self.voter_3.enable.next = self.slot_ends.val() && self.layout.is_codec_to_codec.val();
        self.voter_3.copy.next = self.whole.val().get_bit(self.signals.bit_3);
        self.voter_4.enable.next = self.slot_ends.val() && self.layout.is_codec_to_codec.val();
        self.voter_4.copy.next = self.whole.val().get_bit(self.signals.bit_4);
        self.next_message.next = (self.message.q.val() << 1)
            .replace_bit(0, self.whole.val().get_bit(self.signals.message));

        self.speech_due.d.next = false;
        self.octet_due.d.next = false;
        self.started.d.next = false;
        if self.plain.valid.val() {
            self.shifter.d.next = self.whole.val();
            if !self.in_supermultiframe.val() {
                self.running.d.next = false;
            } else if self.plain.bit_index.val() == self.at.f_bit && self.plain.frame.val() == 0 {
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
                self.alaw.d.next = self.heard_speech.val();
            } else if self.layout.is_data.val() {
                self.octet_due.d.next = self.running.q.val();
                self.given.d.next = self.whole.val();
                self.given_channel.d.next = self.layout.channel.val();
            } else if self.layout.is_codec_to_codec.val() {
                if self.plain.frame.val().get_bits::<4>(0) == self.at.first_odd {
                    self.arriving_facilities.d.next = (self.arriving_facilities.q.val() >> 1)
                        .replace_bit(7, self.whole.val().get_bit(self.signals.bit_3));
                }
                if self.running.q.val() {
                    self.codec_to_codec.d.next = self.whole.val();
                    self.message.d.next = self.next_message.val();
                    self.octet_due.d.next =
                        self.plain.frame.val().get_bits::<4>(0) == self.at.last_odd;
                    self.given.d.next = self.next_message.val();
                    self.given_channel.d.next = self.channels.message;
                }
            }
        }
    }
}
