//! The DS3 M-frame (ANSI T1.107): seven subframes of eight blocks of 85 bits.
//!
//! A subframe's overhead bits are its lead, F = 1, C1, F = 0, C2, F = 0, C3 and F = 1.
//! The seven leads are X1, X2, P1, P2, 0, 1 and 0.

mod aligner;
mod announcer;
mod c_bit;
mod deframer;
mod framer;
mod hunter;
mod m12_stages;
mod m13;
mod m23;
mod monitor;
mod pattern;
mod position;

pub(crate) use announcer::M23Announcer;
pub use c_bit::{CbitDeframer, CbitDemultiplexer, CbitMultiplexer};
pub use deframer::M23Deframer;
pub use framer::M23Framer;
pub use m13::{M13Demultiplexer, M13Multiplexer};
pub use m23::{M23Demultiplexer, M23Multiplexer};
pub use monitor::Ds3Monitor;
pub(crate) use position::Position;
