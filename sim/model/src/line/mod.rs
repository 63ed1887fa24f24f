//! What any trunk needs: line codes, frames, multiplexes and test patterns.

pub mod c_bit;
pub mod code;
pub mod ds1;
pub mod ds3;
pub mod multiplex;
pub mod prbs;

#[doc(hidden)]
pub use code::*;
