//! Crossings between unrelated clocks. Only a board's edge needs them.
//!
//! In each, `source_clock` belongs to the inputs and `clock` to the outputs.

mod counter;
mod fifo;
mod queue;
mod synchroniser;

pub use counter::{CountCrossing, PulseCounter};
pub use fifo::{AsyncFifo, ElasticStore, SampleCrossing};
pub(crate) use queue::AsyncQueue;
pub use synchroniser::{PulseCrossing, Synchroniser};
