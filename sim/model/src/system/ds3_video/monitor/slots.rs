//! From the payload to words, and from those to time slots (sections 6.1 and 6.4 to 6.6).

use super::{Event, Playout};
use crate::line::ds3::TRIBUTARIES;
use crate::line::multiplex::{GROUPS, Span};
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

/// Undoes the stuffing and the skew. From its stuff bit until lane 6 has had its own, a lane is one
/// word behind the rest.
#[derive(Clone, Debug, Default)]
struct Lanes {
    last: u8,
    /// The lanes that were stuffed before this group, and up to its end.
    behind: u8,
    stuffed: u8,
    /// A byte for each word to come, with the lanes that have arrived for it.
    skew: u64,
}

impl Lanes {
    #[inline]
    fn push(&mut self, group: u8) -> Option<u8> {
        let (word, is_due) = (
            group & self.behind | self.last & !self.behind,
            self.behind < 0x40,
        );
        (self.last, self.behind) = (group, self.stuffed);
        self.stuffed *= u8::from(self.stuffed < 0x40);
        is_due.then(|| {
            self.skew =
                self.skew >> 8 | (u64::from(word) * 0x01_0101_0101_0101) & 0x01_0204_0810_2040;
            self.skew as u8
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Slots {
    lanes: Lanes,
    /// The last word of a block and its position. The next overhead bit may yet find or lose the frame.
    held: Option<(u8, u64)>,
    /// The latest words, with the newest in the low byte.
    recent: u32,
    /// The words until the next flag has come, or 0 during a search, and those of them that are sound.
    left: usize,
    sound_left: usize,
    confirmations: u8,
    misses: u8,
}

impl Slots {
    pub fn push(&mut self, span: &Span, playout: &mut Playout, events: &mut Vec<(u64, Event)>) {
        if let Some((word, position)) = self.held.take() {
            self.sort(word, position, span.in_frame, playout, events);
        }
        let groups = span.places.start / TRIBUTARIES..span.places.end / TRIBUTARIES;
        let mut bits = span.bits.reverse_bits()
            >> (128 - TRIBUTARIES * GROUPS)
            >> (TRIBUTARIES * groups.start);
        if let Some((lane, _)) = span.opportunity.filter(|_| groups.contains(&0)) {
            self.lanes.stuffed = (2 << lane) - 1;
        }
        for group in groups {
            let position =
                span.position + (TRIBUTARIES * (group + 1) - 1 - span.places.start) as u64;
            match self.lanes.push(bits as u8 & 0x7F) {
                Some(word) if group == GROUPS - 1 => self.held = Some((word, position)),
                Some(word) => self.sort(word, position, span.in_frame, playout, events),
                None => {}
            }
            bits >>= TRIBUTARIES;
        }
    }

    #[inline]
    fn sort(
        &mut self,
        word: u8,
        position: u64,
        in_frame: bool,
        playout: &mut Playout,
        events: &mut Vec<(u64, Event)>,
    ) {
        self.recent = self.recent << 8 | u32::from(word);
        if self.sound_left > 0 {
            self.sound_left -= 1;
            playout.write(word >> 1, position + SOUND_LATENCY);
        }
        if self.left > 1 {
            self.left -= 1;
        } else if (self.left == 1 || (in_frame && self.recent >> 17 & 0x3F == 0x3F))
            && let Some(event) = self.read_flag(playout)
        {
            events.push((position + SLOT_LATENCY, event));
        }
    }

    /// A search takes only a flag with no error. After that the nearest is taken, where one is due.
    fn read_flag(&mut self, playout: &mut Playout) -> Option<Event> {
        let words = &self.recent.to_be_bytes()[4 - FLAG_WORDS..];
        let is_searching = self.left == 0;
        let is_exact = |&format: &SlotFormat| {
            slot::flag(format)
                .into_iter()
                .eq(words.iter().map(|word| word >> 1))
        };
        let format = match is_searching {
            true => FORMATS.into_iter().find(is_exact)?,
            false => FORMATS
                .into_iter()
                .min_by_key(|&format| slot::distance(format, words))?,
        };
        let errors = slot::distance(format, words);
        let is_missed = errors > 2;
        self.left = format.words();
        self.sound_left = SOUND_WORDS * usize::from(format == SlotFormat::Vidaux);
        self.misses = (self.misses + 1) * u8::from(is_missed);
        if !is_missed {
            self.confirmations = (self.confirmations + u8::from(!is_searching)).min(CONFIRMATIONS);
        } else if self.misses == MISSES || self.confirmations < CONFIRMATIONS {
            (self.left, self.sound_left, self.confirmations) = (0, 0, 0);
            playout.break_off();
        }
        Some(Event::Slot {
            format,
            is_corrected: errors > 0 && !is_missed,
            is_missed,
            is_locked: self.confirmations == CONFIRMATIONS,
        })
    }
}
