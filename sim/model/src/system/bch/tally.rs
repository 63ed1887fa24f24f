//! Counts what a [`Deframer`](super::Deframer) would give and correct, a frame at a time.

use std::ops::Range;
use std::sync::LazyLock;

use super::{ALIGNMENT, Counts, FRAME_BITS, PARITY_BITS, VIDEO_BITS, errors, remainder};
use crate::line::bits::Bits;
use crate::line::history::{History, Tap};

/// The S bits that must be right for a lock.
const LOCK_FRAMES: usize = 24;
const FILL_INDICATOR: usize = 1;
const VIDEO: Range<usize> = 2..2 + VIDEO_BITS;

/// The remainder of each byte that has left the top of a syndrome.
static CARRIES: LazyLock<[u32; 256]> = LazyLock::new(|| {
    let bits = |byte: usize| {
        (0..8 + PARITY_BITS)
            .rev()
            .map(move |at| byte << PARITY_BITS >> at & 1 == 1)
    };
    std::array::from_fn(|byte| remainder(bits(byte)))
});

#[derive(Clone, Debug, Default)]
struct Lock {
    /// The bits of this frame after its S bit.
    arrived: usize,
    number: u8,
    wrong_words: u8,
    /// Of the frame before, which is leaving.
    has_video: bool,
    corrected: [u16; 2],
    uncorrectable: bool,
}

#[derive(Clone, Debug)]
pub struct Tally {
    pipe: History,
    taps: Vec<Tap>,
    lock: Option<Lock>,
}

impl Default for Tally {
    fn default() -> Self {
        let tap = |age: usize| (age * FRAME_BITS, ALIGNMENT >> (age % 8) & 1 == 1);
        Self {
            pipe: History::new(LOCK_FRAMES * FRAME_BITS),
            taps: (0..LOCK_FRAMES).map(tap).collect(),
            lock: None,
        }
    }
}

impl Tally {
    /// The errors that are met with these bits, but for wrong S bits, and the bits of video that leave.
    pub fn push(&mut self, bits: &Bits) -> (Counts, u64) {
        let (mut position, mut counts, mut video_bits) = (self.pipe.end(), Counts::default(), 0);
        self.pipe.push(bits, 0..bits.len());
        let end = self.pipe.end();
        while position < end {
            match &mut self.lock {
                None => {
                    let found = self.pipe.find(position..end, &self.taps);
                    self.lock = found.map(|_| Lock::default());
                    position = found.unwrap_or(end) + 1;
                }
                Some(lock) if lock.arrived == FRAME_BITS - 1 => {
                    counts.uncorrectable_frames += u64::from(lock.uncorrectable);
                    self.lock = self
                        .lock
                        .take()
                        .and_then(|lock| self.end_frame(lock, position));
                    position += 1;
                }
                Some(lock) => {
                    let count = (FRAME_BITS - 1 - lock.arrived).min((end - position) as usize);
                    let places = lock.arrived + 1..lock.arrived + 1 + count;
                    let is_leaving = |&&place: &&u16| places.contains(&place.into());
                    counts.corrected_bits +=
                        lock.corrected.iter().filter(is_leaving).count() as u64;
                    let video = places.start.max(VIDEO.start)..places.end.min(VIDEO.end);
                    video_bits += u64::from(lock.has_video) * video.len() as u64;
                    lock.arrived += count;
                    position += count as u64;
                }
            }
        }
        (counts, video_bits)
    }

    /// Takes the S bit at `position`, and checks the frame before it.
    fn end_frame(&self, before: Lock, position: u64) -> Option<Lock> {
        let number = (before.number + 1) % 8;
        let wrong_words = match number {
            0 if self.pipe.fits(position, &self.taps[..8]) => 0,
            0 => before.wrong_words + 1,
            _ => before.wrong_words,
        };
        let carries = &*CARRIES;
        let first = self.pipe.get(position, FRAME_BITS - 1, 7) as u32;
        let syndrome = (1..FRAME_BITS / 8).rev().fold(first, |rest, byte| {
            let rest = rest << 8 | self.pipe.get(position, 8 * byte, 8) as u32;
            rest & ((1 << PARITY_BITS) - 1) ^ carries[(rest >> PARITY_BITS) as usize]
        });
        let errors = errors(syndrome);
        let corrected = errors.unwrap_or_default();
        let fill_indicator = self.pipe.bit(position, FRAME_BITS - FILL_INDICATOR);
        (wrong_words < 3).then(|| Lock {
            arrived: 0,
            number,
            wrong_words,
            has_video: fill_indicator != corrected.contains(&(FILL_INDICATOR as u16)),
            corrected,
            uncorrectable: errors.is_none(),
        })
    }
}
