//! The instruments of `videotrunk measure`.

pub(crate) mod codec;
pub(crate) mod psnr;
pub mod pulse;
mod scope_csv;
mod sound;
mod video;

use std::fmt;

use serde::Serialize;

/// One figure, beside its limits if the specification gives any.
#[derive(Clone, Debug, Serialize)]
struct Reading {
    /// For scripts.
    name: String,
    #[serde(skip)]
    label: String,
    value: f64,
    unit: &'static str,
    least: Option<f64>,
    most: Option<f64>,
    /// `None` if it has no limit.
    pass: Option<bool>,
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
pub struct Readings {
    /// Whether every reading is within its limits.
    pub pass: bool,
    readings: Vec<Reading>,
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
        self.readings.iter().try_for_each(
            |Reading {
                 label,
                 value,
                 unit,
                 least,
                 most,
                 pass,
                 ..
             }| {
                let limit = match (least, most) {
                    (Some(least), Some(most)) => format!("{least} to {most}"),
                    (Some(least), None) => format!("at least {least}"),
                    _ => String::new(),
                };
                let verdict = pass.map_or("", |pass| if pass { "pass" } else { "FAIL" });
                writeln!(
                    out,
                    "{}",
                    format!("{label:<36} {value:>8.3} {unit:<8} {limit:<14} {verdict}").trim_end()
                )
            },
        )
    }
}

/// A sine wave on a constant, fitted to samples by least squares.
struct Fit {
    amplitude: f64,
    /// In radians, at sample 0.
    phase: f64,
    /// The RMS of what is left.
    residue: f64,
}

impl Fit {
    /// `cycles` is the frequency, in cycles a sample.
    fn of(samples: &[f64], cycles: f64) -> Self {
        let centred = |values: Vec<f64>| {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values
                .into_iter()
                .map(|value| value - mean)
                .collect::<Vec<_>>()
        };
        let wave = |shape: fn(f64) -> f64| {
            centred(
                (0..samples.len())
                    .map(|n| shape(std::f64::consts::TAU * cycles * n as f64))
                    .collect(),
            )
        };
        let (x, c, s) = (centred(samples.to_vec()), wave(f64::cos), wave(f64::sin));
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (cc, ss, cs, xc, xs) = (
            dot(&c, &c),
            dot(&s, &s),
            dot(&c, &s),
            dot(&x, &c),
            dot(&x, &s),
        );
        let (a, b) = (
            (xc * ss - xs * cs) / (cc * ss - cs * cs),
            (xs * cc - xc * cs) / (cc * ss - cs * cs),
        );
        let residue = ((dot(&x, &x) - a * xc - b * xs).max(0.0) / x.len() as f64).sqrt();
        Self {
            amplitude: a.hypot(b),
            phase: (-b).atan2(a),
            residue,
        }
    }
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}
