//! The H.222.0 transport stream of AVC-695, a 5 Mbit/s conferencing multiplex, with
//! the repairs in `docs/transport-stream.md`.
//!
//! The clock is the 27 MHz system clock. The four streams are numbered video, sound,
//! control and data, and each has that bit of a port that covers them all.

mod clock;
mod control;
mod crc;
mod demultiplexer;
mod depacketiser;
mod multiplexer;
mod packetiser;
mod sections;
mod sync;
mod tables;

pub use demultiplexer::TsDemultiplexer;
pub use multiplexer::TsMultiplexer;

const SYNC_BYTE: u64 = 0x47;
const LAST_BYTE: u64 = 187;
const NULL_PID: u64 = 0x1FFF;
const SYSTEM_CLOCK_HZ: u64 = 27_000_000;

/// The stream types, and the descriptor tags that tell the private streams apart.
const H262_VIDEO: u64 = 0x02;
const MPEG_AUDIO: u64 = 0x03;
const PRIVATE_PES: u64 = 0x06;
const AUDIO_TAG: u64 = 0x65;
const DATA_TAG: u64 = 0x66;
const CONTROL_TAG: u64 = 0x67;
