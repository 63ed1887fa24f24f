//! The H.222.0 transport stream of AVC-695, a 5 Mbit/s conferencing multiplex, with
//! the repairs in `docs/transport-stream.md`.
//!
//! The clock is the 27 MHz system clock. The four streams are numbered video, sound,
//! control and data, and each has that bit of a port that covers them all.

mod clock;
mod continuity;
mod control;
mod crc;
mod demultiplexer;
mod depacketiser;
mod multiplexer;
mod packet_reader;
mod packet_writer;
mod packetiser;
mod pes_header;
mod program;
mod scheduler;
mod sections;
mod sync;
mod syntax;
mod tables;

pub use demultiplexer::H222Demultiplexer;
pub use multiplexer::H222Multiplexer;
