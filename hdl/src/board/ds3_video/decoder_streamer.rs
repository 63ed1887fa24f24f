use crate::board::link::RingIn;
use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;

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
    pub video_valid: Signal<In, Bit>,
    pub video: Signal<In, Bits<9>>,
    pub video_line: Signal<In, Bits<10>>,
    pub video_pel: Signal<In, Bits<10>>,
    pub sound_valid: Signal<In, Bit>,
    /// It must hold for nine clocks.
    pub sound: Signal<In, Bits<64>>,
    pub sound_mark: Signal<In, Bit>,
    /// LOS, OOF, AIS, RAI, slots lost, sound out of frame, picture concealed.
    pub alarms: Signal<In, Bits<7>>,
    started: DFF<Bits<4>>,
    line_bits: DFF<Bits<8>>,
    bits_sent: DFF<Bits<3>>,
    samples_in_group: DFF<Bits<2>>,
    high_bits: DFF<Bits<8>>,
    group_ended: DFF<Bit>,
    writing_video: DFF<Bit>,
    video_data: DFF<Bits<8>>,
    showing: DFF<Bit>,
    seen: DFF<Bits<7>>,
    flags: DFF<Bits<9>>,
    record_byte: DFF<Bits<4>>,
    recording: DFF<Bit>,
    writing_sound: DFF<Bit>,
    sound_data: DFF<Bits<8>>,
    mid_frame: Signal<Local, Bit>,
    sound_offset: Signal<Local, Bits<6>>,
    rest_of_sound: Signal<Local, Bits<64>>,
    ntsc: Ntsc,
}

impl Logic for DecoderStreamer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, line_bits, bits_sent, samples_in_group);
        dff_setup!(self, clock, high_bits, group_ended, writing_video);
        dff_setup!(self, clock, video_data, showing, seen, flags, record_byte);
        dff_setup!(self, clock, recording, writing_sound, sound_data);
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

        self.video_bytes.valid.next = self.writing_video.q.val();
        self.video_bytes.data.next = self.video_data.q.val();
        self.mid_frame.next =
            self.video_pel.val() == 0 && self.video_line.val() == self.ntsc.split_line;
        self.writing_video.d.next = self.group_ended.q.val();
        self.group_ended.d.next = false;
        if self.group_ended.q.val() {
            self.video_data.d.next = self.high_bits.q.val();
        }
        if self.video_valid.val() && self.started.q.val().all() {
            self.showing.d.next = true;
            self.writing_video.d.next = true;
            self.video_data.d.next = self.video.val().get_bits::<8>(0);
            self.high_bits.d.next = (self.high_bits.q.val() >> 2)
                | (bit_cast::<8, 1>(self.video.val().get_bits::<1>(8)) << 6)
                | (bit_cast::<8, 1>(self.mid_frame.val().into()) << 7);
            self.samples_in_group.d.next = self.samples_in_group.q.val() + 1;
            self.group_ended.d.next = self.samples_in_group.q.val().all();
        }

        self.sound_bytes.valid.next = self.writing_sound.q.val();
        self.sound_bytes.data.next = self.sound_data.q.val();
        self.sound_offset.next = bit_cast::<6, 3>(self.record_byte.q.val().get_bits::<3>(0)) << 3;
        self.rest_of_sound.next = self.sound.val() >> self.sound_offset.val();
        self.seen.d.next = self.seen.q.val() | self.alarms.val();
        self.writing_sound.d.next = self.recording.q.val();
        if self.sound_valid.val() && self.started.q.val().all() {
            self.recording.d.next = true;
            self.record_byte.d.next = 0.into();
            self.seen.d.next = 0.into();
            self.flags.d.next = (bit_cast::<9, 7>(self.seen.q.val()) << 2)
                | (bit_cast::<9, 1>(self.showing.q.val().into()) << 1)
                | bit_cast::<9, 1>(self.sound_mark.val().into());
        } else if self.recording.q.val() {
            self.record_byte.d.next = self.record_byte.q.val() + 1;
            if !self.record_byte.q.val().get_bit(3) {
                self.sound_data.d.next = self.rest_of_sound.val().get_bits::<8>(0);
            } else if !self.record_byte.q.val().get_bit(0) {
                self.sound_data.d.next = self.flags.q.val().get_bits::<8>(0);
            } else {
                self.sound_data.d.next = bit_cast::<8, 1>(self.flags.q.val().get_bits::<1>(8));
                self.recording.d.next = false;
            }
        }
    }
}
