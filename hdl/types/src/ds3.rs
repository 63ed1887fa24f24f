//! The DS3 (ANSI T1.107).

/// Bits a second.
pub const RATE: u64 = 44_736_000;
/// The same, for arithmetic on times.
pub const BIT_RATE: f64 = RATE as f64;
/// Bits in an M-frame.
pub const FRAME_BITS: usize = 4760;
/// Tributaries, which is also the number of subframes.
pub const TRIBUTARIES: usize = 7;
