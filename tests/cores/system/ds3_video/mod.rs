//! The DS3 video codec.

mod dac;
pub mod ends;
mod genlock;
mod picture;
mod proofs;
mod sound;
mod terminal;
mod timing;
mod xbit;
