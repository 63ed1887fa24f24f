//! The host's side of the datagram protocol, and a stand-in for a board's.
//!
//! Nothing here has a socket or reads a clock, so the same code runs against a real board and, in
//! simulated time, against the gateware's RTL. It is a part of `videotrunk`, with no interface of
//! its own to keep.

mod damage;
mod datagram;
mod stand_in;
mod window;
pub mod words;

pub use damage::Damage;
pub use datagram::{Answer, Direction, Envelope, LONGEST_DATAGRAM, Request};
pub use stand_in::StandIn;
pub use window::{Failure, Window};
