//! Finds the time slots among the words (sections 6.1 and 6.6).

use std::ops::Range;

use super::{Event, Lanes, Playout};
use crate::system::ds3_video::SlotFormat;
use crate::system::ds3_video::slot::{self, FLAG_WORDS, SOUND_WORDS};

/// The clocks from the last bit of a word until the core queues it as sound, and until it shows a slot.
const SOUND_LATENCY: u64 = 5;
const SLOT_LATENCY: u64 = 9;
/// Good flags that confirm a lock, and misses in a row that end it.
const CONFIRMATIONS: u8 = 3;
const MISSES: u8 = 4;
/// Of flags that are equally near, the first of these is taken.
const FORMATS: [SlotFormat; 4] = [
    SlotFormat::Sof,
    SlotFormat::Sync,
    SlotFormat::Vidaux,
    SlotFormat::Video,
];

#[derive(Clone, Debug, Default)]
pub struct Slots {
    /// The number of the word that ends the next flag, unless they are lost.
    next_flag: Option<u64>,
    /// The words of this slot that are sound.
    sound: Range<u64>,
    confirmations: u8,
    misses: u8,
}

impl Slots {
    pub fn push(&mut self, lanes: &Lanes, playout: &mut Playout, events: &mut Vec<(u64, Event)>) {
        let Range { mut start, end } = lanes.fresh;
        loop {
            for number in self.sound.start.max(start)..self.sound.end.min(end) {
                let word = lanes.words_from(number)[FLAG_WORDS - 1];
                playout.write(word >> 1, lanes.position(number) + SOUND_LATENCY);
            }
            let Some(flag) = self
                .next_flag
                .or_else(|| search(lanes, start))
                .filter(|&flag| flag < end)
            else {
                return;
            };
            let event = self.read_flag(flag, lanes.words_from(flag), playout);
            events.push((lanes.position(flag) + SLOT_LATENCY, event));
            start = flag + 1;
        }
    }

    /// Takes the nearest flag to `words`, of which the third has this `number`.
    fn read_flag(&mut self, number: u64, words: &[u8], playout: &mut Playout) -> Event {
        let scored = FORMATS.map(|format| (format, slot::distance(format, words)));
        let (format, errors) = scored
            .into_iter()
            .min_by_key(|score| score.1)
            .unwrap_or(scored[0]);
        let was_due = self
            .next_flag
            .replace(number + format.words() as u64)
            .is_some();
        let is_missed = errors > 2;
        self.sound =
            number + 1..number + 1 + SOUND_WORDS as u64 * u64::from(format == SlotFormat::Vidaux);
        self.misses = (self.misses + 1) * u8::from(is_missed);
        if !is_missed {
            self.confirmations = (self.confirmations + u8::from(was_due)).min(CONFIRMATIONS);
        } else if self.misses == MISSES || self.confirmations < CONFIRMATIONS {
            *self = Self::default();
            playout.break_off();
        }
        Event::Slot {
            format,
            is_corrected: errors > 0 && !is_missed,
            is_missed,
            is_locked: self.confirmations == CONFIRMATIONS,
        }
    }
}

/// The first word from `start` that ends a flag with no error, while the DS3 is in frame.
fn search(lanes: &Lanes, start: u64) -> Option<u64> {
    const BATCH: usize = 128;
    let is_flag = |[a, b, c]: [u8; FLAG_WORDS]| {
        let is = |[x, y, z]: [u8; FLAG_WORDS]| (a >> 1 == x) & (b >> 1 == y) & (c >> 1 == z);
        FORMATS
            .iter()
            .fold(false, |any, &format| any | is(slot::flag(format)))
    };
    let words = lanes.words_from(start);
    (0..words.len()).step_by(BATCH).find_map(|at| {
        let threes = words[at..words.len().min(at + BATCH + FLAG_WORDS - 1)].array_windows();
        // This does not stop at the first, so that it vectorises.
        if !threes
            .clone()
            .fold(false, |any, &three| any | is_flag(three))
        {
            return None;
        }
        let mut numbered = (start + at as u64..).zip(threes);
        numbered.find_map(|(number, &three)| {
            (is_flag(three) && lanes.is_in_frame(number)).then_some(number)
        })
    })
}
