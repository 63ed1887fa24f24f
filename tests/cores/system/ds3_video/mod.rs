//! The DS3 video codec.

mod ends;
mod picture;
mod proofs;
mod sound;
mod terminal;
mod timing;
mod xbit;
