//! The payload of a block, and each DS2's share of it.

use std::ops::Range;

use super::{BLOCK_GROUPS, PAYLOAD_BITS, TRIBUTARIES};
use crate::line::bits::Bits;
use crate::line::multiplex::Multiplex;

/// The groups in half a block, which fits a word.
const HALF: usize = BLOCK_GROUPS / 2;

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
    /// Whether it is a whole block, in which no DS2 can be stuffed.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.places.len() == PAYLOAD_BITS && self.opportunity.is_none()
    }

    /// The groups in which a DS2 has new bits that are not stuffing.
    #[inline]
    pub(super) fn groups(&self, ds2: usize) -> Range<usize> {
        Multiplex::groups_in::<TRIBUTARIES>(
            &self.places,
            ds2,
            self.opportunity == Some((ds2, true)),
        )
    }

    /// Each DS2's bits of the whole block.
    #[inline]
    fn sorted(&self) -> [u64; TRIBUTARIES] {
        let bytes = |half: u64| {
            let group = |at: usize| BIT_A_BYTE[(half >> (TRIBUTARIES * at) & 0x7F) as usize] << at;
            (0..HALF).fold(0, |all, at| all | group(at)).to_be_bytes()
        };
        let first = bytes((self.bits >> (TRIBUTARIES * HALF)) as u64);
        let second = bytes(self.bits as u64);
        std::array::from_fn(|ds2| u64::from(first[ds2 + 1]) << HALF | u64::from(second[ds2 + 1]))
    }
}

/// Appends to each DS2 its bits of `spans`, without the stuffing.
pub(super) fn share(mut spans: &[Span], ds2s: &mut [Bits; TRIBUTARIES]) {
    while !spans.is_empty() {
        // Up to four plain blocks go into a word, with one more of any kind.
        let plain = spans[..spans.len() - 1]
            .iter()
            .take(4)
            .take_while(|span| span.is_plain())
            .count();
        let mut words = [0; TRIBUTARIES];
        for span in &spans[..plain] {
            let sorted = span.sorted();
            words = std::array::from_fn(|ds2| words[ds2] << BLOCK_GROUPS | sorted[ds2]);
        }
        let (last, sorted) = (&spans[plain], spans[plain].sorted());
        for (ds2, out) in ds2s.iter_mut().enumerate() {
            let groups = match last.places.len() {
                PAYLOAD_BITS => usize::from(last.opportunity == Some((ds2, true)))..BLOCK_GROUPS,
                _ => last.groups(ds2),
            };
            let bits = sorted[ds2] >> (BLOCK_GROUPS - groups.end) & !(u64::MAX << groups.len());
            out.push(
                words[ds2] << groups.len() | bits,
                plain * BLOCK_GROUPS + groups.len(),
            );
        }
        spans = &spans[plain + 1..];
    }
}
