//! C-bit parity (ANSI T1.107). Every DS2 is stuffed in every M-frame, which frees the C bits.
//!
//! C11 is 1, C13 is the FEAC channel, C31 to C33 repeat the parity from end to end, C41 to C43
//! report far-end block errors (FEBE), and C51 to C53 are a data link. The others are 1.

mod deframer;
mod framer;
mod m13;
mod mode;

pub use deframer::CbitDeframer;
pub use m13::{CbitDemultiplexer, CbitMultiplexer};

use crate::prelude::*;

constants! {
    /// Places among the 56 overhead bits of an M-frame. A subframe has eight.
    struct Overhead {
        c11: Bits<6> = 2,
        c13: Bits<6> = 6,
        p1: Bits<6> = 16,
        c33: Bits<6> = 22,
        c43: Bits<6> = 30,
        parity_subframe: Bits<3> = 2,
        febe_subframe: Bits<3> = 3,
        link_subframe: Bits<3> = 4,
    }
}
