//! Test benches for the DS3 video coder, decoder and genlock.
//!
//! They drive the cores exactly as a board's streamers do, and take and give the
//! same streams, so that a simulation and a board agree to the bit.

mod batch;
mod coder;
mod decoder;
mod feed;
mod genlock;

pub use coder::{CoderBench, CoderSetup};
pub use decoder::{DecoderBench, DecoderErrors, DecoderOutput, DecoderSetup, SoundRecord};
pub use genlock::GenlockBench;

use crate::Trace;
use std::io::Write;

/// One DS3 clock, in picoseconds.
pub const CLOCK_PERIOD: u64 = 22_353;

/// A waveform file that a bench writes.
pub type Waveform = Trace<Box<dyn Write + Send>>;

/// How a line is packed in bytes, the first bit or symbol in the top bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Bits,
    /// Two bits a symbol: the negative rail, and below it the positive.
    Rails,
}

impl Packing {
    pub fn clocks_per_byte(self) -> u32 {
        match self {
            Self::Bits => 8,
            Self::Rails => 4,
        }
    }
}
