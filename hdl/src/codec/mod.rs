//! The DS3 video codec: its multiplex (section 6 of BellSouth's DS3 video
//! specification), and the whole coder and decoder.

mod coder;
mod decoder;
mod lanes;
mod slot_demultiplexer;
mod slot_format;
mod slot_multiplexer;

pub use coder::Coder;
pub use decoder::Decoder;
pub use lanes::{LaneReceiver, LaneTransmitter};
pub use slot_demultiplexer::SlotDemultiplexer;
pub use slot_format::SlotFormat;
pub use slot_multiplexer::SlotMultiplexer;
