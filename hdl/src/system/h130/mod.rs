//! The videoconference frame for 1544 kbit/s (ITU-T H.130, section 2), carrying H.261.
//!
//! TS1 is speech, and TS2 of the odd frames is the codec-to-codec channel. TS2 of the even frames,
//! TS16 and TS17 are video or data, and the rest is video. Sixteen frames make a multiframe, and
//! eight of those a supermultiframe. Neither is tied to the twelve frames of the F bits.

mod alaw;
mod aligner;
mod demultiplexer;
mod frame;
mod hunter;
mod layout;
mod multiplexer;
mod receiver;
mod scrambler;
mod transmitter;
mod voter;

pub use alaw::{AlawCompressor, AlawExpander};
pub use receiver::H130Receiver;
pub use scrambler::H130Scrambler;
pub use transmitter::H130Transmitter;

/// Both alignment words of bit 8, with the first bit as the most significant.
const ALIGNMENT: u64 = 0b111_0010;

/// Bit 8 of TS2, by the frame's number over two. The last, which is undefined, is sent as 1.
fn alignment_bit(octet: u64) -> bool {
    let place = if octet % 8 == 7 { octet / 8 } else { octet % 8 };
    (ALIGNMENT << 1 | 1) >> (7 - place) & 1 == 1
}
