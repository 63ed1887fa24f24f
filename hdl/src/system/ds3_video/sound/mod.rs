//! Four 15 kHz sound channels in a DS1, and that DS1 as 6-bit words: section 5 of
//! BellSouth's DS3 video specification, with the choices in `docs/format.md`.
//!
//! Samples are 16-bit two's complement at 32 kHz. The four of one instant travel
//! together, on a 64-bit port with channel 0 in the low bits.

mod concealment;
mod decoder;
mod encoder;
mod j41;
mod lip_sync;
mod player;
mod playout;

pub use concealment::Concealment;
pub use decoder::SoundDecoder;
pub use encoder::SoundEncoder;
pub use j41::{Compressor, Expander};
pub use lip_sync::LipSync;
pub use playout::Ds1Playout;

/// The DS1 bit that starts DS0 19, the first of the fourth channel.
const FIRST_DATA_BIT: u64 = 1 + 18 * 8;
/// The DS1 words in a VIDAUX time slot.
pub(crate) const WORDS_PER_SLOT: u64 = 24;
