//! The time slots and the sound of a DS3 that carries video.

use serde::Serialize;
use videotrunk_model::system::ds3_video::monitor::Event;
use videotrunk_types::Alarm;
use videotrunk_types::ds3::BIT_RATE;

use super::level::{Level, Meter};
use super::{Inspection, Section};
use crate::line::Alarms;

const CHANNELS: usize = 4;

#[derive(Default, Serialize)]
struct Slots {
    sof: u64,
    sync: u64,
    video: u64,
    vidaux: u64,
    corrected_flags: u64,
    missed_flags: u64,
}

impl Section for Slots {
    const KEY: &str = "time_slots";
    const LABEL: &str = "slots";

    fn lines(&self) -> Vec<String> {
        let (sof, sync, video, vidaux) = (self.sof, self.sync, self.video, self.vidaux);
        let (corrected, missed) = (self.corrected_flags, self.missed_flags);
        vec![
            format!("SOF {sof}, SYNC {sync}, VIDEO {video}, VIDAUX {vidaux}"),
            format!("flags corrected {corrected}, missed {missed}"),
        ]
    }
}

#[derive(Default, Serialize)]
struct Sound {
    /// Of each channel, while its DS1 was in frame.
    samples: u64,
    crc_errors: u64,
    parity_errors: u64,
    channels: Vec<Level>,
}

impl Section for Sound {
    const KEY: &str = "sound";
    const LABEL: &str = "sound";

    fn lines(&self) -> Vec<String> {
        let levels = self.channels.iter().zip(1..);
        let levels = levels.map(|(level, number)| format!("channel {number}: {}", level.text()));
        let counts = format!(
            "{} samples; errors: CRC {}, parity {}",
            self.samples, self.crc_errors, self.parity_errors
        );
        [counts].into_iter().chain(levels).collect()
    }
}

pub(super) struct Ds3Video {
    slots_locked: bool,
    sound_in_frame: bool,
    slots: Slots,
    sound: Sound,
    meters: [Meter; CHANNELS],
    alarms: Alarms<2>,
    /// Slots that came while in lock.
    locked_slots: u64,
}

impl Default for Ds3Video {
    fn default() -> Self {
        Self {
            slots_locked: false,
            sound_in_frame: false,
            slots: Slots::default(),
            sound: Sound::default(),
            meters: Default::default(),
            alarms: Alarms::new([Alarm::SlotLoss, Alarm::SoundOof], BIT_RATE),
            locked_slots: 0,
        }
    }
}

impl Ds3Video {
    /// Takes what a decoder shows with the bit at `position`.
    pub fn push(&mut self, position: u64, event: Event) {
        match event {
            Event::SoundFrame(in_frame) => self.sound_in_frame = in_frame,
            Event::CrcError => self.sound.crc_errors += 1,
            Event::ParityError => self.sound.parity_errors += 1,
            Event::Slot {
                format,
                is_corrected,
                is_missed,
                is_locked,
            } => {
                let slots = &mut self.slots;
                self.slots_locked = is_locked;
                slots.corrected_flags += u64::from(is_locked && is_corrected);
                slots.missed_flags += u64::from(is_locked && is_missed);
                if is_locked && !is_missed {
                    self.locked_slots += 1;
                    *[
                        &mut slots.sof,
                        &mut slots.sync,
                        &mut slots.video,
                        &mut slots.vidaux,
                    ][format as usize] += 1;
                }
                self.watch(position);
            }
            Event::Sound(samples) => {
                if self.sound_in_frame {
                    self.sound.samples += 1;
                    for (meter, sample) in self.meters.iter_mut().zip(samples) {
                        meter.push(sample);
                    }
                }
                self.watch(position);
            }
        }
    }

    fn watch(&mut self, position: u64) {
        let lost = [
            self.locked_slots > 0 && !self.slots_locked,
            self.sound.samples > 0 && !self.sound_in_frame,
        ];
        self.alarms.set(lost, position + 1);
    }

    /// Other payloads hold a few flags by chance, but miss far more.
    pub fn is_present(&self) -> bool {
        self.locked_slots > self.slots.missed_flags.max(8)
    }

    pub fn report(mut self, report: &mut Inspection) {
        self.sound.channels = self.meters.iter().map(Meter::level).collect();
        report.add_alarms(self.alarms.events());
        report.add(self.slots);
        report.add(self.sound);
    }
}
