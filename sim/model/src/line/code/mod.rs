//! Line codes. Bits are packed first bit in the MSB, and a symbol is -1, 0 or 1.

mod ami_b8zs;
mod b3zs;
mod decoder;
mod polarity;

pub use ami_b8zs::{Ds1Code, Ds1Encoder};
pub use b3zs::{B3zsDecoder, B3zsEncoder};
pub use decoder::{Decoded, Decoder};
