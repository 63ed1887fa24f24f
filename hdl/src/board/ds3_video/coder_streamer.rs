use super::streaming::BatchTiming;
use crate::board::{converters::MediaOut, link::RingIn};
use crate::prelude::*;

/// Feeds the coder from the video and sound rings, each at its own rate, and packs
/// its line into the line ring. `docs/board-protocol.md` has the packing.
///
/// After a reset it fetches its first samples, and only then lets the coder go, so
/// that every run from reset is the same. Latency: 16 clocks.
#[derive(LogicBlock, Default)]
pub struct CoderStreamer {
    pub clock: Signal<In, Clock>,
    pub video_step: Signal<In, Bits<32>>,
    pub sound_step: Signal<In, Bits<32>>,
    /// Pack both rails, not the bits.
    pub as_rails: Signal<In, Bit>,
    pub video_bytes: RingIn,
    pub sound_bytes: RingIn,
    pub line_bytes: FlowOut<Bits<8>>,
    /// The coder must leave reset one clock after this rises.
    pub going: Signal<Out, Bit>,
    pub media: MediaOut,
    pub nrz: Signal<In, Bit>,
    pub rails: Signal<In, Bits<2>>,
    timing: BatchTiming,
    /// The byte just read has the low bits of a group.
    group_starts: DFF<Bit>,
    samples_in_group: DFF<Bits<3>>,
    low_bits: DFF<Bits<8>>,
    top_bits: DFF<Bits<8>>,
    video_was_read: DFF<Bit>,
    sound_bytes_left: DFF<Bits<4>>,
    sound_was_read: DFF<Bit>,
    set: DFF<Bits<64>>,
    packed_line: DFF<Bits<8>>,
    packed_bits: DFF<Bits<4>>,
}

impl Logic for CoderStreamer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, group_starts, samples_in_group, low_bits);
        dff_setup!(self, clock, top_bits, video_was_read, sound_bytes_left);
        dff_setup!(self, clock, sound_was_read, set, packed_line, packed_bits);
        clock!(self, clock, timing);
        self.timing.video_step.next = self.video_step.val();
        self.timing.sound_step.next = self.sound_step.val();
        self.going.next = self.timing.going.val();
        self.media.video.valid.next = self.timing.video_due.val();
        self.media.sound.valid.next = self.timing.sound_due.val();

        // A sample's strobe reads the next byte. After a group, that is the low bits of the next.
        self.media.video.data.next = (bit_cast::<9, 8>(self.top_bits.q.val()) << 1)
            | bit_cast::<9, 1>(self.low_bits.q.val().get_bits::<1>(0));
        self.video_bytes.read.next =
            self.media.video.valid.val() || self.timing.fetch.val() || self.group_starts.q.val();
        self.video_was_read.d.next = self.video_bytes.read.val();
        if self.video_was_read.q.val() {
            self.top_bits.d.next = self.video_bytes.data.val();
        }
        if self.group_starts.q.val() {
            self.low_bits.d.next = self.video_bytes.data.val();
        }
        if self.media.video.valid.val() {
            self.low_bits.d.next = self.low_bits.q.val() >> 1;
            self.samples_in_group.d.next = self.samples_in_group.q.val() + 1;
        }
        self.group_starts.d.next = self.timing.fetch.val()
            || (self.media.video.valid.val() && self.samples_in_group.q.val().all());

        self.media.sound.data.next = self.set.q.val();
        self.sound_bytes.read.next = self.sound_bytes_left.q.val().any();
        self.sound_was_read.d.next = self.sound_bytes.read.val();
        if self.media.sound.valid.val() || self.timing.fetch.val() {
            self.sound_bytes_left.d.next = 8.into();
        } else if self.sound_bytes.read.val() {
            self.sound_bytes_left.d.next = self.sound_bytes_left.q.val() - 1;
        }
        if self.sound_was_read.q.val() {
            self.set.d.next =
                (self.set.q.val() >> 8) | (bit_cast::<64, 8>(self.sound_bytes.data.val()) << 56);
        }

        self.line_bytes.valid.next = self.packed_bits.q.val().get_bit(3);
        self.line_bytes.data.next = self.packed_line.q.val();
        if self.timing.has_line.val() {
            if self.as_rails.val() {
                self.packed_line.d.next =
                    (self.packed_line.q.val() << 2) | bit_cast::<8, 2>(self.rails.val());
                self.packed_bits.d.next = (self.packed_bits.q.val() & 7) + 2;
            } else {
                self.packed_line.d.next =
                    (self.packed_line.q.val() << 1) | bit_cast::<8, 1>(self.nrz.val().into());
                self.packed_bits.d.next = (self.packed_bits.q.val() & 7) + 1;
            }
        }
    }
}
