//! The payload of a block, and each tributary's share of it.

use std::ops::Range;

use super::GROUPS;
use crate::line::bits::ones;

/// Bit n of the index is in byte n.
static BIT_A_BYTE: [u64; 128] = {
    let mut table = [0; 128];
    let mut index = 1;
    while index < 128 {
        table[index] = table[index >> 1] << 8 | index as u64 & 1;
        index += 1;
    }
    table
};

/// The payload of one block. It is only a part of that where a chunk ends, or the frame moves.
#[derive(Clone, Debug)]
pub struct Span {
    /// The position on the line of the first of `places`.
    pub(crate) position: u64,
    /// Which of the block's payload bits are new.
    pub(crate) places: Range<usize>,
    /// The block's whole payload as a number, with zeros for what has not come.
    pub(crate) bits: u128,
    /// In a subframe's last block: whose turn it is to be stuffed, and whether it is.
    pub(crate) opportunity: Option<(usize, bool)>,
    pub(crate) in_frame: bool,
}

impl Span {
    /// Gives `take` each of `N` tributaries' number, its new bits without any stuffing, and the groups
    /// that they are in.
    #[inline]
    pub(in crate::line) fn share<const N: usize>(
        &self,
        mut take: impl FnMut(usize, u64, Range<usize>),
    ) {
        const HALF: usize = GROUPS / 2;
        let sorted = |half: u64| {
            let group = |at: usize| BIT_A_BYTE[(half >> (N * at) & ones(N)) as usize] << at;
            (0..HALF).fold(0, |all, at| all | group(at)).to_le_bytes()
        };
        let first = sorted((self.bits >> (N * HALF)) as u64);
        let second = sorted(self.bits as u64);
        let is_whole = self.places.len() == N * GROUPS;
        for tributary in 0..N {
            let byte = N - 1 - tributary;
            let bits = u64::from(first[byte]) << HALF | u64::from(second[byte]);
            let (mut start, end) = match is_whole {
                true => (0, GROUPS),
                false => ((self.places.start + byte) / N, (self.places.end + byte) / N),
            };
            if self.opportunity == Some((tributary, true)) {
                start = start.max(1).min(end);
            }
            take(tributary, bits >> (GROUPS - end), start..end);
        }
    }
}
