//! A videophone's frame on one or two channels, as proposed in 1988 for the draft of ITU-T H.221.
//!
//! A frame has 80 octets, drawn as rows. Bit 8 of the first 16 is the frame alignment signal (FAS)
//! and the bit-rate allocation signal (BAS). An even and an odd frame make a sub-multiframe, and
//! sixteen frames a multiframe. The BAS codes are the proposal's, and not those of H.320.

mod aligner;
mod allocation;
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
mod skew;
mod transmitter;

pub use deframer::H221Deframer;
pub use framer::H221Framer;
pub use receiver::H221Receiver;
pub use transmitter::H221Transmitter;

use crate::prelude::*;

constants! {
    /// Places in a frame. Row n has bit n + 1 of the service channel.
    struct Frame {
        /// The column of the service channel, and the row of each of its fields.
        bit_8: Bits<3> = 7,
        multiframe_bit: Bits<7> = 0,
        /// In an odd frame it is 1, so that the frame word cannot be there.
        bit_2: Bits<7> = 1,
        fas_ends: Bits<7> = 7,
        bas_starts: Bits<7> = 8,
        bas_ends: Bits<7> = 15,
        control_starts: Bits<7> = 16,
        control_ended: Bits<7> = 32,
        last_row: Bits<7> = 79,
    }

    /// Bit 1 of each frame of a multiframe, as a word with frame 0 on top.
    struct MultiframeBit {
        n1: usize = 15,
        n2: usize = 13,
        n3: usize = 11,
        n4: usize = 9,
        l1: usize = 5,
        l2: usize = 3,
        l3: usize = 2,
        tea: usize = 1,
        /// The frames that end the alignment word, and the multiframe.
        word_ends: Bits<4> = 11,
        last_frame: Bits<4> = 15,
    }
}

/// Bits 2 to 8 of the service channel in an even frame.
const FRAME_WORD: u64 = 0b001_1011;
/// Bit 1 in the odd frames from 1 to 11, in a word that has frame 0 as its top bit.
const MULTIFRAME_WORD: u64 = 0b0000_0100_0101;
/// The allocation that carries nothing. Registers hold their difference from it, to start there.
const NEUTRAL: u64 = 0b000_01110;
