//! One wrong bit in each kind of place, and payload that imitates a flag.

use std::collections::BTreeSet;

use videotrunk::line::{LineChunk, LineKind};
use videotrunk::system::ds3_video::Settings;
use videotrunk::system::ds3_video::engine::{Decoded, DecoderReport, Engine, Model};
use videotrunk_tests::media::{ntsc, tones};
use videotrunk_tests::{decode, encode, for_each_engine};

const VIDEO: [u8; 3] = [0x3F, 0x2A, 0x2A];
const VIDAUX: [u8; 3] = [0x3F, 0x33, 0x0C];
/// Slots in the model's lead-in.
const LEAD_IN: usize = 251;

/// Two frames of line from the model, which starts with an M-frame and a slot.
#[derive(Clone)]
struct Line {
    bytes: Vec<u8>,
    /// The first word of each slot.
    slots: Vec<usize>,
}

/// Where a lane's bit of a word is on the line, after the scrambler and the stuffing.
fn place(word: usize, lane: usize) -> usize {
    let (frame, index) = ((word + lane) / 671, (word + lane) % 671);
    let group = index + usize::from(index >= 96 * lane + 84);
    4760 * frame + 85 * (group / 12) + 1 + 7 * (group % 12) + lane
}

impl Line {
    fn new() -> Self {
        let chunks = encode(
            &Model,
            &Settings::default(),
            LineKind::Bits,
            &ntsc(2),
            &tones(2200, 32e3),
        );
        let bytes = chunks.into_iter().flat_map(|chunk| {
            if let LineChunk::Bits(bytes) = chunk {
                bytes
            } else {
                unreachable!()
            }
        });
        let mut line = Self {
            bytes: bytes.collect(),
            slots: vec![0],
        };
        for slot in 0..LEAD_IN + 2 * 525 + 290 {
            let length = match line.flag(slot) {
                VIDEO => 382,
                VIDAUX => 406,
                _ => 458,
            };
            line.slots.push(line.slots[slot] + length);
        }
        line
    }

    fn word(&self, word: usize) -> u8 {
        (0..6)
            .map(|bit| place(word, bit + 1))
            .rev()
            .fold(0, |word, at| {
                word << 1 | self.bytes[at / 8] >> (7 - at % 8) & 1
            })
    }

    fn flag(&self, slot: usize) -> [u8; 3] {
        [0, 1, 2].map(|i| self.word(self.slots[slot] + i))
    }

    fn flip(&mut self, at: usize) {
        self.bytes[at / 8] ^= 0x80 >> (at % 8);
    }

    /// The first word of a slot. Slots count on from 1 through the frames.
    fn start(&self, slot: usize) -> usize {
        self.slots[LEAD_IN + slot - 1]
    }

    fn position(&self, slot: usize, position: usize) -> usize {
        self.start(slot + 1) - 455 + position
    }

    fn decode(&self, engine: &dyn Engine) -> (Decoded, DecoderReport) {
        decode(
            engine,
            &Settings::default(),
            &[LineChunk::Bits(self.bytes.clone())],
        )
    }
}

fn one_wrong_bit_damages_one_line_at_most(engine: &dyn Engine) {
    let line = Line::new();
    let clean = line.decode(&Model).0;
    let with_sound = (600..)
        .find(|slot| line.flag(LEAD_IN + slot - 1) == VIDAUX)
        .unwrap();
    let overhead = |block: usize| 4760 * 400 + 85 * block;
    // A place, and the picture lines that it must and may damage.
    let cases: [(&str, usize, &[usize]); 19] = [
        ("flag sign", place(line.start(100), 3), &[]),
        ("flag code", place(line.start(with_sound) + 1, 1), &[]),
        ("first SOF", place(line.start(1) + 2, 6), &[]),
        ("second SOF", place(line.start(526), 6), &[]),
        ("sync tip", place(line.position(535, 20), 6), &[]),
        ("burst", place(line.position(274, 55), 6), &[]),
        ("equalising", place(line.position(526, 300), 5), &[]),
        ("serration", place(line.position(267, 100), 6), &[]),
        ("time stamp", place(line.position(400, 454), 1), &[]),
        ("F bit", overhead(1), &[]),
        ("M bit", overhead(40), &[]),
        ("P bit", overhead(16), &[]),
        ("C bit", overhead(2), &[]),
        ("X bit", overhead(0), &[]),
        ("sound", place(line.start(with_sound) + 10, 2), &[]),
        (
            "first DPCM word",
            place(line.position(400, 76), 6),
            &[400, 138, 662],
        ),
        (
            "last DPCM word",
            place(line.position(600, 454), 5),
            &[600, 338, 862],
        ),
        (
            "second channel",
            place(line.start(547) + 3 + 4000 + 15, 0),
            &[295],
        ),
        ("residual", place(line.position(265, 76), 3), &[11]),
    ];
    for (what, at, lines) in cases {
        let mut damaged = line.clone();
        damaged.flip(at);
        let (decoded, report) = damaged.decode(engine);
        assert!(
            decoded.frames.len() == 2 && report.alarms.is_empty() && report.concealed_frames == 0,
            "{what}: {report:?}"
        );
        let mut changed = BTreeSet::new();
        let pairs = decoded
            .frames
            .iter()
            .zip(&clean.frames)
            .flat_map(|(got, wanted)| got.chunks(910).zip(wanted.chunks(910)));
        for (number, (got, wanted)) in (1..).zip(pairs) {
            let picture = if matches!(number % 525, 1..=9 | 263..=272) {
                910
            } else {
                152
            };
            let wrong = got[..picture]
                .iter()
                .zip(wanted)
                .filter(|(got, wanted)| got != wanted)
                .count();
            assert!(
                wrong <= 2,
                "{what}: {wrong} pels of sync or blanking in line {number}"
            );
            if got[picture..] != wanted[picture..] {
                changed.insert(number);
            }
        }
        assert!(
            changed.iter().all(|number| lines.contains(number)),
            "{what}: lines {changed:?}"
        );
        assert!(
            lines.len() < 2 || changed.contains(&lines[0]),
            "{what} missed its mark"
        );
        let samples = decoded
            .sound
            .as_flattened()
            .iter()
            .zip(clean.sound.as_flattened());
        assert_eq!(
            samples.filter(|(got, wanted)| got != wanted).count(),
            usize::from(what == "sound"),
            "{what}"
        );
    }
}

fn sound_that_imitates_flags_takes_no_lock_that_lasts(engine: &dyn Engine) {
    let mut line = Line::new();
    let clean = line.decode(&Model).0;
    for slot in (0..line.slots.len() - 1)
        .filter(|&slot| line.flag(slot) == VIDAUX)
        .collect::<Vec<_>>()
    {
        for (word, wanted) in
            (line.slots[slot] + 3..).zip([VIDAUX, [0x3F, 0x0C, 0x33], VIDEO, VIDAUX].as_flattened())
        {
            let wrong = line.word(word) ^ wanted;
            (0..6)
                .filter(|bit| wrong >> bit & 1 == 1)
                .for_each(|bit| line.flip(place(word, bit + 1)));
        }
    }
    for _ in 0..3 {
        line.bytes.drain(..1001);
        assert!(line.decode(engine).0.frames == clean.frames);
    }
}

for_each_engine!(
    one_wrong_bit_damages_one_line_at_most,
    sound_that_imitates_flags_takes_no_lock_that_lasts
);
