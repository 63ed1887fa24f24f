//! What the front end for an ordinary camera takes and gives.

use crate::ntsc::SAMPLE_RATE;

/// The front end's `ratio` for an ADC that takes this many samples a second.
pub const fn ratio(adc_rate: f64) -> u32 {
    (SAMPLE_RATE / adc_rate * (1_u32 << 31) as f64) as u32
}

/// A 4fsc sample on the coder's levels, and its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pel {
    pub level: u16,
    /// From 1.
    pub line: u16,
    pub pel: u16,
    /// The levels and the timing have settled, and the fields are in step.
    pub locked: bool,
}
