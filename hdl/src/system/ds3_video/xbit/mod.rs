//! The X-bit channel (section 7 of the BellSouth DS3 video specification).
//!
//! It has one bit in each M-frame, and sends bytes LSB first. A packet is DLE STX, the
//! payload, its CRC-16 and DLE ETX, with every DLE in the payload and the CRC doubled.

mod crc;
mod deframer;
mod framer;
mod hold;
mod receiver;
mod sender;
mod status;

pub use deframer::XbitDeframer;
pub use framer::XbitFramer;
pub use receiver::XbitReceiver;
pub use sender::XbitSender;
pub(crate) use status::StatusSender;

const DLE: u64 = 0x10;
const STX: u64 = 0x02;
const ETX: u64 = 0x03;

/// The first byte of a loopback request.
const LOOPBACK: u64 = 0xF0;
/// The identifiers ahead of the two databases.
const CODER_UNIT: [u8; 4] = *b"CO01";
const DECODER_UNIT: [u8; 4] = *b"DE01";
