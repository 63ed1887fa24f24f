//! The recent past of a line, in which a hunter tests 64 alignments at a time.

use std::ops::Range;

use multiversion::multiversion;

use super::bits::{Bits, joined};

/// The words that a long search tests together.
const BATCH: usize = 16;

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
        let (mut at, end) = (self.index(positions.start, 0), self.index(positions.end, 0));
        while at < end {
            // After a near miss, another is likely close by, and a batch would be wasted.
            let fits = self.fitting(at, taps);
            if fits != 0 {
                at += fits.leading_zeros() as usize;
                return (at < end).then(|| positions.end - (end - at) as u64);
            }
            at += 64;
            if at + 64 * BATCH < end {
                at = skip_misfits(self.bits.words(), at, end, taps);
            }
        }
        None
    }

    /// Which of the 64 bits from the index `at` fit.
    fn fitting(&self, at: usize, taps: &[Tap]) -> u64 {
        let mut fits = u64::MAX;
        // Ten taps nearly always rule out all 64, so the branch is easy to predict.
        for ten in taps.chunks(10) {
            for &(back, bit) in ten {
                fits &= self.bits.word(at - back) ^ u64::from(bit).wrapping_sub(1);
            }
            if fits == 0 {
                break;
            }
        }
        fits
    }
}

/// Passes the bits from `at` that do not fit, a batch at a time, until it nears a fit or `end`.
#[multiversion(targets("x86_64+avx2"))]
fn skip_misfits(words: &[u64], mut at: usize, end: usize, taps: &[Tap]) -> usize {
    while at + 64 * BATCH < end {
        let mut fits = [u64::MAX; BATCH];
        let (first, rest) = taps.split_at(taps.len().min(14));
        for taps in [first, rest] {
            for &(back, bit) in taps {
                let (words, shift) = (&words[(at - back) / 64..][..=BATCH], (at - back) % 64);
                for (word, fits) in fits.iter_mut().enumerate() {
                    *fits &= joined(words[word], words[word + 1], shift)
                        ^ u64::from(bit).wrapping_sub(1);
                }
            }
            if fits.iter().fold(0, |any, fits| any | fits) == 0 {
                break;
            }
        }
        if fits.iter().fold(0, |any, fits| any | fits) != 0 {
            return at + 64 * fits.iter().take_while(|&&fits| fits == 0).count();
        }
        at += 64 * BATCH;
    }
    at
}
