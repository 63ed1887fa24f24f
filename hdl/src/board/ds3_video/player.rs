use crate::board::converters::MediaOut;
use crate::board::datagram::{MarkBits, WordKinds};
use crate::prelude::*;

/// Turns a stream's words into the coder's samples.
///
/// In a batch it gives each sample when it is due, and is never short of one. Live, it gives black
/// and silence until a frame's mark meets the raster's start, and again from any sample that has not
/// come in time. Each set of sound then leaves where it stands among the video, so the two cannot
/// part. Latency: none from `video_due`.
#[derive(LogicBlock, Default)]
pub struct Player {
    pub clock: Signal<In, Clock>,
    pub is_batch: Signal<In, Bit>,
    pub words: StreamIn<Bits<32>>,
    /// There are enough words to start on.
    pub is_primed: Signal<In, Bit>,
    pub video_due: Signal<In, Bit>,
    /// With `video_due`: black for this sample, and whether it is a frame's first.
    pub black: Signal<In, Bits<9>>,
    pub starts_frame: Signal<In, Bit>,
    pub sound_due: Signal<In, Bit>,
    pub media: MediaOut,
    pub playing: Signal<Out, Bit>,
    /// A rest has come: the host means to send nothing.
    pub rests: Signal<Out, Bit>,
    samples: DFF<Bits<30>>,
    samples_left: DFF<Bits<2>>,
    /// The next word of video starts a frame; and the first of `samples` does.
    after_mark: DFF<Bit>,
    opens_frame: DFF<Bit>,
    is_playing: DFF<Bit>,
    set: DFF<Bits<64>>,
    has_set: DFF<Bit>,
    /// It stops at 256, which is as close as the coder can take two sets.
    clocks_since_set: DFF<Bits<9>>,
    kind: Signal<Local, Bits<2>>,
    plays: Signal<Local, Bit>,
    kinds: WordKinds,
    mark: MarkBits,
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, samples, samples_left, after_mark, opens_frame);
        dff_setup!(self, clock, is_playing, set, has_set, clocks_since_set);
        self.playing.next = self.is_playing.q.val();
        self.plays.next = self.is_batch.val()
            || (self.samples_left.q.val().any()
                && self.starts_frame.val() == self.opens_frame.q.val()
                && (self.is_playing.q.val() || (self.starts_frame.val() && self.is_primed.val())));
        self.media.video.valid.next = self.video_due.val();
        self.media.video.data.next = self.black.val();
        if self.video_due.val() && self.plays.val() {
            self.media.video.data.next = self.samples.q.val().get_bits::<9>(0);
            self.is_playing.d.next = true;
            self.samples.d.next = self.samples.q.val() >> 10;
            self.samples_left.d.next = self.samples_left.q.val() - 1;
            self.opens_frame.d.next = false;
        } else if self.video_due.val() {
            self.is_playing.d.next = false;
        } else if !self.is_batch.val() && !self.is_playing.q.val() && !self.opens_frame.q.val() {
            // The rest of a broken frame is skipped.
            self.samples_left.d.next = 0.into();
        }

        self.media.sound.data.next = self.set.q.val();
        self.media.sound.valid.next =
            self.has_set.q.val() && self.clocks_since_set.q.val().get_bit(8);
        if self.is_batch.val() {
            self.media.sound.valid.next = self.sound_due.val();
        }
        if self.media.sound.valid.val() {
            self.has_set.d.next = false;
            self.clocks_since_set.d.next = 0.into();
        } else if !self.clocks_since_set.q.val().get_bit(8) {
            self.clocks_since_set.d.next = self.clocks_since_set.q.val() + 1;
        }
        if self.sound_due.val() && !self.is_playing.q.val() {
            self.has_set.d.next = true;
            self.set.d.next = 0.into();
        }

        self.kind.next = self.words.data.val().get_bits::<2>(30);
        self.words.ready.next =
            self.kind.val() != self.kinds.video || !self.samples_left.q.val().any();
        self.rests.next = false;
        if self.words.valid.val() && self.words.ready.val() {
            if self.kind.val() == self.kinds.video {
                self.samples.d.next = self.words.data.val().get_bits::<30>(0);
                self.samples_left.d.next = 3.into();
                self.opens_frame.d.next = self.after_mark.q.val();
                self.after_mark.d.next = false;
            } else if self.kind.val() == self.kinds.mark {
                self.after_mark.d.next = self.words.data.val().get_bit(self.mark.starts);
                self.rests.next = !self.words.data.val().get_bit(self.mark.starts);
            } else if self.kind.val() == self.kinds.sound && self.is_playing.q.val() {
                self.set.d.next = (self.set.q.val() >> 16)
                    | (bit_cast::<64, 16>(self.words.data.val().get_bits::<16>(0)) << 48);
                self.has_set.d.next = self.words.data.val().get_bits::<2>(28) == 3;
            }
        }
    }
}
