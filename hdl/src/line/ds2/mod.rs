//! The DS2 M-frame (ANSI T1.107): four subframes of six blocks of 49 bits.
//!
//! A subframe's overhead bits are M, C1, F = 0, C2, C3 and F = 1. The four M bits are
//! 0, 1, 1 and X. The second and fourth tributaries are inverted.

mod deframer;
mod framer;
mod hunter;
mod m12;

pub(crate) use deframer::M12Deframer;
pub use m12::{M12Demultiplexer, M12Multiplexer};

use crate::prelude::*;

type Position = crate::line::multiplex::FramePosition<3, 5>;

constants! {
    /// The block that each overhead bit starts. The other three start with a C bit.
    struct Overhead {
        m_block: Bits<3> = 0,
        f0_block: Bits<3> = 2,
        f1_block: Bits<3> = 5,
        /// The subframes whose M bits are 0 and X.
        m0_subframe: Bits<3> = 0,
        x_subframe: Bits<3> = 3,
    }
}
