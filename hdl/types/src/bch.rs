//! The error-correction framing of H.261 (ITU-T H.261, 5.4).

/// Bits in a frame: S, the fill indicator, the video and the parity.
pub const FRAME_BITS: usize = 512;
/// Bits of video in a frame.
pub const VIDEO_BITS: usize = 492;
/// A deframer locks within this many bits, so a stream should start after as many of fill.
pub const LOCK_BITS: usize = 32 * FRAME_BITS;
