//! What any trunk needs: line codes, frames, multiplexes and test patterns.

pub mod bits;
pub mod c_bit;
pub mod code;
pub mod code_word;
pub mod ds1;
pub mod ds2;
pub mod ds3;
pub(crate) mod history;
pub mod multiplex;
mod persistence;
pub mod prbs;

#[doc(hidden)]
pub use code::*;
