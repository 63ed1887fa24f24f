//! The board's end of the datagram protocol, as `docs/datagram-protocol.md` lays it out. It takes
//! and gives the records of [`super::ethernet`], and keeps each stream's rings in SDRAM.

mod answer;
mod cookie;
mod counters;
mod direction;
mod fetcher;
mod lease;
mod network;
mod numbers;
mod registers;
mod request;
mod rings;
mod server;

pub use cookie::Speck;
pub(crate) use direction::{HostStreamIn, HostStreamOut};
pub(crate) use network::Network;
pub(crate) use numbers::{MarkBits, WordKinds};
