//! From the payload to words: it undoes the stuffing and the skew (sections 6.4 and 6.5).

use std::ops::Range;

use crate::line::ds3::{BLOCK_GROUPS, FRAME_GROUPS, PAYLOAD_BITS, Span, TRIBUTARIES, spread};
use crate::system::ds3_video::skew::{self, SPAN};
use crate::system::ds3_video::slot::FLAG_WORDS;

/// The words before a chunk's first that a flag can include.
const EARLIER: usize = FLAG_WORDS - 1;
/// The bits after a word's last by which the frame must have been found for it to end a search.
const FRAME_LATENCY: u64 = 2;

/// Words count from the first of the line. From its stuff bit until lane 6 has had its own, a lane is
/// one word behind the rest.
#[derive(Clone, Debug)]
pub struct Lanes {
    last_group: u8,
    /// The lanes that were stuffed before the next group, and up to its end.
    behind: u8,
    stuffed: u8,
    /// The latest words before and after the skew is undone, each after those that it needs.
    skewed: Vec<u8>,
    words: Vec<u8>,
    /// The words that are to be read now.
    pub fresh: Range<u64>,
    /// The number and position of the first of each run of words that are evenly spaced.
    runs: Vec<(u64, u64)>,
    /// The first position of each run of spans that are in frame, or not.
    frames: Vec<(u64, bool)>,
}

impl Default for Lanes {
    fn default() -> Self {
        Self {
            last_group: 0,
            behind: 0,
            stuffed: 0,
            skewed: vec![0; SPAN + EARLIER],
            words: Vec::new(),
            fresh: 0..0,
            runs: Vec::new(),
            frames: vec![(0, false)],
        }
    }
}

impl Lanes {
    /// Takes the payload of the line before `end`.
    pub fn push(&mut self, spans: &[Span], end: u64) {
        self.skewed
            .drain(..(self.fresh.end - self.fresh.start) as usize);
        self.runs.drain(..self.runs.len().saturating_sub(2));
        self.frames.drain(..self.frames.len().saturating_sub(2));
        self.fresh.start = self.fresh.end;
        spans.iter().for_each(|span| self.take(span));
        self.fresh.end = self.count();
        if !self.fresh.is_empty() && self.position(self.fresh.end - 1) + FRAME_LATENCY >= end {
            self.fresh.end -= 1;
        }
        self.words.clear();
        for start in (0..self.skewed.len() - SPAN).step_by(FRAME_GROUPS) {
            let mut window = [0; SPAN + FRAME_GROUPS];
            let count = window.len().min(self.skewed.len() - start);
            window[..count].copy_from_slice(&self.skewed[start..start + count]);
            self.words.extend(skew::descramble(&window));
        }
    }

    /// The words so far.
    fn count(&self) -> u64 {
        self.fresh.start + (self.skewed.len() - SPAN - EARLIER) as u64
    }

    fn take(&mut self, span: &Span) {
        if self
            .frames
            .last()
            .is_none_or(|last| last.1 != span.in_frame)
        {
            self.frames.push((span.position, span.in_frame));
        }
        let bits = span.bits.reverse_bits() >> (128 - PAYLOAD_BITS);
        let groups = u128::from(spread(bits as u64))
            | u128::from(spread((bits >> (PAYLOAD_BITS / 2)) as u64)) << 48;
        let Range { mut start, end } =
            span.places.start / TRIBUTARIES..span.places.end / TRIBUTARIES;
        if let Some((lane, _)) = span.opportunity.filter(|_| start == 0 && end > 0) {
            self.stuffed = (2 << lane) - 1;
        }
        while start < end {
            // Each change of the stuffing has a group to itself.
            let is_steady = self.behind == self.stuffed && self.stuffed < 0x40;
            let count = if is_steady { end - start } else { 1 };
            let now = if start == 0 {
                groups
            } else {
                groups >> (8 * start)
            };
            if self.behind < 0x40 {
                let position =
                    span.position + (TRIBUTARIES * (start + 1) - 1 - span.places.start) as u64;
                self.runs.push((self.count(), position));
                let behind = u128::from_le_bytes([self.behind; 16]);
                let words = now & behind | (now << 8 | u128::from(self.last_group)) & !behind;
                let length = self.skewed.len();
                self.skewed.extend(&words.to_le_bytes()[..BLOCK_GROUPS]);
                self.skewed.truncate(length + count);
            }
            (self.last_group, self.behind) = (now.to_le_bytes()[count - 1], self.stuffed);
            self.stuffed *= u8::from(self.stuffed < 0x40);
            start += count;
        }
    }

    /// The fresh words from `number` on, after the two before it.
    pub fn words_from(&self, number: u64) -> &[u8] {
        let index = |number: u64| (number - self.fresh.start) as usize;
        &self.words[index(number)..index(self.fresh.end) + EARLIER]
    }

    /// The position of a fresh word's last bit.
    pub fn position(&self, number: u64) -> u64 {
        let (first, position) = self.runs[self.runs.partition_point(|run| run.0 <= number) - 1];
        position + (number - first) * TRIBUTARIES as u64
    }

    /// Whether the DS3 is in frame when a fresh word is read.
    pub fn is_in_frame(&self, number: u64) -> bool {
        let position = self.position(number) + FRAME_LATENCY;
        self.frames
            .iter()
            .rfind(|run| run.0 <= position)
            .is_some_and(|run| run.1)
    }
}
