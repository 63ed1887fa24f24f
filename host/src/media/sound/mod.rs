//! Sound from any file, as four channels at the rate that a system wants, and its coders.

pub mod g722;
mod g726;
mod mix;
mod octave;
mod reader;
mod splicer;
#[cfg(test)]
mod tests;
pub mod wav;

pub use g726::G726;
pub use mix::{Mix, pan_keeping};
pub use octave::Octave;
pub use reader::SoundReader;
pub use splicer::{Block, Splicer};
pub use videotrunk_types::ds3_video::{SOUND_RATE, SoundSample};

pub const CHANNELS: usize = 4;

/// The samples at `SOUND_RATE` in this many NTSC frames, to the nearest.
pub fn samples_in(frames: u64) -> u64 {
    (frames * u64::from(SOUND_RATE) * 1001 + 15_000) / 30_000
}

/// Sample `n` of a sine wave whose peak is `level` times full scale.
pub fn tone(hertz: f64, level: f64, n: u64) -> i16 {
    (32_767.0 * level * (std::f64::consts::TAU * hertz * n as f64 / f64::from(SOUND_RATE)).sin())
        .round() as i16
}
