//! Line codes. Bits are packed first bit in the MSB, and a symbol is -1, 0 or 1.

mod b3zs;

pub use b3zs::{B3zsDecoder, B3zsEncoder};
