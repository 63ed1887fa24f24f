//! A direction's two rings.

use std::collections::VecDeque;

use videotrunk_registers::datagram::{PRIMING_WORDS, RING_WORDS, kind, status};

use crate::Answer;
use crate::words::{is_start, kind_of, start};

#[derive(Default)]
pub(super) struct Rings {
    pub mode: u8,
    input: VecDeque<u32>,
    input_head: u32,
    output: VecDeque<u32>,
    output_tail: u32,
    /// Words are being played; and the host has begun, and has not said that it rests.
    pub is_playing: bool,
    is_expected: bool,
    fell_short: bool,
    starved_frames: u32,
    is_keeping: bool,
    marks: u32,
}

impl Rings {
    pub fn restart(&mut self, mode: u8) {
        *self = Self {
            mode,
            starved_frames: self.starved_frames,
            ..Self::default()
        };
    }

    pub fn pointers(&self) -> Answer {
        Answer {
            input_head: self.input_head,
            input_tail: self.input_head.wrapping_sub(self.input.len() as u32),
            output_head: self.output_tail.wrapping_add(self.output.len() as u32),
            starved_frames: self.starved_frames,
            ..Answer::default()
        }
    }

    pub fn put(&mut self, offset: u32, data: &[u32]) -> u8 {
        match offset.wrapping_sub(self.input_head).cast_signed() {
            ..0 => {}
            0 if self.input.len() + data.len() < RING_WORDS as usize => {
                self.input.extend(data);
                self.input_head = self.input_head.wrapping_add(data.len() as u32);
            }
            _ => return status::GAP,
        }
        status::DONE
    }

    pub fn get(&mut self, offset: u32, count: u32, acknowledged: u32) -> Vec<u32> {
        let start = (offset.wrapping_sub(self.output_tail) as usize).min(self.output.len());
        let words = self
            .output
            .range(start..)
            .take(count as usize)
            .copied()
            .collect();
        let released = acknowledged.wrapping_sub(self.output_tail) as usize;
        if released <= self.output.len() {
            self.output.drain(..released);
            self.output_tail = acknowledged;
        }
        words
    }

    /// Skips to the next word that `is_wanted`, and says whether there is one.
    pub fn skip_to(&mut self, is_wanted: fn(u32) -> bool) -> bool {
        while let Some(word) = self.input.pop_front_if(|word| !is_wanted(*word)) {
            self.is_expected &= kind_of(word) != kind::MARK;
        }
        !self.input.is_empty()
    }

    /// Starts, or goes on, if there is such a word and enough after it.
    pub fn play_from(&mut self, is_wanted: fn(u32) -> bool) {
        let is_there = self.skip_to(is_wanted);
        self.is_playing =
            is_there && (self.is_playing || self.input.len() >= PRIMING_WORDS as usize);
        self.is_expected |= self.is_playing;
    }

    /// Adds words to `played` until `count` of the `counted` kind have come, or the play breaks off.
    pub fn play(&mut self, counted: u32, mut count: usize, played: &mut Vec<u32>) {
        while self.is_playing && count > 0 {
            let is_due = |word: &mut u32| {
                kind_of(*word) != kind::MARK || (played.is_empty() && is_start(*word))
            };
            let word = self.input.pop_front_if(is_due);
            self.is_playing = word.is_some();
            count -= usize::from(word.is_some_and(|word| kind_of(word) == counted));
            played.extend(word);
        }
        let is_rest = |&word: &u32| kind_of(word) == kind::MARK && !is_start(word);
        self.is_expected &= !self.input.front().is_some_and(is_rest);
        self.fell_short |= self.is_expected && !self.is_playing;
    }

    /// Counts the frame of the line that has just ended, if the host did not fill it.
    pub fn end_frame(&mut self) {
        self.starved_frames += u32::from(std::mem::take(&mut self.fell_short));
    }

    /// Takes words for the host, and numbers their marks.
    pub fn record(&mut self, words: impl Iterator<Item = u32>) {
        for mut word in words {
            if is_start(word) {
                word = start(self.marks, !self.is_keeping);
                self.marks = self.marks.wrapping_add(1);
                self.is_keeping |= self.output.len() < RING_WORDS as usize / 2;
            }
            self.is_keeping &= self.output.len() < RING_WORDS as usize;
            if self.is_keeping {
                self.output.push_back(word);
            }
        }
    }
}
