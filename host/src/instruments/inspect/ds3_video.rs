//! The time slots and the sound of a DS3 that carries video, as the compiled decoder finds them.

use serde::Serialize;
use videotrunk_sim::cores::Decoder;
use videotrunk_types::Alarm;
use videotrunk_types::ds3::BIT_RATE;

use super::{Inspection, Section};
use crate::line::Alarms;

const CHANNELS: usize = 4;
const FULL_SCALE: f64 = 32_768.0;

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

/// Against a full-scale sine for the RMS. `None` is silence.
#[derive(Serialize)]
struct Level {
    rms_dbfs: Option<f64>,
    peak_dbfs: Option<f64>,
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
        let levels = self.channels.iter().zip(1..).map(|(level, number)| {
            match level.rms_dbfs.zip(level.peak_dbfs) {
                Some((rms, peak)) => format!("channel {number}: {rms:.1} dBFS, peak {peak:.1}"),
                None => format!("channel {number}: silent"),
            }
        });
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
    squares: [f64; CHANNELS],
    peaks: [u16; CHANNELS],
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
            squares: [0.0; CHANNELS],
            peaks: [0; CHANNELS],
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
            for channel in 0..CHANNELS {
                let sample = (core.sound() >> (16 * channel)) as i16;
                self.squares[channel] += f64::from(sample).powi(2);
                self.peaks[channel] = self.peaks[channel].max(sample.unsigned_abs());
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
        let decibels =
            |amplitude: f64| (amplitude > 0.0).then(|| 20.0 * (amplitude / FULL_SCALE).log10());
        let level = |channel: usize| Level {
            rms_dbfs: decibels(
                (2.0 * self.squares[channel] / self.sound.samples.max(1) as f64).sqrt(),
            ),
            peak_dbfs: decibels(self.peaks[channel].into()),
        };
        self.sound.channels = (0..CHANNELS).map(level).collect();
        report.add_alarms(self.alarms.events());
        report.add(self.slots);
        report.add(self.sound);
    }
}
