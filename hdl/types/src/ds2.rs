//! The DS2 (ANSI T1.107).

/// Bits a second.
pub const RATE: u64 = 6_312_000;
/// The same, for arithmetic on times.
pub const BIT_RATE: f64 = RATE as f64;
