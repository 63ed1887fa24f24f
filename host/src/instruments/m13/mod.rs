//! DS1s into a DS3 and out of it, and DS0s out of a DS1.

mod demux;
mod ds0;
mod mux;
mod pattern;
mod source;

use std::fmt;

pub use demux::Demux;
pub use ds0::Voice;
pub use mux::{Mux, PPM};
pub use pattern::{Frame, TestPattern};
use serde::Serialize;

use crate::files::Outputs;
use crate::line::Reading;
use crate::{Error, Log, Result};

/// DS1s in a DS3.
pub const TRIBUTARIES: usize = videotrunk_model::line::ds3::DS1S;

fn check_numbers(tributaries: &[usize]) -> Result<()> {
    match tributaries
        .iter()
        .find(|number| !(1..=TRIBUTARIES).contains(number))
    {
        Some(number) => Err(Error::Usage(format!(
            "a tributary is a number from 1 to {TRIBUTARIES}, not {number}"
        ))),
        None => Ok(()),
    }
}

/// One DS1 that went into a DS3 or came out of it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Carried {
    /// Its place, from 1.
    pub tributary: usize,
    /// Its file, or the name of its pattern.
    pub file: String,
    /// Its length.
    pub bits: u64,
}

/// What a [`Mux`] or a [`Demux`] did. `--json` prints it with these names.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Transfer {
    /// The length of the DS3, or of the DS1 that DS0s were taken from.
    pub line_bits: u64,
    /// The DS1s that have a file.
    pub tributaries: Vec<Carried>,
    /// The DS0s that have one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ds0s: Vec<Voice>,
    /// How the input was read, if it could have been read in more than one way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// The files that were written.
    pub outputs: Vec<String>,
    /// What was wrong with the input.
    pub warnings: Vec<String>,
    #[serde(skip)]
    bit_rate: f64,
}

impl Transfer {
    fn commit(
        line_bits: u64,
        tributaries: Vec<Carried>,
        outputs: Outputs,
        log: &Log,
    ) -> Result<Self> {
        Ok(Self {
            line_bits,
            tributaries,
            ds0s: Vec::new(),
            reading: None,
            bit_rate: videotrunk_types::ds3::BIT_RATE,
            outputs: outputs.commit()?,
            warnings: log.messages().warnings.clone(),
        })
    }
}

impl fmt::Display for Transfer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let seconds = self.line_bits as f64 / self.bit_rate;
        writeln!(out, "line     {} bits ({seconds:.3} s)", self.line_bits)?;
        for ds1 in &self.tributaries {
            let (number, bits, file) = (ds1.tributary, ds1.bits, &ds1.file);
            writeln!(out, "DS1 {number:<4} {bits} bits, {file}")?;
        }
        for ds0 in &self.ds0s {
            let (number, samples, file) = (ds0.ds0, ds0.samples, &ds0.file);
            writeln!(out, "DS0 {number:<4} {samples} samples, {file}")?;
        }
        writeln!(out, "wrote    {}", self.outputs.join(", "))
    }
}
