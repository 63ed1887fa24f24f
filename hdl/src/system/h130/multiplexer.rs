use super::frame::{Channel, ConditionsIn, Frame, Signals};
use super::{AlawCompressor, alignment_bit, layout::Layout};
use crate::prelude::*;

/// Fills the time slots with speech, the codec-to-codec channel, data and video (ITU-T H.130,
/// section 2). The ports are as on [`super::H130Transmitter`].
///
/// Latency: none. `data` is the bit at `bit_index`.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Multiplexer {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub bit_index: Signal<In, Bits<8>>,
    pub conditions: ConditionsIn,
    pub speech: Signal<In, Bits<16>>,
    pub speech_is_alaw: Signal<In, Bit>,
    pub speech_ready: Signal<Out, Bit>,
    pub octets: StreamIn<Bits<8>>,
    pub channel: Signal<Out, Bits<2>>,
    pub video: Signal<In, Bit>,
    pub is_video: Signal<Out, Bit>,
    pub boundary: Signal<Out, Bit>,
    pub odd: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    at: Frame,
    signals: Signals,
    channels: Channel,
    layout: Layout,
    /// The same, for the bit after this one.
    ahead: Layout,
    compressor: AlawCompressor,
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
    /// The octet of the multiframe.
    place: Signal<Local, Bits<3>>,
    multiframe: Signal<Local, Bits<3>>,
    /// The bit of its octet that is being sent, 7 for the first.
    weight: Signal<Local, Bits<3>>,
    slot_ends: Signal<Local, Bit>,
    takes_message: Signal<Local, Bit>,
    next_message: Signal<Local, Bits<8>>,
    bit_3: Signal<Local, Bit>,
    bit_4: Signal<Local, Bit>,
}

impl Logic for Multiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, facilities, bits_3, bits_4, not_video);
        dff_setup!(self, clock, was_alaw, shifter, message);
        clock!(self, clock, compressor);
        self.odd.next = self.frame.q.val().get_bit(0);
        self.place.next = self.frame.q.val().get_bits::<3>(1);
        self.multiframe.next = self.frame.q.val().get_bits::<3>(4);
        self.weight.next = !self.bit_index.val().get_bits::<3>(0) + 1;
        self.slot_ends.next = self.bit_index.val().get_bits::<3>(0) == 0;
        self.layout.bit_index.next = self.bit_index.val();
        self.layout.odd.next = self.odd.val();
        self.layout.not_video.next = self.not_video.q.val();
        self.ahead.bit_index.next = self.bit_index.val() + 1;
        self.ahead.odd.next = self.odd.val();
        self.ahead.not_video.next = self.not_video.q.val();
        self.is_video.next = self.layout.is_video.val();

        self.speech_ready.next = self.bit_index.val() == self.at.f_bit;
        self.boundary.next = self.speech_ready.val() && self.frame.q.val() == 0;
        self.takes_message.next = self.ahead.is_codec_to_codec.val() && self.place.val() == 0;
        self.octets.ready.next =
            self.slot_ends.val() && (self.ahead.is_data.val() || self.takes_message.val());
        self.channel.next = self.ahead.channel.val();
        self.next_message.next = self.message.q.val();
        if self.takes_message.val() {
            self.channel.next = self.channels.message;
            self.next_message.next = 0.into();
            if self.octets.valid.val() {
                self.next_message.next = self.octets.data.val();
            } else if self.conditions.split_screen.val() {
                self.next_message.next = 0xFF.into();
            }
        }
        self.compressor.enable.next = self.enable.val() && self.speech_ready.val();
        self.compressor.sample.next = self.speech.val();
        self.data.next = self.shifter.q.val().get_bit(7);
        if self.layout.is_video.val() {
            self.data.next = self.video.val();
        } else if self.layout.is_speech.val() && !self.was_alaw.q.val() {
            self.data.next = self
                .compressor
                .octet
                .val()
                .get_bit(self.weight.val().index());
        }

        self.alignment.address.next = self.frame.q.val().get_bits::<6>(1);
        self.bit_3.next = self.bits_3.q.val().get_bit(self.place.val().index());
        self.bit_4.next = self.bits_4.q.val().get_bit(self.place.val().index());
        if self.place.val() == 0 {
            self.bit_3.next = self
                .facilities
                .q
                .val()
                .get_bit(self.multiframe.val().index());
        }
        if self.enable.val() {
            if self.bit_index.val() == self.at.last_bit {
                self.frame.d.next = self.frame.q.val() + 1;
            }
            self.shifter.d.next = self.shifter.q.val() << 1;
            if self.speech_ready.val() {
                self.shifter.d.next = self.speech.val().get_bits::<8>(0);
                self.was_alaw.d.next = self.speech_is_alaw.val();
            } else if self.slot_ends.val() && self.ahead.is_codec_to_codec.val() {
                self.message.d.next = self.next_message.val() << 1;
                self.shifter.d.next = (self.conditions.octet.val())
                    .replace_bit(self.signals.bit_3, self.bit_3.val())
                    .replace_bit(self.signals.bit_4, self.bit_4.val())
                    .replace_bit(self.signals.message, self.next_message.val().get_bit(7))
                    .replace_bit(self.signals.alignment, self.alignment.data.val());
            } else if self.octets.ready.val() {
                self.shifter.d.next = 0xFF.into();
                if self.octets.valid.val() {
                    self.shifter.d.next = self.octets.data.val();
                }
            }
            if self.boundary.val() {
                self.not_video.d.next = self.bits_4.q.val().get_bits::<4>(0);
                self.facilities.d.next = self.conditions.facilities.val();
                self.bits_3.d.next = self.conditions.bits_3.val();
                self.bits_4.d.next = self.conditions.bits_4.val();
            }
        }
    }
}
