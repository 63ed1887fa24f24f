//! Line codes. Bits are packed first bit in the MSB, and a symbol is -1, 0 or 1.

mod b3zs;
mod ds1;

pub use b3zs::{B3zsDecoder, B3zsEncoder};
pub use ds1::Ds1Code;
