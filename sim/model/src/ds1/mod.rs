//! The DS1 frame and its extended superframe (ANSI T1.107).

mod esf;
mod sf;

pub use esf::{EsfDeframer, EsfFrame, EsfFramer};
pub use sf::{find_superframe, sf_bit};

/// Bits a second.
pub const BIT_RATE: f64 = 1_544_000.0;
/// Bits in a frame: the F bit, then the DS0s, each MSB first.
pub const FRAME_BITS: usize = 193;
/// Octets in a frame.
pub const DS0S: usize = 24;
/// Frames in an extended superframe.
pub const ESF_FRAMES: usize = 24;
