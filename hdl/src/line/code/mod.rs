//! Bipolar line codes. A symbol is a pulse on `pos`, a pulse on `neg`, or neither.

mod ami;
mod b3zs;
mod b8zs;
mod rails;
mod receiver;
mod sampler;
mod selectable;

pub use ami::{AmiDecoder, AmiEncoder};
pub use b3zs::{B3zsDecoder, B3zsEncoder};
pub use b8zs::{B8zsDecoder, B8zsEncoder};
pub use sampler::ClockSampler;
pub(crate) use selectable::{Ds1Decoder, Ds1Encoder};
