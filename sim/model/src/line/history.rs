//! The recent past of a line, in which a hunter tests 64 alignments at a time.

use std::ops::Range;

use super::bits::Bits;

/// One bit of a framing pattern: how far back it lies, and its value.
pub type Tap = (usize, bool);

/// A line by its positions from the start. Before that it was zeros.
#[derive(Clone, Debug)]
pub struct History {
    bits: Bits,
    /// The furthest that anything looks back.
    reach: usize,
    dropped: u64,
}

impl History {
    pub fn new(reach: usize) -> Self {
        let mut bits = Bits::default();
        bits.resize(reach);
        Self {
            bits,
            reach,
            dropped: 0,
        }
    }

    #[inline]
    fn index(&self, position: u64, back: usize) -> usize {
        (position - self.dropped) as usize + self.reach - back
    }

    /// The position of the next bit to come.
    #[inline]
    pub fn end(&self) -> u64 {
        self.dropped + (self.bits.len() - self.reach) as u64
    }

    /// Adds to the line. From now on, only these bits and the one before them are looked back from.
    pub fn push(&mut self, bits: &Bits, range: Range<usize>) {
        let stale = self.bits.len() - self.reach;
        if stale > self.reach {
            self.dropped += self.bits.drop_words(stale - 1) as u64;
        }
        self.bits.push_range(bits, range);
    }

    /// Takes back the bits from `position` on.
    pub fn end_at(&mut self, position: u64) {
        self.bits.resize(self.index(position, 0));
    }

    /// The bit that came `back` before `position`.
    #[inline]
    pub fn bit(&self, position: u64, back: usize) -> bool {
        self.bits.bit(self.index(position, back))
    }

    /// The `count` bits from there, as a number.
    #[inline]
    pub fn get(&self, position: u64, back: usize, count: usize) -> u64 {
        self.bits.get(self.index(position, back), count)
    }

    pub fn fits(&self, position: u64, taps: &[Tap]) -> bool {
        let fits = |&(back, bit): &Tap| self.bit(position, back) == bit;
        taps.iter().all(fits)
    }

    /// The first of `positions` that fits.
    pub fn find(&self, positions: Range<u64>, taps: &[Tap]) -> Option<u64> {
        let end = positions.end;
        positions.step_by(64).find_map(|position| {
            let (at, mut fits) = (self.index(position, 0), u64::MAX);
            // Ten taps nearly always rule out all 64, so this branch is easy to predict.
            for ten in taps.chunks(10) {
                for &(back, bit) in ten {
                    fits &= self.bits.word(at - back) ^ u64::from(bit).wrapping_sub(1);
                }
                if fits == 0 {
                    return None;
                }
            }
            Some(position + u64::from(fits.leading_zeros())).filter(|&first| first < end)
        })
    }
}
