//! Detects the in-band loop codes of a DS1 (ANSI T1.403), framed or not.

use std::sync::LazyLock;

use videotrunk_types::Pattern;

use super::RATE;
use crate::line::bits::{Bits, ones};
use crate::line::prbs::repeated;

/// Each bit that fits a code adds one to a score, and any other takes three off. The code is reported
/// from the highest score until there is none.
const HIGHEST_SCORE: u32 = 4095;
const PENALTY: u32 = 3;
/// The bits in a step, which leaves a word room for the eight before them.
const STEP: usize = 56;

/// The code in which each eight bits can come in a row.
static CODES: LazyLock<[Option<Pattern>; 256]> = LazyLock::new(|| {
    let mut codes = [None; 256];
    for &code in Pattern::ALL.iter().filter(|pattern| pattern.is_loop_code()) {
        let (word, period) = repeated(code);
        (0..period).for_each(|place| codes[(word << place >> 56) as usize] = Some(code));
    }
    codes
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopEvent {
    /// A code has come, or gone.
    Code(Option<Pattern>),
    /// It has lasted for more than five seconds.
    Confirmed,
}

#[derive(Clone, Debug, Default)]
pub struct LoopCodeDetector {
    position: u64,
    /// The latest eight bits. They are scored with the next.
    recent: u8,
    candidate: Option<Pattern>,
    score: u32,
    /// When the candidate was reported.
    since: Option<u64>,
}

impl LoopCodeDetector {
    /// Adds to `events`, each with the position of its bit.
    pub fn push(&mut self, bits: &Bits, events: &mut Vec<(u64, LoopEvent)>) {
        let mut at = 0;
        while at < bits.len() {
            let (start, end) = self.skip(bits, at);
            at = bits.len().min(end + STEP);
            let codes = &*CODES;
            for bit in start..at {
                self.score(codes[usize::from(self.recent)], events);
                self.recent = self.recent << 1 | u8::from(bits.bit(bit));
                self.position += 1;
            }
        }
    }

    /// Looks on from `start` while the score cannot have reached the highest. It moves to the last place
    /// at which the score was surely zero, and gives that and how far it looked.
    fn skip(&mut self, bits: &Bits, start: usize) -> (usize, usize) {
        let (mut moved, mut at, mut recent, mut bound) = (start, start, self.recent, self.score);
        while self.since.is_none()
            && bound + (STEP as u32) < HIGHEST_SCORE
            && at + STEP <= bits.len()
        {
            let word = u64::from(recent) << STEP | bits.get(at, STEP);
            let fitting = may_fit(word >> 1) & ones(STEP);
            let (gains, last_misses) = (
                fitting.count_ones(),
                fitting.trailing_zeros().min(STEP as u32),
            );
            (at, recent) = (at + STEP, word as u8);
            if bound + gains <= PENALTY * last_misses {
                (moved, bound, self.recent) = (at, 0, recent);
            } else {
                bound = gains + bound.saturating_sub(PENALTY * (STEP as u32 - gains));
            }
        }
        if moved > start {
            (self.candidate, self.score) = (None, 0);
            self.position += (moved - start) as u64;
        }
        (moved, at)
    }

    #[inline]
    fn score(&mut self, fitting: Option<Pattern>, events: &mut Vec<(u64, LoopEvent)>) {
        if fitting.is_none() || fitting != self.candidate {
            self.score = self.score.saturating_sub(PENALTY);
            if self.score == 0 {
                self.candidate = fitting;
                if self.since.take().is_some() {
                    events.push((self.position, LoopEvent::Code(None)));
                }
            }
        } else if self.score < HIGHEST_SCORE {
            self.score += 1;
        } else if self.since.is_none() {
            self.since = Some(self.position);
            events.push((self.position, LoopEvent::Code(fitting)));
        }
        if self
            .since
            .is_some_and(|since| self.position - since == 5 * RATE + 1)
        {
            events.push((self.position, LoopEvent::Confirmed));
        }
    }
}

/// Marks the last of each eight bits that repeat after three or five, and are not all alike.
fn may_fit(word: u64) -> u64 {
    let [one, three, five] = [1, 3, 5].map(|period| word ^ word >> period);
    let any_of_three = |breaks: u64| breaks | breaks >> 1 | breaks >> 2;
    let changes = any_of_three(one) | any_of_three(one) >> 2;
    changes & !(any_of_three(five) & (any_of_three(three) | any_of_three(three) >> 2))
}
