//! The DS2 M-frame (ANSI T1.107): four subframes of six blocks of 49 bits.

mod deframer;
mod hunter;
mod m12;

pub use deframer::Counts;
pub use m12::M12Demultiplexer;

/// DS1s in a DS2, which is also the number of subframes.
pub const DS1S: usize = 4;

const BLOCK_BITS: usize = 49;
const SUBFRAME_BLOCKS: usize = 6;
const BLOCKS: usize = DS1S * SUBFRAME_BLOCKS;
