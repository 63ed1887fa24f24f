//! Measurements: of one video against another, of the DS3 video codec, and of a pulse.

mod codec;
mod psnr;
mod pulse;
mod scope_csv;
mod sine;
mod sound;
mod time_base;
mod video;

use std::fmt;

pub use codec::codec;
pub use psnr::{Comparison, psnr};
pub use pulse::Pulse;
pub use scope_csv::Hints;
use serde::Serialize;

/// One figure, beside its limits if the specification gives any.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// Its name, for scripts.
    pub name: String,
    #[serde(skip)]
    label: String,
    /// What was measured.
    pub value: f64,
    /// The unit of the value and of its limits.
    pub unit: &'static str,
    /// Its lower limit.
    pub least: Option<f64>,
    /// Its upper limit.
    pub most: Option<f64>,
    /// Whether it is within its limits, or `None` if it has none.
    pub pass: Option<bool>,
}

impl Reading {
    fn new(
        name: impl Into<String>,
        label: impl Into<String>,
        value: f64,
        unit: &'static str,
    ) -> Self {
        Self {
            name: name.into(),
            label: label.into(),
            value,
            unit,
            least: None,
            most: None,
            pass: None,
        }
    }

    fn limits(self, least: f64, most: Option<f64>) -> Self {
        let pass = self.value >= least && most.is_none_or(|most| self.value <= most);
        Self {
            least: Some(least),
            most,
            pass: Some(pass),
            ..self
        }
    }
}

/// What an instrument found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Readings {
    /// Whether every reading is within its limits.
    pub pass: bool,
    /// Each figure.
    pub readings: Vec<Reading>,
}

impl Readings {
    fn new(readings: Vec<Reading>) -> Self {
        Self {
            pass: readings.iter().all(|reading| reading.pass != Some(false)),
            readings,
        }
    }
}

impl fmt::Display for Readings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for reading in &self.readings {
            let limit = match (reading.least, reading.most) {
                (Some(least), Some(most)) => format!("{least} to {most}"),
                (Some(least), None) => format!("at least {least}"),
                _ => String::new(),
            };
            let verdict = reading
                .pass
                .map_or("", |pass| if pass { "pass" } else { "FAIL" });
            let (label, value, unit) = (&reading.label, reading.value, reading.unit);
            let row = format!("{label:<36} {value:>8.3} {unit:<8} {limit:<14} {verdict}");
            writeln!(out, "{}", row.trim_end())?;
        }
        Ok(())
    }
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}
