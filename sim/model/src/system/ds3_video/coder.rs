//! The whole coder: time slots, their formats and the DS3 (section 6).

use std::ops::RangeInclusive;

use super::picture_coder::PictureCoder;
use super::raster::{Frame, LINE_RATE, LINES, black_frame};
use super::slot::{self, FLAG_WORDS, SOUND_WORDS};
use super::sound_coder::SoundCoder;
use super::{CoderSettings, SOUND_RATE, SlotFormat, SlotRecord, SoundSample, skew};
use crate::line::ds1;
use crate::line::ds3::{self, FRAME_GROUPS};

/// The lead-in is a black frame from this slot on.
const LEAD_IN_SLOT: usize = 275;
/// Slots after the last frame, which a decoder needs to finish it.
const TAIL_SLOTS: usize = 300;
/// The FIFO starts at this level, and rule 3 of section 6.2 keeps it there.
const FIFO_THRESHOLD: i64 = 128;

/// Turns frames and sound into the bits of a DS3, first bit in the MSB.
pub struct Coder {
    picture: PictureCoder,
    sound: SoundCoder,
    framer: ds3::Framer,
    line_bits_per_slot: f64,
    sound_words_per_slot: f64,
    slots_sent: u64,
    words_sent: u64,
    sound_words_sent: u64,
    /// The second channel's current run, a byte for each bit, and how much of it has gone.
    run: Vec<u8>,
    run_sent: usize,
    /// Groups that wait for an M-frame, after those that the scrambler still needs.
    groups: Vec<u8>,
    records: Vec<SlotRecord>,
}

impl Coder {
    pub fn new(settings: CoderSettings) -> Self {
        let scale = |ppm: f64| 1.0 + ppm * 1e-6;
        let slot_seconds = 1.0 / (LINE_RATE * scale(settings.video_ppm));
        let mut coder = Self {
            picture: PictureCoder::new(settings.block_rule),
            sound: SoundCoder::new(settings.lip_sync_steps),
            framer: ds3::Framer::default(),
            line_bits_per_slot: ds3::BIT_RATE * scale(settings.line_ppm) * slot_seconds,
            sound_words_per_slot: ds1::BIT_RATE / 6.0 * scale(settings.sound_ppm) * slot_seconds,
            slots_sent: 0,
            words_sent: 0,
            sound_words_sent: 0,
            run: Vec::new(),
            run_sent: 0,
            groups: vec![0; skew::SPAN],
            records: Vec::new(),
        };
        coder.send(&black_frame(), LEAD_IN_SLOT..=LINES);
        coder
    }

    /// Codes a frame and the sound that goes with it, and appends the M-frames that are complete.
    pub fn push(&mut self, frame: &Frame, sound: &[SoundSample], line: &mut Vec<u8>) {
        self.sound.push(sound);
        self.send(frame, 1..=LINES);
        self.drain(line);
    }

    /// Ends the line with the first 300 slots of `tail`, and silence.
    pub fn finish(mut self, tail: &Frame, line: &mut Vec<u8>) {
        self.sound.push(&vec![[0; 4]; SOUND_RATE as usize / 10]);
        self.send(tail, 1..=TAIL_SLOTS);
        self.drain(line);
    }

    /// The time slots of the frame that was pushed last.
    pub fn last_slots(&self) -> &[SlotRecord] {
        &self.records
    }

    fn send(&mut self, frame: &Frame, slots: RangeInclusive<usize>) {
        self.picture.code(frame);
        self.records.clear();
        slots.for_each(|slot| self.send_slot(slot));
    }

    /// How many whole periods of a clock with `per_slot` of them in a line have passed.
    fn elapsed(&self, per_slot: f64) -> u64 {
        (self.slots_sent as f64 * per_slot) as u64
    }

    fn send_slot(&mut self, slot: usize) {
        let read =
            self.elapsed(self.line_bits_per_slot * FRAME_GROUPS as f64 / ds3::FRAME_BITS as f64);
        let fifo_level = FIFO_THRESHOLD + self.words_sent as i64 - read as i64;
        let sound_due =
            self.elapsed(self.sound_words_per_slot) >= self.sound_words_sent + SOUND_WORDS as u64;
        let mut sound = None;
        // Section 6.2, with line 267 added from Table 4.1.
        let format = if slot == 1 {
            SlotFormat::Sof
        } else if matches!(slot, 4 | 10 | 11 | 264 | 267 | 273 | 274) || fifo_level < FIFO_THRESHOLD
        {
            SlotFormat::Sync
        } else if sound_due && let Some(words) = self.sound.take() {
            sound = Some(words);
            self.sound_words_sent += SOUND_WORDS as u64;
            SlotFormat::Vidaux
        } else {
            SlotFormat::Video
        };
        self.records.push(SlotRecord {
            format,
            fifo_level: fifo_level.clamp(0, u16::MAX.into()) as u16,
        });

        let start = self.groups.len();
        self.groups.extend(slot::flag(format));
        self.groups.extend(sound.into_iter().flatten());
        self.groups
            .extend(&self.picture.words[slot][slot::first_position(format)..]);
        let half_periods = self.elapsed(self.line_bits_per_slot / 2.0);
        self.slots_sent += 1;
        self.words_sent += format.words() as u64;
        let time_stamp = (self.elapsed(self.line_bits_per_slot / 2.0) - half_periods) % 2;
        self.groups[start + format.words() - 1] |= time_stamp as u8;

        let mut groups = &mut self.groups[start..];
        groups.iter_mut().for_each(|group| *group <<= 1);
        if matches!(slot, 22 | 285) {
            self.run.clear();
            self.run_sent = 0;
            self.picture.second_channel(slot, &mut self.run);
            groups = &mut groups[FLAG_WORDS..];
        }
        for (group, bit) in groups.iter_mut().zip(&self.run[self.run_sent..]) {
            *group |= bit;
        }
        self.run_sent = self.run.len().min(self.run_sent + groups.len());
    }

    fn drain(&mut self, line: &mut Vec<u8>) {
        let mut used = 0;
        while let Some(window) = self.groups[used..].first_chunk() {
            self.framer.frame(&skew::scramble(window), line);
            used += FRAME_GROUPS;
        }
        self.groups.drain(..used);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_video_word_is_the_flag() {
        let mut random = fastrand::Rng::with_seed(9);
        let mut frame = black_frame();
        frame.fill_with(|| [0, 511, random.u16(..512)][random.usize(..3)]);
        let mut coder = Coder::new(CoderSettings::default());
        coder.groups.clear();
        coder.send(&frame, 1..=LINES);
        let mut rest = coder.groups.as_slice();
        for record in coder.last_slots() {
            let slot = rest.split_off(..record.format.words()).unwrap();
            let video = &slot[slot.len() - (455 - slot::first_position(record.format))..];
            assert!(video.iter().all(|group| group >> 1 != 0x3F));
        }
    }

    #[test]
    fn the_budget_and_time_stamp_hold_at_the_corners_of_the_clocks() {
        for (line_ppm, video_ppm, sound_ppm) in
            [(0.0, 0.0, 0.0), (-20.0, 50.0, 50.0), (20.0, -50.0, -50.0)]
        {
            let mut settings = CoderSettings::default();
            (settings.line_ppm, settings.video_ppm, settings.sound_ppm) =
                (line_ppm, video_ppm, sound_ppm);
            let mut coder = Coder::new(settings);
            let (mut stamps, mut vidaux) = (0, 0);
            for _ in 0..20 {
                coder.groups.clear();
                coder.sound.push(&[[0; 4]; 1068]);
                coder.send(&black_frame(), 1..=LINES);
                let mut end = 0;
                for record in coder.last_slots() {
                    assert!((64..512).contains(&record.fifo_level), "{record:?}");
                    end += record.format.words();
                    stamps += usize::from(coder.groups[end - 1] >> 1 & 1);
                    vidaux += usize::from(record.format == SlotFormat::Vidaux);
                }
            }
            let half_periods = 1422.0 - stamps as f64 / (20.0 * 525.0);
            assert!(
                (half_periods - 1421.6107 * (1.0 + (line_ppm - video_ppm) * 1e-6)).abs() < 1e-3
            );
            assert_eq!(vidaux / 20, 357);
        }
    }
}
