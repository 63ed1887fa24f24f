//! Keeps the place of each bit in the M-frame, and runs on while the frame is lost.

use super::{BLOCK_BITS, BLOCKS, F_BITS, F_MASK, M_BITS, M_MASK, Pulses};
use crate::line::persistence::TwoOfFour;

/// The frame is lost when 3 of 16 F bits, or 2 of 4 M bits, are wrong.
#[derive(Clone, Debug, Default)]
pub struct Aligner {
    /// The next bit's block, and its place in that.
    pub block: usize,
    pub place: usize,
    /// The frame has been found. It counts from its next start.
    pub aligned: bool,
    pub in_frame: bool,
    f_errors: u16,
    m_errors: TwoOfFour,
}

impl Aligner {
    /// Moves on by `count` bits, which do not pass the end of a block.
    pub fn advance(&mut self, count: usize) {
        self.place += count;
        if self.place == BLOCK_BITS {
            (self.block, self.place) = ((self.block + 1) % BLOCKS, 0);
        }
    }

    /// The bit that has just gone was really the last F bit of an M-frame.
    pub fn align(&mut self) {
        *self = Self {
            block: BLOCKS - 1,
            place: 1,
            aligned: true,
            ..Self::default()
        };
    }

    /// Takes an overhead bit.
    pub fn check(&mut self, bit: bool, pulses: &mut Pulses) {
        if !self.in_frame {
            self.in_frame = self.aligned && self.block == 0;
            return;
        }
        let is_among = |blocks: u64| blocks >> self.block & 1 == 1;
        let is_wrong = bit != is_among(F_BITS | M_BITS);
        let is_lost = if is_among(F_MASK) {
            pulses.f_error = is_wrong;
            self.f_errors = self.f_errors << 1 | u16::from(is_wrong);
            is_wrong && self.f_errors.count_ones() == 3
        } else if is_among(M_MASK) {
            pulses.m_error = is_wrong;
            self.m_errors.push(is_wrong)
        } else {
            false
        };
        (self.aligned, self.in_frame) = (!is_lost, !is_lost);
    }
}
