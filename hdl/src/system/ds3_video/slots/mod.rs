//! The time slots that share the DS3's payload between picture and sound: section 6 of
//! BellSouth's DS3 video specification.

mod demultiplexer;
mod flag;
mod format;
mod lanes;
mod multiplexer;

pub use demultiplexer::SlotDemultiplexer;
pub use format::SlotFormat;
pub use lanes::{LaneReceiver, LaneTransmitter};
pub use multiplexer::SlotMultiplexer;
