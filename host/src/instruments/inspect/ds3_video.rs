//! The time slots and the sound of a DS3 that carries video, as the compiled decoder finds them.

use serde::Serialize;
use videotrunk_sim::cores::Decoder;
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
    core: Box<Decoder>,
    position: u64,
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
            core: Box::default(),
            position: 0,
            slots: Slots::default(),
            sound: Sound::default(),
            meters: Default::default(),
            alarms: Alarms::new([Alarm::SlotLoss, Alarm::SoundOof], BIT_RATE),
            locked_slots: 0,
        }
    }
}

impl Ds3Video {
    pub fn push(&mut self, bits: &[bool]) {
        self.core.nrz = true;
        for &bit in bits {
            self.core.pos = bit;
            self.core.tick();
            self.position += 1;
            let core = &*self.core;
            self.sound.crc_errors += u64::from(core.sound_crc_error());
            self.sound.parity_errors += u64::from(core.sound_parity_error());
            if core.slot_start() | core.sound_valid() {
                self.observe();
            }
        }
    }

    fn observe(&mut self) {
        let (core, slots) = (&*self.core, &mut self.slots);
        if core.slot_start() && core.slots_locked() {
            slots.corrected_flags += u64::from(core.flag_corrected());
            if core.flag_missed() {
                slots.missed_flags += 1;
            } else {
                self.locked_slots += 1;
                *[
                    &mut slots.sof,
                    &mut slots.sync,
                    &mut slots.video,
                    &mut slots.vidaux,
                ][usize::from(core.slot_format())] += 1;
            }
        }
        if core.sound_valid() && core.ds1_in_frame() {
            self.sound.samples += 1;
            for (channel, meter) in self.meters.iter_mut().enumerate() {
                meter.push((core.sound() >> (16 * channel)) as i16);
            }
        }
        let lost = [
            self.locked_slots > 0 && !core.slots_locked(),
            self.sound.samples > 0 && !core.ds1_in_frame(),
        ];
        self.alarms.set(lost, self.position);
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
