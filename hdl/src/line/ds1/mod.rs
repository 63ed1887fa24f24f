//! The DS1 frame (ANSI T1.107 and T1.403): an F bit and 24 octets, 8000 times a second.
//!
//! Frames count from 0 here. In ESF the F bits of frames 3, 7, .. hold 001011, those of
//! frames 1, 5, .. the CRC-6 of the multiframe before, and the others the data link.

mod alarms;
mod deframer;
mod esf_framer;
mod framer;
mod hunter;
mod loop_code;
mod multiframe;

pub(crate) use alarms::AisWatch;
pub use deframer::Ds1Deframer;
pub use esf_framer::EsfFramer;
pub use framer::Ds1Framer;
pub use loop_code::LoopCodeDetector;

/// The framing bits, with the first as the most significant.
const ESF_PATTERN: u64 = 0b00_1011;
pub(crate) const SF_PATTERN: u64 = 0b1000_1101_1100;
