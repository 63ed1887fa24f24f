//! Locks to a test pattern and counts its errors, many bits at a time.

use multiversion::multiversion;
use videotrunk_types::Pattern;

use super::Prbs;
use super::generator::{Generator, STEP, Source};
use crate::line::bits::{Bits, joined, ones};

/// Right predictions in a row that lock it, and the bits in a block.
pub(super) const BLOCK: usize = 64;
/// The errors in a block that unlock it. For a fixed pattern four blocks count as one.
const TOO_MANY: u32 = 16;

/// Bits to check.
#[derive(Clone, Debug, Default)]
pub struct Samples {
    pub bits: Bits,
    /// A one marks each bit whose place an F bit has taken. It may end at the last of those.
    pub overwritten: Bits,
}

/// What a checker has found so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub is_locked: bool,
    /// The bits that were compared, in lock.
    pub bits: u64,
    pub errors: u64,
}

/// The twin of the pattern checker. It learns a sequence from the line, or slides a fixed pattern along
/// it. Once locked it runs on its own, so that a wrong bit counts once.
#[derive(Clone, Debug)]
pub struct Checker {
    expected: Generator,
    tally: Tally,
    /// Right predictions in a row, or in lock the place in a block.
    run: usize,
    blocks: u8,
    recent_errors: u32,
}

/// A word whose first `count` bits are ones.
fn first(count: usize) -> u64 {
    !(u64::MAX >> count)
}

impl Checker {
    pub fn new(pattern: Pattern, invert: bool) -> Self {
        Self {
            expected: Generator::new(pattern, invert),
            tally: Tally::default(),
            run: 0,
            blocks: 0,
            recent_errors: 0,
        }
    }

    pub fn check(&mut self, samples: &Samples) -> Tally {
        check(self, samples);
        self.tally
    }

    /// Takes whole words of a sequence from `first` while they obey its feedback, and counts the bits.
    #[inline(always)]
    fn pass_right_words(&mut self, samples: &Samples, first: usize) -> usize {
        let (Source::Sequence { prbs, register }, true) =
            (&mut self.expected.source, samples.overwritten.is_empty())
        else {
            return 0;
        };
        let ((near, far), mut count) = (prbs.taps(), 0);
        for word in &samples.bits.words()[first..samples.bits.len() / 64] {
            let heard = word ^ self.expected.inversion;
            let fed_back = |register: u64, bits: u64| {
                joined(register, bits, 64 - near as usize)
                    ^ joined(register, bits, 64 - far as usize)
            };
            // QRSS may force a one only near a byte of zeros, which can lie just past the word.
            let has_zero_byte =
                heard.wrapping_sub(0x0101_0101_0101_0101) & !heard & 0x8080_8080_8080_8080 != 0;
            let may_be_forced =
                *prbs == Prbs::Qrss && (has_zero_byte || fed_back(heard, 0) >> 56 == 0);
            if heard != fed_back(*register, heard) || may_be_forced {
                break;
            }
            (*register, self.recent_errors, count) = (heard, 0, count + 64);
        }
        self.tally.bits += count as u64;
        count
    }

    fn end_block(&mut self) {
        self.blocks = (self.blocks + 1) % 4;
        if self.blocks == 0 || matches!(self.expected.source, Source::Sequence { .. }) {
            self.recent_errors = 0;
        }
    }

    /// Takes up to `count` bits in lock, and says how many.
    #[inline(always)]
    fn follow(&mut self, bits: u64, overwritten: u64, mut count: usize) -> usize {
        let next = self.expected.peek();
        let mut wrong = (bits ^ self.expected.as_sent(next)) & !overwritten & first(count);
        if wrong != 0 {
            count = count.min(BLOCK - self.run);
            wrong &= first(count);
            let mut errors = wrong.count_ones();
            if self.recent_errors + errors >= TOO_MANY {
                while self.recent_errors + errors > TOO_MANY {
                    (wrong, errors) = (wrong & (wrong - 1), errors - 1);
                }
                count = 64 - wrong.trailing_zeros() as usize;
                self.tally.is_locked = false;
            }
            self.recent_errors += errors;
            self.tally.errors += u64::from(errors);
        }
        self.expected.advance(next, count);
        self.tally.bits += (count - usize::from(!self.tally.is_locked)) as u64;
        if overwritten != 0 {
            self.tally.bits -= u64::from((overwritten & first(count)).count_ones());
        }
        self.run += count;
        if self.run >= BLOCK {
            self.run -= BLOCK;
            self.end_block();
        }
        if !self.tally.is_locked {
            (self.run, self.recent_errors) = (0, 0);
        }
        count
    }

    /// Takes up to `count` bits out of lock, and says how many.
    #[inline(always)]
    fn hunt(&mut self, bits: u64, overwritten: u64, count: usize) -> usize {
        let mut count = count.min(BLOCK - self.run);
        let heard = bits ^ self.expected.inversion;
        match self.expected.source {
            Source::Fixed { .. } => {
                let wrong = (heard ^ self.expected.peek()) & !overwritten;
                let right = count.min(wrong.leading_zeros() as usize);
                self.expected.advance(0, right);
                self.run += right;
                if right < count {
                    // The pattern waits for a wrong bit, which still ends a block.
                    if self.run == BLOCK - 1 {
                        self.end_block();
                    }
                    (self.run, count) = (0, right + 1);
                }
            }
            Source::Sequence { .. } if overwritten >> 63 == 1 => {
                self.expected.advance(self.expected.peek(), 1);
                (self.run, count) = (self.run + 1, 1);
            }
            Source::Sequence { prbs, register } => {
                count = count.min(overwritten.leading_zeros() as usize);
                let ((near, far), all) = (prbs.taps(), register << count | heard >> (64 - count));
                // After 15 zeros a register may be in the one state that it never leaves.
                let is_alive = [1, 2, 4, 7]
                    .iter()
                    .fold(all >> 1, |any, by| any | any >> by);
                let wrong = (all ^ all >> near ^ all >> far | !is_alive) & ones(count);
                self.expected.advance(heard, count);
                self.run = if wrong == 0 {
                    self.run + count
                } else {
                    wrong.trailing_zeros() as usize
                };
            }
        }
        if self.run == BLOCK {
            (self.run, self.tally.is_locked) = (0, true);
            self.tally.bits += !overwritten >> (64 - count) & 1;
            self.end_block();
        }
        count
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn check(checker: &mut Checker, samples: &Samples) {
    let mut at = 0;
    while at < samples.bits.len() {
        if checker.tally.is_locked && at.is_multiple_of(64) {
            at += checker.pass_right_words(samples, at / 64);
            if at == samples.bits.len() {
                break;
            }
        }
        let (bits, overwritten) = (samples.bits.word(at), samples.overwritten.word(at));
        // Steps of half a word come back to where whole words can be passed.
        let most = (STEP - at % STEP).min(samples.bits.len() - at);
        at += match checker.tally.is_locked {
            true => checker.follow(bits, overwritten, most),
            false => checker.hunt(bits, overwritten, most),
        };
    }
}
