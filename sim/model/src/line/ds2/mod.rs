//! The DS2 M-frame (ANSI T1.107): four subframes of six blocks of 49 bits.

mod deframer;
mod hunter;
mod m12;
mod pace;

pub use deframer::Counts;
pub use m12::M12Demultiplexer;

/// DS1s in a DS2, which is also the number of subframes.
pub const DS1S: usize = 4;

const BLOCK_BITS: usize = 49;
const SUBFRAME_BLOCKS: usize = 6;
const BLOCKS: usize = DS1S * SUBFRAME_BLOCKS;
const SUBFRAME_BITS: usize = SUBFRAME_BLOCKS * BLOCK_BITS;

/// The clocks in which the bits of a chunk come.
#[derive(Clone, Copy)]
pub(super) enum Clocks<'a> {
    /// One in each clock from this.
    From(i64),
    Listed(&'a [i64]),
}

impl Clocks<'_> {
    #[inline]
    fn of(self, bit: usize) -> i64 {
        match self {
            Self::From(start) => start + bit as i64,
            Self::Listed(clocks) => clocks[bit],
        }
    }
}
