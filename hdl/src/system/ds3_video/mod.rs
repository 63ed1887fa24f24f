//! NTSC video and four sound channels on a DS3, after BellSouth's *Interface and Performance
//! Specifications for Digital Video Transport Service at the DS3 Rate*.

mod coder;
mod coder_core;
mod dac;
mod decoder;
mod filter;
mod genlock;
pub mod picture;
pub mod slots;
pub mod sound;
pub mod streams;
mod terminal;
pub mod xbit;

pub use coder::Coder;
pub(crate) use coder_core::CoderCore;
pub use dac::DacDriver;
pub use decoder::Decoder;
pub use genlock::Genlock;
pub use terminal::Terminal;
