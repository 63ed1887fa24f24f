//! The test set: what a line carries, DS1s into and out of a DS3, measurements, and the cores as
//! Verilog.

mod engine;
mod inspect;
mod m13;
pub mod measure;
pub mod verilog;

pub use inspect::{Inspect, Inspection};
pub use m13::{Carried, Demux, Frame, Mux, TestPattern, Transfer, Voice};
pub(crate) use m13::{PPM, TRIBUTARIES};
pub use videotrunk_types::Pattern;

pub use crate::line::LineEngine;
