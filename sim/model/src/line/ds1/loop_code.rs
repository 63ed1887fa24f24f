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
/// The bits after which a code has lasted for more than five seconds.
const CONFIRMATION: u64 = 5 * RATE + 1;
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
            if self.pass_code(bits, at) {
                at += STEP;
                continue;
            }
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

    /// Takes a step at once, if it is nothing but the code that stands.
    fn pass_code(&mut self, bits: &Bits, at: usize) -> bool {
        let (Some(code), Some(since)) = (self.candidate, self.since) else {
            return false;
        };
        let (word, period) = (
            u64::from(self.recent) << STEP | bits.get(at, STEP),
            repeated(code).1,
        );
        let end = self.position + STEP as u64;
        let is_steady = at + STEP <= bits.len()
            && CODES[usize::from(self.recent)] == Some(code)
            && (word ^ word >> period) << period == 0
            && !(self.position..end).contains(&(since + CONFIRMATION));
        if is_steady {
            (self.position, self.recent) = (end, word as u8);
            self.score = HIGHEST_SCORE.min(self.score + STEP as u32);
        }
        is_steady
    }

    /// Looks on from `start` while the score cannot have reached the highest. It moves to a late place at
    /// which the score was surely zero, and gives that and how far it looked.
    fn skip(&mut self, bits: &Bits, start: usize) -> (usize, usize) {
        let (mut at, mut word, mut bound, mut last_fall) =
            (start, u64::from(self.recent), self.score, None);
        while self.since.is_none()
            && bound + (STEP as u32) < HIGHEST_SCORE
            && at + STEP <= bits.len()
        {
            word = word << STEP | bits.get(at, STEP);
            let gains = (may_fit(word >> 1) & ones(STEP)).count_ones();
            let losses = PENALTY * (STEP as u32 - gains);
            if bound + gains < losses {
                last_fall = Some((at, word, bound));
            }
            (at, bound) = (at + STEP, gains + bound.saturating_sub(losses));
        }
        let Some((mut moved, word, mut bound)) = last_fall else {
            return (start, at);
        };
        for later in (0..STEP).rev() {
            moved += 1;
            bound = match may_fit(word >> 1) >> later & 1 {
                0 => bound.saturating_sub(PENALTY),
                _ => bound + 1,
            };
            if bound == 0 {
                (self.recent, self.candidate, self.score) = ((word >> later) as u8, None, 0);
                break;
            }
        }
        self.position += (moved - start) as u64;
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
            .is_some_and(|since| self.position == since + CONFIRMATION)
        {
            events.push((self.position, LoopEvent::Confirmed));
        }
    }
}

/// Marks the last of each eight bits that repeat after three or five, with a one and two zeros in a row.
/// Those of every code do.
fn may_fit(word: u64) -> u64 {
    let any_of_three = |bits: u64| bits | bits >> 1 | bits >> 2;
    let any_of_five = |bits: u64| any_of_three(bits) | any_of_three(bits) >> 2;
    let breaks = any_of_three(word ^ word >> 5) & any_of_five(word ^ word >> 3);
    any_of_five(word) & any_of_five(!(word | word >> 1)) & !breaks
}
