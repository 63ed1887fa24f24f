//! A stretch of line, packed in words so that it can be handled many bits at a time.

use std::ops::Range;

/// A word whose lowest `count` bits are ones.
#[inline]
pub fn ones(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32)
}

/// The 64 bits that start `shift` into the first of two words.
#[inline(always)]
pub(crate) fn joined(high: u64, low: u64, shift: usize) -> u64 {
    high << shift | low >> 1 >> (63 - shift)
}

/// Bits in line order. Wherever several are held in a number, the first is the most significant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    /// The last is filled out with zeros.
    words: Vec<u64>,
    len: usize,
}

impl Bits {
    pub fn of_bytes(bytes: &[u8]) -> Self {
        let (eights, rest) = bytes.as_chunks();
        let mut bits = Self {
            words: eights.iter().copied().map(u64::from_be_bytes).collect(),
            len: 64 * eights.len(),
        };
        rest.iter().for_each(|&byte| bits.push(byte.into(), 8));
        bits
    }

    /// The whole bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let eights: Vec<_> = self.words.iter().map(|word| word.to_be_bytes()).collect();
        let mut bytes = eights.into_flattened();
        bytes.truncate(self.len / 8);
        bytes
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The 64 bits from `at`, with zeros past the end.
    #[inline]
    pub fn word(&self, at: usize) -> u64 {
        let word = |index: usize| self.words.get(index).copied().unwrap_or(0);
        joined(word(at / 64), word(at / 64 + 1), at % 64)
    }

    /// The `count` bits from `at`, which may be up to 64, as a number.
    #[inline]
    pub fn get(&self, at: usize, count: usize) -> u64 {
        self.word(at).unbounded_shr(64 - count as u32)
    }

    #[inline]
    pub fn bit(&self, at: usize) -> bool {
        self.words[at / 64] << (at % 64) >> 63 == 1
    }

    pub fn iter(&self) -> impl Iterator<Item = bool> {
        (0..self.len).map(|at| self.bit(at))
    }

    /// The bits of `range`, as numbers of up to 64, each with its count.
    pub fn numbers(&self, range: Range<usize>) -> impl Iterator<Item = (u64, usize)> {
        let end = range.end;
        range.step_by(64).map(move |at| {
            let count = (end - at).min(64);
            (self.get(at, count), count)
        })
    }

    /// Appends the lowest `count` bits of `number`.
    #[inline]
    pub fn push(&mut self, number: u64, count: usize) {
        let (mut rest, used) = (number.unbounded_shl(64 - count as u32), self.len % 64);
        if used > 0
            && let Some(last) = self.words.last_mut()
        {
            *last |= rest >> used;
            rest <<= 64 - used;
        }
        self.len += count;
        if self.len > 64 * self.words.len() {
            self.words.push(rest);
        }
    }

    #[inline]
    pub fn push_bit(&mut self, bit: bool) {
        self.push(bit.into(), 1);
    }

    pub fn push_range(&mut self, other: &Self, range: Range<usize>) {
        // Once the last word is full, the rest can be copied without merging.
        let head = range.len().min(self.len.wrapping_neg() % 64);
        self.push(other.get(range.start, head), head);
        let (at, rest) = (range.start + head, range.len() - head);
        let whole = rest.saturating_sub(1) / 64;
        if whole > 0 {
            let (words, shift) = (&other.words[at / 64..=at / 64 + whole], at % 64);
            self.words.extend(
                words
                    .array_windows()
                    .map(|&[high, low]| joined(high, low, shift)),
            );
            self.len += 64 * whole;
        }
        let tail = rest - 64 * whole;
        self.push(other.get(range.end - tail, tail), tail);
    }

    pub fn append(&mut self, other: &Self) {
        self.push_range(other, 0..other.len);
    }

    pub fn push_ones(&mut self, count: usize) {
        (0..count / 64).for_each(|_| self.push(u64::MAX, 64));
        self.push(u64::MAX, count % 64);
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        let mut part = Self::default();
        part.words.reserve(range.len().div_ceil(64));
        part.push_range(self, range);
        part
    }

    /// Cuts it short, or fills it out with zeros.
    pub fn resize(&mut self, len: usize) {
        self.words.resize(len.div_ceil(64), 0);
        if let Some(last) = self.words.last_mut() {
            *last &= !ones(len.wrapping_neg() % 64);
        }
        self.len = len;
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.len = 0;
    }

    /// Drops as many of the first `count` bits as fill whole words, and says how many that is.
    pub(crate) fn drop_words(&mut self, count: usize) -> usize {
        self.words.drain(..count / 64);
        self.len -= count / 64 * 64;
        count / 64 * 64
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(source: I) -> Self {
        let mut bits = Self::default();
        source.into_iter().for_each(|bit| bits.push_bit(bit));
        bits
    }
}

/// Bits that wait for their turn.
#[derive(Clone, Debug, Default)]
pub struct Queue {
    bits: Bits,
    taken: usize,
}

impl Queue {
    /// So many are dropped at once that moving the rest costs little.
    const MOST_TAKEN: usize = 1 << 14;

    /// The end at which bits join.
    #[inline]
    pub fn tail(&mut self) -> &mut Bits {
        if self.taken > Self::MOST_TAKEN {
            self.taken -= self.bits.drop_words(self.taken);
        }
        &mut self.bits
    }

    #[inline]
    pub fn waiting(&self) -> usize {
        self.bits.len - self.taken
    }

    /// The next `count`, which must be there, as a number.
    #[inline]
    pub fn take(&mut self, count: usize) -> u64 {
        self.taken += count;
        self.bits.get(self.taken - count, count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_length_keep_their_order() {
        let (mut random, mut bits, mut plain) =
            (fastrand::Rng::with_seed(1), Bits::default(), vec![]);
        for _ in 0..500 {
            let (number, count) = (random.u64(..), random.usize(..=64));
            bits.push(number, count);
            plain.extend((0..count).rev().map(|at| number >> at & 1 == 1));
            assert_eq!(bits.get(bits.len() - count, count), number & ones(count));
            if random.bool() {
                let len = (plain.len() + random.usize(..70)).saturating_sub(40);
                bits.resize(len);
                plain.resize(len, false);
            }
        }
        assert_eq!(bits, plain.iter().copied().collect());
        assert!(bits.slice(3..700).iter().eq(plain[3..700].iter().copied()));
        assert_eq!(
            Bits::of_bytes(&bits.to_bytes()),
            bits.slice(0..bits.len() / 8 * 8)
        );
    }
}
