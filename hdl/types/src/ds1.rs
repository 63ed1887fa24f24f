//! The DS1 (ANSI T1.107).

/// Bits a second.
pub const RATE: u64 = 1_544_000;
/// The same, for arithmetic on times.
pub const BIT_RATE: f64 = RATE as f64;
/// Bits in a frame: the F bit, then the DS0s, each MSB first.
pub const FRAME_BITS: usize = 193;
/// Octets in a frame.
pub const DS0S: usize = 24;
/// Frames in an extended superframe.
pub const ESF_FRAMES: usize = 24;
