//! Searches for the multiframe of an SF or an ESF at every bit, CRC-6 included.

use super::esf::{MULTIFRAME_BITS, PATTERN};
use super::{ESF_FRAMES, FRAME_BITS, sf_bit};
use crate::line::history::{History, Tap};

/// The frames of an SF that must show its pattern.
const SF_FRAMES: usize = 40;
/// The pattern bits of an ESF that must be right with two CRCs, and with none.
const PROVEN_BITS: usize = 22;
const LIKELY_BITS: usize = 28;
/// The furthest that it looks back.
pub const REACH: usize = 4 * LIKELY_BITS * FRAME_BITS;

/// A *start* here is the bit just after the first F bit of a multiframe.
#[derive(Clone, Debug)]
pub struct Hunter {
    esf: bool,
    taps: Vec<Tap>,
    /// The search has reached this position, and whether it stopped there at a start.
    reached: u64,
    has_stopped: bool,
}

impl Hunter {
    pub fn new(esf: bool) -> Self {
        let back = |frames: usize| 1 + (frames + 1) * FRAME_BITS;
        let taps = if esf {
            let tap = |age: usize| (back(4 * age), PATTERN[5 - age % 6] == 1);
            (0..LIKELY_BITS).map(tap).collect()
        } else {
            // The F bit of frame 12 may carry the remote alarm.
            let ages = (0..SF_FRAMES).filter(|age| age % 12 > 0);
            ages.map(|age| (back(age), sf_bit(11 - age % 12))).collect()
        };
        Self {
            esf,
            taps,
            reached: 0,
            has_stopped: false,
        }
    }

    /// The next start from `position` on that has the pattern behind it, or else the end of the line.
    #[inline]
    pub fn next_start(&mut self, line: &History, position: u64) -> u64 {
        if self.reached < position || (!self.has_stopped && self.reached < line.end()) {
            let count = if self.esf {
                PROVEN_BITS
            } else {
                self.taps.len()
            };
            let found = line.find(self.reached.max(position)..line.end(), &self.taps[..count]);
            (self.reached, self.has_stopped) = (found.unwrap_or(line.end()), found.is_some());
        }
        self.reached
    }

    /// Whether such a start needs no more to be believed.
    pub fn is_proven(&self, line: &History, start: u64) -> bool {
        let is_right = |age| has_right_crc(line, start, 1 + age * MULTIFRAME_BITS);
        !self.esf || (1..=2).all(is_right)
    }

    /// Whether its pattern has lasted long enough to stand in for CRCs, on a line too noisy for them.
    pub fn is_likely(&self, line: &History, start: u64) -> bool {
        line.fits(start, &self.taps)
    }
}

/// Whether the multiframe that began `back` before `position` carries the CRC of the one before.
pub fn has_right_crc(line: &History, position: u64, back: usize) -> bool {
    // x^6 + x + 1 divides x^63 + 1, so words of 63 bits can simply be added.
    const FOLD: usize = 63;
    let start = back + MULTIFRAME_BITS;
    let mut sum = line.get(position, start, MULTIFRAME_BITS % FOLD);
    for word in 1..=MULTIFRAME_BITS / FOLD {
        sum ^= line.get(position, back + word * FOLD, FOLD);
    }
    // Each F bit is taken as 1.
    for at in (0..MULTIFRAME_BITS).step_by(FRAME_BITS) {
        sum ^= u64::from(!line.bit(position, start - at)) << ((MULTIFRAME_BITS - 1 - at) % FOLD);
    }
    let sent = (1..ESF_FRAMES)
        .step_by(4)
        .map(|frame| line.bit(position, back - frame * FRAME_BITS));
    let mut rest = sent.fold(u128::from(sum), |all, bit| all << 1 | u128::from(bit));
    while rest >= 1 << 6 {
        rest = rest & 0x3F ^ rest >> 6 ^ rest >> 6 << 1;
    }
    rest == 0
}
