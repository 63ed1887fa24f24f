//! AXI4-Stream forms (ARM IHI 0051) of the cores that people join to other IP.
//!
//! Each wraps the plain cores and has their one clock. A line cannot wait, so a queue takes up the
//! gaps of a source and the stalls of a sink, and an output says when one was too long.

mod coder;
mod decoder;
mod ds1;
mod ds3;
mod payload;
mod ts_demultiplexer;
mod ts_multiplexer;

pub use coder::AxisCoder;
pub use decoder::AxisDecoder;
pub use ds1::AxisDs1Port;
pub use ds3::AxisDs3Port;
pub use ts_demultiplexer::AxisTsDemultiplexer;
pub use ts_multiplexer::AxisTsMultiplexer;
