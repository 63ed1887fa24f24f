//! The error-correction framing of H.261 (ITU-T H.261, 5.4), for any bit pipe.
//!
//! A frame has 512 bits: S, the fill indicator, 492 bits of video, and the 18 parity bits of a
//! BCH(511,493) code. The S bits of eight frames are 00011011.

mod corrector;
mod deframer;
mod framer;

pub use deframer::BchDeframer;
pub use framer::BchFramer;

use crate::prelude::*;

constants! {
    /// Where each field of a frame starts.
    struct FrameBit {
        s_bit: Bits<9> = 0,
        fill_indicator: Bits<9> = 1,
        last_video: Bits<9> = 493,
        parity: Bits<9> = 494,
    }
}

/// The S bits, with the first as the most significant.
const ALIGNMENT: u64 = 0b0001_1011;

fn s_bit(frame: u64) -> bool {
    ALIGNMENT >> (7 - frame) & 1 == 1
}
