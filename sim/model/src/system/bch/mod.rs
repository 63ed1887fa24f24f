//! The error-correction framing of H.261 (ITU-T H.261, 5.4), for any bit pipe.

mod tally;

use std::collections::VecDeque;
use std::sync::LazyLock;

pub(super) use tally::Tally;
pub use videotrunk_types::bch::*;

const PARITY_BITS: usize = 18;
/// (x^9 + x^4 + 1)(x^9 + x^6 + x^4 + x^3 + 1)
const GENERATOR: u32 = 0x4_95C9;
const ALIGNMENT: u8 = 0b0001_1011;

fn remainder(bits: impl IntoIterator<Item = bool>) -> u32 {
    bits.into_iter().fold(0, |rest, bit| {
        let rest = rest << 1 | u32::from(bit);
        rest ^ ((rest >> PARITY_BITS) * GENERATOR)
    })
}

/// For each syndrome, the places in a frame of its errors, or 0 for none.
static ERRORS: LazyLock<Vec<[u16; 2]>> = LazyLock::new(|| {
    let single: Vec<_> = (0..FRAME_BITS)
        .map(|place| remainder((1..FRAME_BITS).map(|at| at == place)))
        .collect();
    let mut table = vec![[0; 2]; 1 << PARITY_BITS];
    for second in 1..FRAME_BITS {
        for first in 0..second {
            table[(single[first] ^ single[second]) as usize] = [first as u16, second as u16];
        }
    }
    table
});

/// The places of the errors that a syndrome shows, or `None` if there are too many.
fn errors(syndrome: u32) -> Option<[u16; 2]> {
    match syndrome {
        0 => Some([0; 2]),
        _ => Some(ERRORS[syndrome as usize]).filter(|&places| places != [0; 2]),
    }
}

/// Makes frames of video when there is enough for one, and fill frames otherwise.
#[derive(Clone, Debug, Default)]
pub struct Framer {
    frame: VecDeque<bool>,
    number: u8,
    coded: bool,
}

impl Framer {
    /// The next bit for the pipe. At the start of a frame it takes its video from `waiting`.
    pub fn send(&mut self, waiting: &mut VecDeque<bool>) -> bool {
        if let Some(bit) = self.frame.pop_front() {
            return bit;
        }
        self.coded = waiting.len() >= VIDEO_BITS;
        self.frame.push_back(self.coded);
        match self.coded {
            true => self.frame.extend(waiting.drain(..VIDEO_BITS)),
            false => self.frame.extend([true; VIDEO_BITS]),
        }
        let parity = remainder(self.frame.iter().copied().chain([false; PARITY_BITS]));
        self.frame
            .extend((0..PARITY_BITS).rev().map(|bit| parity >> bit & 1 == 1));
        self.number = (self.number + 1) % 8;
        ALIGNMENT.rotate_left(self.number.into()) & 1 == 1
    }

    /// Whether the current frame carries video.
    pub fn is_coded(&self) -> bool {
        self.coded
    }
}

/// What a [`Deframer`] has met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    pub corrected_bits: u64,
    pub uncorrectable_frames: u64,
    /// Wrong S bits.
    pub framing_errors: u64,
}

/// Locks from any bit, corrects two errors a frame, and gives the video one frame late.
#[derive(Clone, Debug)]
pub struct Deframer {
    /// The last bits at each place, with the oldest place first.
    columns: VecDeque<u32>,
    lock: Option<Lock>,
    pub counts: Counts,
}

#[derive(Clone, Debug, Default)]
struct Lock {
    arriving: Vec<bool>,
    /// The frame before, corrected, if it has video.
    leaving: Option<Vec<bool>>,
    /// Its errors, which are counted as they leave.
    corrected: [u16; 2],
    uncorrectable: bool,
    number: u8,
    wrong_words: u8,
}

impl Default for Deframer {
    fn default() -> Self {
        Self {
            columns: vec![0; FRAME_BITS].into(),
            lock: None,
            counts: Counts::default(),
        }
    }
}

impl Deframer {
    pub fn is_locked(&self) -> bool {
        self.lock.is_some()
    }

    /// Takes a bit from the pipe, and may give one of video.
    pub fn push(&mut self, bit: bool) -> Option<bool> {
        let column = self.columns.pop_front().unwrap_or(0) << 1 | u32::from(bit);
        self.columns.push_back(column);
        let Some(lock) = &mut self.lock else {
            if column.to_le_bytes()[..3] == [ALIGNMENT; 3] {
                self.lock = Some(Lock {
                    arriving: vec![bit],
                    ..Lock::default()
                });
            }
            return None;
        };
        let place = lock.arriving.len();
        if place < FRAME_BITS {
            lock.arriving.push(bit);
            self.counts.corrected_bits += u64::from(lock.corrected.contains(&(place as u16)));
            let is_video = (2..2 + VIDEO_BITS).contains(&place);
            return Some(lock.leaving.as_ref().filter(|_| is_video)?[place]);
        }
        let mut frame = std::mem::replace(&mut lock.arriving, vec![bit]);
        self.counts.uncorrectable_frames += u64::from(lock.uncorrectable);
        lock.number = (lock.number + 1) % 8;
        let expected = ALIGNMENT.rotate_left(lock.number.into()) & 1 == 1;
        self.counts.framing_errors += u64::from(bit != expected);
        if lock.number == 0 {
            lock.wrong_words = (lock.wrong_words + 1) * u8::from(column as u8 != ALIGNMENT);
        }
        if lock.wrong_words == 3 {
            self.lock = None;
            return None;
        }
        let errors = errors(remainder(frame[1..].iter().copied()));
        (lock.corrected, lock.uncorrectable) = (errors.unwrap_or_default(), errors.is_none());
        // Place 0 is the S bit, which is not used again.
        for place in lock.corrected {
            frame[usize::from(place)] ^= true;
        }
        lock.leaving = frame[1].then_some(frame);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fill_frame_has_the_standards_parity() {
        let mut framer = Framer::default();
        let bits: String = (0..8 * FRAME_BITS)
            .map(|_| char::from(b'0' + u8::from(framer.send(&mut VecDeque::new()))))
            .collect();
        assert_eq!(
            bits[1..FRAME_BITS],
            format!("0{}011011010100011011", "1".repeat(VIDEO_BITS))
        );
        let s_bits: String = bits.chars().step_by(FRAME_BITS).collect();
        assert_eq!(s_bits, "00011011");
    }

    #[test]
    fn every_pattern_of_one_or_two_errors_has_its_own_syndrome() {
        let patterns = ERRORS.iter().filter(|&&places| places != [0; 2]);
        assert_eq!(patterns.count(), 511 + 511 * 510 / 2);
    }
}
