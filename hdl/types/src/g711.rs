//! Telephone speech (ITU-T G.711).

/// Samples a second.
pub const SAMPLE_RATE: u32 = 8000;
