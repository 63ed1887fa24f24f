//! Limits on what a file may ask for. Each is far above anything ordinary.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use crate::{Error, Result};

/// A range that some property of a file must lie in.
pub struct Limit<T> {
    what: &'static str,
    range: RangeInclusive<T>,
}

pub const PICTURE_SIDE: Limit<u64> = Limit::new("a picture's width and height", 1..=8192);
pub const FRAME_RATE: Limit<f64> = Limit::new("frames a second", 0.01..=1000.0);
pub const Y4M_HEADER: Limit<u64> = Limit::new("the length of a y4m header in bytes", 0..=65_536);
pub const WAV_HEADER: Limit<u64> = Limit::new("the length of a WAV header in bytes", 0..=64 << 20);
pub const CHANNELS: Limit<u64> = Limit::new("sound channels", 1..=64);
pub const SAMPLE_RATE: Limit<u64> = Limit::new("sound samples a second", 1000..=768_000);
pub const METADATA: Limit<u64> = Limit::new("the size of metadata in bytes", 0..=1 << 30);
pub const CSV: Limit<u64> = Limit::new("the size of a CSV file in bytes", 0..=64 << 20);
pub const TEXT_ITEM: Limit<u64> = Limit::new(
    "the size of a row, or of a VCD's command, in bytes",
    0..=1 << 20,
);
pub const VCD_SIGNALS: Limit<u64> = Limit::new("the signals that a VCD declares", 0..=1 << 20);
pub const SILENCE: Limit<u64> = Limit::new(
    "a capture's bit periods with no clock and no pulse",
    0..=1 << 28,
);
pub const SIGROK_SAMPLES: Limit<u64> = Limit::new(
    "the unpacked size of a sigrok session in bytes",
    0..=16 << 30,
);
pub const SIGROK_METADATA: Limit<u64> = Limit::new(
    "the size of a sigrok session's metadata in bytes",
    0..=1 << 20,
);
pub const SIGROK_IN_A_PIPE: Limit<u64> = Limit::new(
    "the size of a sigrok session in a pipe in bytes",
    0..=256 << 20,
);
pub const SIGROK_UNIT: Limit<u64> = Limit::new("the bytes in a sample of a sigrok session", 1..=8);

impl<T: PartialOrd + Display + Copy> Limit<T> {
    const fn new(what: &'static str, range: RangeInclusive<T>) -> Self {
        Self { what, range }
    }

    pub fn most(&self) -> T {
        *self.range.end()
    }

    /// Gives `value` back, or a refusal that names the limit.
    pub fn check(&self, value: T, path: &Path) -> Result<T> {
        if self.range.contains(&value) {
            return Ok(value);
        }
        let (what, least, most) = (self.what, self.range.start(), self.most());
        Err(Error::input(
            path,
            format!("the limit on {what} is {least} to {most}, and this has {value}"),
        ))
    }
}
