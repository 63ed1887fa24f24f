//! Line codes. Bits are packed first bit in the MSB, and a symbol is -1, 0 or 1.

mod ami_b8zs;
mod b3zs;

pub use ami_b8zs::Ds1Code;
pub use b3zs::{B3zsDecoder, B3zsEncoder};
