//! Turns the bursts of sound words back into an even DS1, whose rate the queue's level steers (section 5).

use std::collections::VecDeque;
use std::mem::{replace, take};

use crate::line::bits::Bits;
use crate::line::{ds1, ds3};

/// A bit is played each time that the phase passes this.
const TURN: u32 = 1 << 22;
const NOMINAL_STEP: u32 = ((ds1::RATE * TURN as u64 + ds3::RATE / 2) / ds3::RATE) as u32;
/// The words that start the flow and give the nominal rate, and the most that the queue holds.
const TARGET_LEVEL: usize = 128;
const CAPACITY: usize = 511;
const WORD_BITS: u8 = 6;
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

/// A stretch of the DS1.
#[derive(Default)]
pub struct Played {
    pub bits: Bits,
    /// For each bit, the clock in which the phase overflowed, and whether its word is broken.
    pub timing: Vec<(u64, bool)>,
}

#[derive(Clone, Debug)]
pub struct Playout {
    /// The words that are still to be queued, each with its clock.
    arriving: VecDeque<(u64, Word)>,
    was_broken_off: bool,
    queue: VecDeque<Word>,
    was_full: bool,
    is_flowing: bool,
    word: Word,
    bits_played: u8,
    /// The clock of the next overflow, the phase after it, and the step.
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
            word: Word::AIS,
            bits_played: 0,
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

    /// The bits whose overflows come before `end`.
    pub fn play(&mut self, end: u64) -> Played {
        let mut played = Played::default();
        while self.clock < end {
            // A new step counts only after the read.
            let phase = self.phase + READ_LATENCY as u32 * self.step;
            if self.bits_played == 0 {
                self.fetch(self.clock + READ_LATENCY);
            } else if self.bits_played == WORD_BITS - 1 {
                self.admit(self.clock + READ_LATENCY);
                self.is_flowing |= self.queue.len() >= TARGET_LEVEL;
            }
            played
                .bits
                .push_bit(self.word.bits >> self.bits_played & 1 == 1);
            played.timing.push((self.clock, self.word.is_broken));
            self.bits_played = (self.bits_played + 1) % WORD_BITS;
            let clocks = (TURN - phase).div_ceil(self.step);
            self.clock += READ_LATENCY + u64::from(clocks);
            self.phase = phase + clocks * self.step - TURN;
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

    fn fetch(&mut self, clock: u64) {
        self.admit(clock - 1);
        let level = self.queue.len();
        self.admit(clock);
        let steering = if self.is_flowing { level } else { TARGET_LEVEL };
        self.step = NOMINAL_STEP + steering as u32 - TARGET_LEVEL as u32;
        self.is_flowing &= level > 0;
        self.word = self
            .queue
            .pop_front_if(|_| self.is_flowing)
            .unwrap_or(Word::AIS);
    }
}
