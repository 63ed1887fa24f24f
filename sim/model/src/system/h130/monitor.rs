//! Counts what a conference carries, a few time slots at a time. It keeps none of that.

use std::collections::VecDeque;

use super::aligner::{BIT_8, FOUND_FRAME, Lock, MEMORY, word_taps};
use super::scrambler::WordDescrambler;
use super::{Channel, Conditions, Owner, SUPERMULTIFRAME, Status, owner, vote};
use crate::line::bits::Bits;
use crate::line::ds1::{AisWatch, FRAME_BITS};
use crate::line::history::{History, Tap};
use crate::system::bch;

/// Where the pieces of a frame end. Each has one owner, and the F, control and alignment bits end one.
const PIECES: [usize; 11] = [1, 9, 16, 17, 65, 113, 121, 129, 137, 145, FRAME_BITS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    InFrame(bool),
    Ais(bool),
    /// A supermultiframe starts, with these in force.
    Boundary(Conditions),
}

/// What a monitor adds to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observed {
    /// Each with the position at which it shows. The taker may clear these.
    pub changes: Vec<(u64, Change)>,
    pub status: Status,
    pub video_bits: u64,
    /// For each [`Channel`].
    pub octets: [u64; 4],
}

/// The twin of the receiver core on plain bits, which is one bit behind the line.
#[derive(Clone, Debug)]
pub struct Monitor {
    line: History,
    taps: Vec<Tap>,
    position: u64,
    ais: AisWatch,
    lock: Option<Lock>,
    index: usize,
    frame: usize,
    descrambler: WordDescrambler,
    /// The latest plain bits.
    recent: u64,
    /// The codec-to-codec octets of the last supermultiframe, with the newest first.
    signalling: VecDeque<u8>,
    /// While the use of the time slots is known: that, and the video's framing.
    running: Option<(Conditions, bch::Tally)>,
    video: Bits,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            line: History::new(MEMORY),
            taps: word_taps().collect(),
            position: 0,
            ais: AisWatch::default(),
            lock: None,
            index: 0,
            frame: 0,
            descrambler: WordDescrambler::default(),
            recent: 0,
            signalling: VecDeque::new(),
            running: None,
            video: Bits::default(),
        }
    }
}

impl Monitor {
    /// Of the status it keeps only `in_frame`, `ais` and the counts.
    pub fn push(&mut self, bits: &Bits, out: &mut Observed) {
        self.line.push(bits, 0..bits.len());
        while self.position + 1 < self.line.end() {
            let end = self.line.end().min(self.ais.window_end() + 2) - 1;
            let was_in_frame = self.lock.is_some();
            match was_in_frame {
                true => self.follow(end, out),
                false => self.hunt(end),
            }
            if self.lock.is_some() != was_in_frame {
                out.status.in_frame = !was_in_frame;
                out.changes
                    .push((self.position, Change::InFrame(!was_in_frame)));
            }
            if self.position > self.ais.window_end() {
                self.ais.end_window(&self.line, was_in_frame);
                if self.ais.is_raised != out.status.ais {
                    out.status.ais = self.ais.is_raised;
                    out.changes
                        .push((self.position, Change::Ais(out.status.ais)));
                }
            }
        }
        self.count_video(out);
    }

    fn hunt(&mut self, end: u64) {
        let found = self.line.find(self.position..end, &self.taps);
        self.position = found.map_or(end, |last| last + 1);
        self.lock = found.and_then(|last| Lock::search(|back| self.line.bit(last, back)));
        (self.index, self.frame) = (BIT_8 + 1, FOUND_FRAME);
        // Nothing is read until long after it has forgotten what went before.
        self.descrambler = WordDescrambler::default();
    }

    /// Takes the bits before `end`, unless one loses the frame.
    fn follow(&mut self, end: u64, out: &mut Observed) {
        let mut piece = PIECES.partition_point(|&piece_end| piece_end <= self.index);
        while self.position < end {
            let count = (PIECES[piece] - self.index).min((end - self.position) as usize);
            let (position, index, odd) = (self.position, self.index, self.frame % 2 == 1);
            let plain = self
                .descrambler
                .push(&self.line, position, index, count, odd);
            (self.position, self.index) = (position + count as u64, index + count);
            self.demultiplex(plain, count, out);
            if index == 0 || index == BIT_8 {
                let bit = self.line.bit(position, 0);
                let check = |lock: Lock| lock.check(bit, index, &mut self.frame, &mut out.status);
                self.lock = self.lock.take().and_then(check);
                if self.lock.is_none() {
                    self.count_video(out);
                    self.running = None;
                    return;
                }
            }
            piece += 1;
            if self.index == FRAME_BITS {
                (piece, self.index, self.frame) = (0, 0, (self.frame + 1) % SUPERMULTIFRAME);
            }
        }
    }

    /// Takes the plain bits that end just before `index`.
    fn demultiplex(&mut self, plain: u64, count: usize, out: &mut Observed) {
        let (frame, last) = (
            (self.frame + SUPERMULTIFRAME - 2) % SUPERMULTIFRAME,
            self.index - 1,
        );
        if last == 0 {
            if frame == 0 && self.lock.as_ref().is_some_and(Lock::is_numbered) {
                let conditions = vote(&self.signalling);
                self.running.get_or_insert_default().0 = conditions;
                out.changes
                    .push((self.position, Change::Boundary(conditions)));
            }
            return;
        }
        self.recent = self.recent << count | plain;
        let in_force = self.running.as_ref().map(|running| running.0);
        let ends_octet = last.is_multiple_of(8);
        match owner(last.div_ceil(8), frame, in_force.unwrap_or_default()) {
            Owner::CodecToCodec if ends_octet => {
                self.signalling.push_front(self.recent as u8);
                self.signalling.truncate(SUPERMULTIFRAME / 2);
                let ends_message = in_force.is_some() && frame % 16 == 15;
                out.octets[Channel::Message as usize] += u64::from(ends_message);
            }
            Owner::Data(channel) if ends_octet => out.octets[channel as usize] += 1,
            Owner::Video if in_force.is_some() => self.video.push(plain, count),
            _ => {}
        }
    }

    fn count_video(&mut self, out: &mut Observed) {
        if let Some((_, tally)) = &mut self.running {
            let (counts, video_bits) = tally.push(&self.video);
            out.status.corrected_bits += counts.corrected_bits;
            out.status.uncorrectable_frames += counts.uncorrectable_frames;
            out.video_bits += video_bits;
            self.video.clear();
        }
    }
}
