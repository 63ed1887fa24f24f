//! A videophone's frame on one or two channels, as proposed in 1988 for the draft of ITU-T H.221.
//!
//! A frame has 80 octets, drawn as rows. Bit 8 of the first 16 is the frame alignment signal (FAS)
//! and the bit-rate allocation signal (BAS). An even and an odd frame make a sub-multiframe, and
//! sixteen frames a multiframe. The BAS codes are the proposal's, and not those of H.320.

mod aligner;
mod bas;
mod crc;
mod deframer;
mod framer;
mod hunter;
mod layout;
mod monitor;
mod multiframe;
mod pacer;
mod receiver;
mod transmitter;

pub use deframer::H221Deframer;
pub use framer::H221Framer;
pub use receiver::H221Receiver;
pub use transmitter::H221Transmitter;

/// Bits 2 to 8 of the service channel in an even frame.
const FRAME_WORD: u64 = 0b001_1011;
/// Bit 1 in the odd frames from 1 to 11, in a word that has frame 0 as its top bit.
const MULTIFRAME_WORD: u64 = 0b0000_0100_0101;
/// The allocation that carries nothing. Registers hold their difference from it, to start there.
const NEUTRAL: u64 = 0b000_01110;
