//! Finds which test pattern a stream of bits holds.

use std::ops::Range;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::prbs::{Samples, Tally};
use videotrunk_types::Pattern;

use super::Section;
use crate::instruments::engine::pattern::{Check, checker, sieve};
use crate::line::LineEngine;

/// Bits that every pattern is tried on. The slowest locks in about half as many.
const TRIAL_BITS: usize = 1024;
/// After each trial that fails, twice as many go by until the next, up to this many.
const MOST_SKIPPED: u32 = 64;

#[derive(Clone, Copy, PartialEq, Serialize)]
pub(super) struct Found {
    #[serde(skip)]
    pub pattern: Pattern,
    name: &'static str,
    /// It has the opposite polarity to the standard's.
    inverted: bool,
    /// The bits that were compared.
    bits: u64,
    errors: u64,
}

impl Found {
    /// To compare two ways of finding a pattern. A wrong one keeps slipping.
    pub fn merit(&self) -> i64 {
        self.bits as i64 - 50 * self.errors as i64
    }
}

/// A checker for one pattern, and its counts.
struct Watch {
    checker: Check,
    tally: Tally,
    /// With the counts of any earlier checker for the same.
    found: Found,
}

impl Watch {
    fn new(engine: LineEngine, pattern: Pattern, inverted: bool) -> Self {
        Self {
            checker: checker(engine, pattern, inverted),
            tally: Tally::default(),
            found: Found {
                pattern,
                name: pattern.name(),
                inverted,
                bits: 0,
                errors: 0,
            },
        }
    }

    fn check(&mut self, samples: &Samples) {
        let before = std::mem::replace(&mut self.tally, (self.checker)(samples));
        self.found.bits += self.tally.bits - before.bits;
        self.found.errors += self.tally.errors - before.errors;
    }
}

pub(super) struct PatternSearch {
    engine: LineEngine,
    wanted: fn(Pattern) -> bool,
    waiting: Samples,
    bits: u64,
    /// Each pattern that has been seen, with the latest last.
    seen: Vec<Watch>,
    to_skip: u32,
    skipped: u32,
}

impl PatternSearch {
    pub fn new(engine: LineEngine, wanted: fn(Pattern) -> bool) -> Self {
        Self {
            engine,
            wanted,
            waiting: Samples::default(),
            bits: 0,
            seen: Vec::new(),
            to_skip: 0,
            skipped: 0,
        }
    }

    /// An F bit has taken the place of the next bit.
    pub fn overwrite(&mut self) {
        self.waiting.overwritten.resize(self.waiting.bits.len());
        self.waiting.overwritten.push_bit(true);
    }

    pub fn push(&mut self, bits: &Bits, mut range: Range<usize>) {
        while !range.is_empty() {
            let end = range
                .end
                .min(range.start + TRIAL_BITS - self.waiting.bits.len());
            self.waiting.bits.push_range(bits, range.start..end);
            range.start = end;
            if self.waiting.bits.len() == TRIAL_BITS {
                self.check();
            }
        }
    }

    fn check(&mut self) {
        self.bits += self.waiting.bits.len() as u64;
        match self.seen.last_mut() {
            Some(watch) if watch.tally.is_locked => watch.check(&self.waiting),
            _ if self.skipped < self.to_skip => self.skipped += 1,
            _ => self.try_all(),
        }
        self.waiting.bits.clear();
        self.waiting.overwritten.clear();
    }

    fn try_all(&mut self) {
        // The inverse of each of these is itself or another, or is not the code at all.
        let has_polarity = |pattern: Pattern| {
            !pattern.is_loop_code()
                && ![Pattern::AllOnes, Pattern::AllZeros, Pattern::Alternating].contains(&pattern)
        };
        let all = Pattern::ALL
            .iter()
            .flat_map(|&pattern| [(pattern, false), (pattern, true)]);
        let may_lock = sieve(self.engine, &self.waiting);
        let all = all.filter(|&(pattern, inverted)| {
            (self.wanted)(pattern)
                && (!inverted || has_polarity(pattern))
                && may_lock(pattern, inverted)
        });
        let trials = all.map(|(pattern, inverted)| {
            let mut watch = Watch::new(self.engine, pattern, inverted);
            watch.check(&self.waiting);
            watch
        });
        let best = trials
            .filter(|watch| watch.tally.is_locked)
            .max_by_key(|watch| watch.found.merit());
        self.skipped = 0;
        let Some(mut best) = best else {
            self.to_skip = (2 * self.to_skip + 1).min(MOST_SKIPPED);
            return;
        };
        let is_same = |old: &mut Watch| {
            (old.found.pattern, old.found.inverted) == (best.found.pattern, best.found.inverted)
        };
        if let Some(old) = self.seen.extract_if(.., is_same).next() {
            best.found.bits += old.found.bits;
            best.found.errors += old.found.errors;
        }
        self.to_skip = 0;
        self.seen.push(best);
    }

    /// The pattern that was there for over half the time, if any.
    pub fn finish(mut self) -> Option<Found> {
        self.check();
        let mut all = self.seen.into_iter().map(|watch| watch.found);
        all.find(|found| 2 * found.bits > self.bits)
    }
}

/// With no frame, ones are AIS and zeros are a dead line.
pub(super) fn can_be_unframed(pattern: Pattern) -> bool {
    ![Pattern::AllOnes, Pattern::AllZeros].contains(&pattern)
}

impl Section for Found {
    const KEY: &str = "pattern";
    const LABEL: &str = "pattern";

    fn lines(&self) -> Vec<String> {
        let polarity = if self.inverted { ", inverted" } else { "" };
        vec![format!(
            "{}{polarity}, with {} errors in {} bits",
            self.name, self.errors, self.bits
        )]
    }
}
