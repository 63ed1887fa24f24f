//! Searches for the M-frame.
//!
//! A column of F bits is tried once it has kept their pattern 16 times. It must then go on without a
//! fault until it shows the leads of two frames. Payload can imitate the pattern for a while, so a
//! column that has kept it 64 times takes the turn from one that has not.

use super::{BLOCK_BITS, BLOCKS, F_BITS, F_MASK};
use crate::line::bits::Bits;
use crate::line::history::{History, Tap};

const F_SPACING: usize = 2 * BLOCK_BITS;
/// The F bits that must fit, for each of those two. The first two of a column only start the pattern.
const READY: usize = 16 + 2;
const STEADY: usize = 64 + 2;
/// A candidate that has shown no frame by this block is given up.
const LAST_BLOCK: usize = 127;
/// Bits that are searched at once. Those after an alignment have been copied in vain.
const SLICE: usize = 4096;

#[derive(Clone, Debug)]
struct Candidate {
    /// The position of its next overhead bit, and that bit's block.
    next: u64,
    block: usize,
    is_steady: bool,
    /// The first bits of its subframes, with the newest in bit 0.
    leads: u8,
    has_shown_frame: bool,
}

/// It sees only the bits that come while the frame is lost.
#[derive(Clone, Debug)]
pub struct Hunter {
    line: History,
    /// The F bits, back from the last of a subframe.
    taps: Vec<Tap>,
    candidate: Option<Candidate>,
}

impl Default for Hunter {
    fn default() -> Self {
        let tap = |age: usize| (age * F_SPACING, F_BITS >> (7 - 2 * (age % 4)) & 1 == 1);
        Self {
            line: History::new(STEADY * F_SPACING),
            taps: (0..STEADY).map(tap).collect(),
            candidate: None,
        }
    }
}

impl Hunter {
    /// Takes the bits from `start` until one is the last F bit of an M-frame, and gives that one.
    pub fn hunt(&mut self, bits: &Bits, start: usize) -> Option<usize> {
        (start..bits.len()).step_by(SLICE).find_map(|at| {
            let first = self.line.end();
            self.line.push(bits, at..bits.len().min(at + SLICE));
            let found = self.search(first)?;
            self.line.end_at(found + 1);
            Some(at + (found - first) as usize)
        })
    }

    fn search(&mut self, mut position: u64) -> Option<u64> {
        let end = self.line.end();
        loop {
            let better = match &self.candidate {
                None => self.line.find(position..end, &self.taps[..READY]),
                Some(candidate) if candidate.is_steady => None,
                Some(candidate) => self
                    .line
                    .find(position..end.min(candidate.next), &self.taps),
            };
            if let Some(last_f_bit) = better {
                position = last_f_bit + 1;
                self.candidate = Some(Candidate {
                    next: last_f_bit + BLOCK_BITS as u64,
                    block: 0,
                    is_steady: self.is_steady(last_f_bit),
                    leads: 0,
                    has_shown_frame: false,
                });
                continue;
            }
            let candidate = self.candidate.take_if(|candidate| candidate.next < end)?;
            position = candidate.next + 1;
            if self.follow(candidate) {
                return Some(position - 1);
            }
        }
    }

    /// Whether each of the earlier bits of this column was the opposite of the one two before it.
    fn is_steady(&self, position: u64) -> bool {
        let bit = |age: usize| self.line.bit(position, age * F_SPACING);
        (1..STEADY - 2).all(|age| bit(age) != bit(age + 2))
    }

    /// Checks a candidate's next bit, and keeps it if that passes. True if it ends the search.
    fn follow(&mut self, mut candidate: Candidate) -> bool {
        let (bit, block) = (self.line.bit(candidate.next, 0), candidate.block);
        if (F_BITS ^ u64::from(bit).wrapping_neg()) & F_MASK & 1 << (block % 8) != 0 {
            return false;
        }
        if block % 8 == 0 {
            candidate.leads = candidate.leads << 1 | u8::from(bit);
        }
        // X1, X2, P1, P2, 0, 1, 0.
        let has_leads = matches!(candidate.leads & 0x7F, 0x02 | 0x1A | 0x62 | 0x7A);
        let ends_frame = block % 8 == 7 && block >= BLOCKS - 1 && has_leads;
        if (candidate.has_shown_frame && block == BLOCKS - 1) || block == LAST_BLOCK {
            return candidate.has_shown_frame && ends_frame;
        }
        candidate.is_steady = candidate.is_steady || self.is_steady(candidate.next);
        candidate.has_shown_frame |= ends_frame;
        candidate.block = if ends_frame { 0 } else { block + 1 };
        candidate.next += BLOCK_BITS as u64;
        self.candidate = Some(candidate);
        false
    }
}
