//! The 24 time slots of a DS1: each one's level, and its robbed-bit signalling.

use std::sync::LazyLock;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::system::g711::Law;
use videotrunk_types::ds1::DS0S;

use super::level::{Level, Meter};
use super::signalling::{Change, Changes};
use super::{Inspection, Inspector, Section, milliseconds};

/// Bits a second of a DS1 without its F bits.
pub(super) const SLOTS_RATE: f64 = 1_536_000.0;
/// The most changes of signalling that a DS0's row shows.
const MOST_SHOWN: usize = 4;
/// Every sixth frame gives up the last bit of each DS0.
const ROBBED_EVERY: u8 = 6;

static SAMPLES: LazyLock<[i16; 256]> =
    LazyLock::new(|| std::array::from_fn(|octet| Law::Mu.decode(octet as u8)));

#[derive(Clone, Default)]
struct Slot {
    meter: Meter,
    /// The robbed bits of this multiframe below a leading one, or 0 if its start was missed.
    word: u8,
    /// The whole word before, when it came, and the one in force.
    last: (u8, u64),
    taken: u8,
    words: u64,
    repeats: u64,
    changes: Changes,
}

#[derive(Default)]
pub(super) struct Ds0Watch([Slot; DS0S]);

impl Ds0Watch {
    /// Takes the octets of the DS0s from `first`, which counts from 0.
    pub fn listen(&mut self, first: usize, octets: &[u8]) {
        let samples = &*SAMPLES;
        for (slot, &octet) in self.0[first..].iter_mut().zip(octets) {
            slot.meter.push(samples[usize::from(octet)]);
        }
    }

    /// The same in `frame`, from 0, of a multiframe that has `frames`. The first octet ends at `position`.
    pub fn push(&mut self, first: usize, octets: &[u8], frame: u8, frames: u8, position: u64) {
        self.listen(first, octets);
        if frame % ROBBED_EVERY == ROBBED_EVERY - 1 {
            for (at, &octet) in octets.iter().enumerate() {
                self.take_robbed_bit(first + at, octet, frame, frames, position + 8 * at as u64);
            }
        }
    }

    fn take_robbed_bit(&mut self, slot: usize, octet: u8, frame: u8, frames: u8, position: u64) {
        let (slot, width) = (&mut self.0[slot], frames / ROBBED_EVERY);
        if frame < ROBBED_EVERY {
            slot.word = 1;
        }
        slot.word = (slot.word << 1 | octet & 1) * u8::from(slot.word > 0);
        if frame + 1 < frames || slot.word >> width != 1 {
            return;
        }
        let word = std::mem::take(&mut slot.word);
        let (before, since) = std::mem::replace(&mut slot.last, (word, position));
        slot.words += 1;
        // As framers do, it takes a word that comes twice.
        if word == before {
            slot.repeats += 1;
            if std::mem::replace(&mut slot.taken, word) != word {
                slot.changes.push(word, since);
            }
        }
    }

    /// `is_shown` is false when the table has better to show, such as a pattern that fills them.
    pub fn finish(self, is_shown: bool) -> Ds0s {
        let report = |(slot, number): (Slot, usize)| Ds0 {
            number,
            level: slot.meter.level(),
            // In data and in speech that is not robbed, those bits do not hold still.
            signalling: (slot.repeats > 0 && 4 * slot.repeats >= 3 * (slot.words - 1))
                .then(|| slot.changes.list()),
        };
        Ds0s {
            all: self.0.into_iter().zip(1..).map(report).collect(),
            is_shown,
        }
    }
}

#[derive(Serialize)]
struct Ds0 {
    number: usize,
    #[serde(flatten)]
    level: Level,
    signalling: Option<Vec<Change>>,
}

#[derive(Serialize)]
#[serde(transparent)]
pub(super) struct Ds0s {
    all: Vec<Ds0>,
    #[serde(skip)]
    is_shown: bool,
}

impl Section for Ds0s {
    const KEY: &str = "ds0s";
    const LABEL: &str = "DS0s";

    fn lines(&self) -> Vec<String> {
        let line = |ds0: &Ds0| {
            let mut text = format!("{:>2}  {}", ds0.number, ds0.level.text());
            let changes = ds0.signalling.as_deref().unwrap_or_default();
            for (at, Change { seconds, bits }) in changes.iter().take(MOST_SHOWN).enumerate() {
                text += &match at {
                    0 => format!("; {} {bits}", &"ABCD"[..bits.len()]),
                    _ => format!(", {bits} from {}", milliseconds(*seconds)),
                };
            }
            if changes.len() > MOST_SHOWN {
                text += &format!(
                    ", and {} more, which --json lists",
                    changes.len() - MOST_SHOWN
                );
            }
            text
        };
        self.all
            .iter()
            .filter(|_| self.is_shown)
            .map(line)
            .collect()
    }
}

/// A DS1 that was saved without its F bits. Nothing shows which frames are robbed.
#[derive(Default)]
pub(super) struct Slots {
    watch: Ds0Watch,
    octets: usize,
}

impl Inspector for Slots {
    fn push(&mut self, bits: &Bits) {
        for octet in bits.to_bytes() {
            self.watch.listen(self.octets % DS0S, &[octet]);
            self.octets += 1;
        }
    }

    fn finish(self: Box<Self>) -> Inspection {
        let mut report = Inspection {
            system: "t1",
            locked_at_bit: Some(0),
            ..Inspection::default()
        };
        report.name_signal("slots", "DS1, 24 time slots with no F bit");
        report.add(self.watch.finish(true));
        report
    }
}
