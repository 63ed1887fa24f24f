//! NTSC and four sound channels on a DS3, as `docs/format.md` lays it out.
//!
//! Section and table numbers are those of BellSouth's *Interface and Performance Specifications
//! for Digital Video Transport Service at the DS3 Rate*.

mod blocks;
mod coder;
mod decoder;
mod dpcm;
mod errors;
pub mod genlock;
mod interpolate;
mod j41;
pub mod monitor;
mod picture_coder;
mod picture_decoder;
mod raster;
mod residual;
mod skew;
mod slot;
mod sound_coder;
mod sound_decoder;
pub mod xbit;

pub use coder::Coder;
pub use decoder::Decoder;
pub use videotrunk_types::ds3_video::*;
#[doc(hidden)]
pub use videotrunk_types::ntsc::*;
