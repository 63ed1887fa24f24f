//! Turns the bursts of sound words back into an even DS1, whose rate the queue's level steers (section 5).

use std::collections::VecDeque;
use std::mem::{replace, take};
use std::ops::Range;

use crate::line::bits::Bits;
use crate::line::{ds1, ds3};

/// A bit is played each time that the phase passes this.
const TURN: u32 = 1 << 22;
const NOMINAL_STEP: u32 = (ds1::RATE * TURN as u64).div_ceil(ds3::RATE) as u32;
/// The words that start the flow and give the nominal rate, and the most that the queue holds.
const TARGET_LEVEL: usize = 128;
const CAPACITY: usize = 511;
const WORD_BITS: usize = 6;
/// The clocks from an overflow of the phase until the queue is read.
const READ_LATENCY: u64 = 2;

#[derive(Clone, Copy, Debug)]
struct Word {
    bits: u8,
    /// Words are missing before it.
    is_broken: bool,
}

impl Word {
    const AIS: Self = Self {
        bits: 0x3F,
        is_broken: true,
    };
}

/// When the bits of a word are played.
#[derive(Clone, Copy, Debug)]
struct Timing {
    /// The overflow that plays the first, the phase when the queue has been read, and the step from then.
    clock: u64,
    phase: u32,
    step: u32,
}

impl Timing {
    /// The clock of the overflow that is so many bits later, and the phase after it.
    fn overflow(self, bits: usize) -> (u64, u32) {
        let turns = bits as u32 * TURN;
        let clocks = (turns - self.phase).div_ceil(self.step);
        (
            self.clock + READ_LATENCY + u64::from(clocks),
            self.phase + clocks * self.step - turns,
        )
    }
}

/// A stretch of the DS1, in whole words.
#[derive(Default)]
pub struct Played {
    pub bits: Bits,
    /// For each word, its timing and whether it is broken.
    words: Vec<(Timing, bool)>,
}

impl Played {
    /// The clock in which the phase overflows for a bit.
    pub fn clock(&self, at: usize) -> u64 {
        match (self.words[at / WORD_BITS].0, at % WORD_BITS) {
            (timing, 0) => timing.clock,
            (timing, bits) => timing.overflow(bits).0,
        }
    }

    /// Whether words are missing before that of any of these bits.
    pub fn is_broken(&self, bits: Range<usize>) -> bool {
        let words = &self.words[bits.start / WORD_BITS..bits.end.div_ceil(WORD_BITS)];
        words.iter().any(|word| word.1)
    }
}

#[derive(Clone, Debug)]
pub struct Playout {
    /// The words that are still to be queued, each with its clock.
    arriving: VecDeque<(u64, Word)>,
    was_broken_off: bool,
    queue: VecDeque<Word>,
    was_full: bool,
    is_flowing: bool,
    last_word: Option<Timing>,
    /// The clock of the overflow that starts the next word, the phase after it, and the step.
    clock: u64,
    phase: u32,
    step: u32,
}

impl Default for Playout {
    fn default() -> Self {
        let clocks = TURN.div_ceil(NOMINAL_STEP);
        Self {
            arriving: VecDeque::new(),
            was_broken_off: false,
            queue: VecDeque::new(),
            was_full: false,
            is_flowing: false,
            last_word: None,
            clock: clocks.into(),
            phase: clocks * NOMINAL_STEP - TURN,
            step: NOMINAL_STEP,
        }
    }
}

impl Playout {
    pub fn write(&mut self, bits: u8, clock: u64) {
        let is_broken = take(&mut self.was_broken_off);
        self.arriving.push_back((clock, Word { bits, is_broken }));
    }

    /// The slots have been lost, so the next word does not follow the last.
    pub fn break_off(&mut self) {
        self.was_broken_off = true;
    }

    /// The words that start before `end`.
    pub fn play(&mut self, end: u64) -> Played {
        let mut played = Played::default();
        while self.clock < end {
            // The flow starts only with the last bit of a word.
            if let Some(last) = self
                .last_word
                .filter(|_| !self.is_flowing && !self.arriving.is_empty())
            {
                self.admit(last.overflow(WORD_BITS - 1).0 + READ_LATENCY);
            }
            self.is_flowing |= self.queue.len() >= TARGET_LEVEL;
            let (clock, phase) = (self.clock, self.phase + READ_LATENCY as u32 * self.step);
            let word = self.fetch(clock + READ_LATENCY);
            let timing = Timing {
                clock,
                phase,
                step: self.step,
            };
            played.bits.push(
                (word.bits.reverse_bits() >> (8 - WORD_BITS)).into(),
                WORD_BITS,
            );
            played.words.push((timing, word.is_broken));
            self.last_word = Some(timing);
            (self.clock, self.phase) = timing.overflow(WORD_BITS);
        }
        played
    }

    /// Queues the words that come by the end of `clock`.
    fn admit(&mut self, clock: u64) {
        while let Some((_, mut word)) = self.arriving.pop_front_if(|arrival| arrival.0 <= clock) {
            word.is_broken |= replace(&mut self.was_full, self.queue.len() == CAPACITY);
            if !self.was_full {
                self.queue.push_back(word);
            }
        }
    }

    fn fetch(&mut self, clock: u64) -> Word {
        self.admit(clock - 1);
        let level = self.queue.len();
        self.admit(clock);
        let steering = if self.is_flowing { level } else { TARGET_LEVEL };
        self.step = NOMINAL_STEP + steering as u32 - TARGET_LEVEL as u32;
        self.is_flowing &= level > 0;
        self.queue
            .pop_front_if(|_| self.is_flowing)
            .unwrap_or(Word::AIS)
    }
}
