use super::ports::DecodedIn;
use super::streaming::DecodedFlags;
use crate::board::link::RingIn;
use crate::prelude::*;

/// Feeds the decoder from the line ring, and packs its video and its sound into
/// theirs. `docs/board-protocol.md` has the packing.
///
/// After a reset it fetches its first byte, and only then lets the decoder go.
/// Latency: five clocks.
#[derive(LogicBlock, Default)]
pub struct DecoderStreamer {
    pub clock: Signal<In, Clock>,
    /// The line has both rails, not the bits.
    pub as_rails: Signal<In, Bit>,
    pub line_bytes: RingIn,
    pub video_bytes: FlowOut<Bits<8>>,
    pub sound_bytes: FlowOut<Bits<8>>,
    /// The decoder must leave reset one clock after this rises.
    pub going: Signal<Out, Bit>,
    pub rails: Signal<Out, Bits<2>>,
    pub decoded: DecodedIn,
    flags: DecodedFlags,
    started: DFF<Bits<4>>,
    line_bits: DFF<Bits<8>>,
    bits_sent: DFF<Bits<3>>,
    samples_in_group: DFF<Bits<2>>,
    high_bits: DFF<Bits<8>>,
    group_ended: DFF<Bit>,
    writing_video: DFF<Bit>,
    video_data: DFF<Bits<8>>,
    record_byte: DFF<Bits<4>>,
    recording: DFF<Bit>,
    writing_sound: DFF<Bit>,
    sound_data: DFF<Bits<8>>,
    sound_offset: Signal<Local, Bits<6>>,
    rest_of_sound: Signal<Local, Bits<64>>,
}

impl Logic for DecoderStreamer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, line_bits, bits_sent, samples_in_group);
        dff_setup!(self, clock, high_bits, group_ended, writing_video);
        dff_setup!(self, clock, video_data, record_byte);
        dff_setup!(self, clock, recording, writing_sound, sound_data);
        clock!(self, clock, flags);
        self.started.d.next = (self.started.q.val() << 1) | 1;
        self.going.next = self.started.q.val().get_bit(2);
        self.line_bytes.read.next =
            self.started.q.val() == 1 || (self.going.val() && self.bits_sent.q.val() == 0);
        if self.as_rails.val() {
            self.rails.next = self.line_bits.q.val().get_bits::<2>(6);
        } else {
            self.rails.next = bit_cast::<2, 1>(self.line_bits.q.val().get_bits::<1>(7));
        }
        if self.going.val() {
            if self.as_rails.val() {
                self.line_bits.d.next = self.line_bits.q.val() << 2;
                self.bits_sent.d.next = self.bits_sent.q.val() + 2;
            } else {
                self.line_bits.d.next = self.line_bits.q.val() << 1;
                self.bits_sent.d.next = self.bits_sent.q.val() + 1;
            }
            if self.bits_sent.q.val() == 0 {
                self.line_bits.d.next = self.line_bytes.data.val();
            }
        }

        self.flags.decoded.video.valid.next =
            self.decoded.video.valid.val() && self.started.q.val().all();
        self.flags.decoded.video.data.next = self.decoded.video.data.val();
        self.flags.decoded.line.next = self.decoded.line.val();
        self.flags.decoded.pel.next = self.decoded.pel.val();
        self.flags.decoded.sound.valid.next =
            self.decoded.sound.valid.val() && self.started.q.val().all();
        self.flags.decoded.sound.data.next = self.decoded.sound.data.val();
        self.flags.decoded.sound_mark.next = self.decoded.sound_mark.val();
        self.flags.decoded.alarms.next = self.decoded.alarms.val();

        self.video_bytes.valid.next = self.writing_video.q.val();
        self.video_bytes.data.next = self.video_data.q.val();
        self.writing_video.d.next = self.group_ended.q.val();
        self.group_ended.d.next = false;
        if self.group_ended.q.val() {
            self.video_data.d.next = self.high_bits.q.val();
        }
        if self.decoded.video.valid.val() && self.started.q.val().all() {
            self.writing_video.d.next = true;
            self.video_data.d.next = self.decoded.video.data.val().get_bits::<8>(0);
            self.high_bits.d.next = (self.high_bits.q.val() >> 2)
                | (bit_cast::<8, 1>(self.decoded.video.data.val().get_bits::<1>(8)) << 6)
                | (bit_cast::<8, 1>(self.flags.mid_frame.val().into()) << 7);
            self.samples_in_group.d.next = self.samples_in_group.q.val() + 1;
            self.group_ended.d.next = self.samples_in_group.q.val().all();
        }

        self.sound_bytes.valid.next = self.writing_sound.q.val();
        self.sound_bytes.data.next = self.sound_data.q.val();
        self.sound_offset.next = bit_cast::<6, 3>(self.record_byte.q.val().get_bits::<3>(0)) << 3;
        self.rest_of_sound.next = self.decoded.sound.data.val() >> self.sound_offset.val();
        self.writing_sound.d.next = self.recording.q.val();
        if self.decoded.sound.valid.val() && self.started.q.val().all() {
            self.recording.d.next = true;
            self.record_byte.d.next = 0.into();
        } else if self.recording.q.val() {
            self.record_byte.d.next = self.record_byte.q.val() + 1;
            if !self.record_byte.q.val().get_bit(3) {
                self.sound_data.d.next = self.rest_of_sound.val().get_bits::<8>(0);
            } else if !self.record_byte.q.val().get_bit(0) {
                self.sound_data.d.next = self.flags.of_sound.val().get_bits::<8>(0);
            } else {
                self.sound_data.d.next =
                    bit_cast::<8, 1>(self.flags.of_sound.val().get_bits::<1>(8));
                self.recording.d.next = false;
            }
        }
    }
}
