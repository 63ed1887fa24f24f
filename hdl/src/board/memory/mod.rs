//! An SDRAM, and the blocks that share it. All but the far sides of the FIFOs run on its clock,
//! which never stops.

mod controller;
mod field_store;
mod fifos;
mod port;
mod tester;

pub use controller::{SdramController, SdramPins};
pub(crate) use field_store::SdramStore;
pub(crate) use fifos::{Prefetcher, Spooler};
pub(crate) use port::{Junction, Requester};
pub use port::{MemoryIn, MemoryOut};
pub(crate) use tester::MemoryTester;

/// Where each part of the 2^21 words starts.
pub(crate) mod map {
    use videotrunk_registers::datagram::{RING_WORDS, SMALL_RING_WORDS};

    /// The output rings come first, so that a direction's number picks its own.
    pub const SEND_OUTPUT: u32 = 0;
    pub const RECEIVE_OUTPUT: u32 = RING_WORDS;
    pub const SEND_INPUT: u32 = 2 * RING_WORDS;
    pub const RECEIVE_INPUT: u32 = 3 * RING_WORDS;
    pub const FIELD_STORE: u32 = RECEIVE_INPUT + SMALL_RING_WORDS;
    pub const TEST: u32 = FIELD_STORE + (1 << 17);
}
