//! What any trunk needs: line codes, the DS1, DS2 and DS3 frames, code words and test patterns.

mod code;
mod code_word;
pub mod ds1;
pub mod ds2;
pub mod ds3;
pub(crate) mod multiplex;
pub mod prbs;

pub use code::{
    AmiDecoder, AmiEncoder, B3zsDecoder, B3zsEncoder, B8zsDecoder, B8zsEncoder, ClockSampler,
};
pub(crate) use code::{Ds1Decoder, Ds1Encoder};
pub use code_word::{CodeWordDetector, CodeWordSender};
