//! The level of a sound channel.

use serde::Serialize;

const FULL_SCALE: f64 = 32_768.0;

/// Against a full-scale sine for the RMS. `None` is silence.
#[derive(Serialize)]
pub(super) struct Level {
    rms_dbfs: Option<f64>,
    peak_dbfs: Option<f64>,
}

impl Level {
    pub fn text(&self) -> String {
        match self.rms_dbfs.zip(self.peak_dbfs) {
            Some((rms, peak)) => format!("{rms:.1} dBFS, peak {peak:.1}"),
            None => "silent".into(),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Meter {
    samples: u64,
    squares: f64,
    peak: u16,
}

impl Meter {
    pub fn push(&mut self, sample: i16) {
        self.samples += 1;
        self.squares += f64::from(sample).powi(2);
        self.peak = self.peak.max(sample.unsigned_abs());
    }

    pub fn level(&self) -> Level {
        let decibels =
            |amplitude: f64| (amplitude > 0.0).then(|| 20.0 * (amplitude / FULL_SCALE).log10());
        Level {
            rms_dbfs: decibels((2.0 * self.squares / self.samples.max(1) as f64).sqrt()),
            peak_dbfs: decibels(self.peak.into()),
        }
    }
}
