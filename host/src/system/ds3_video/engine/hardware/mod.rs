//! What the simulated and the real hardware have in common: a lead-in for the coder to lock on,
//! and frames and aligned sound from the decoder's plain streams.

mod coder;
mod decoder;

pub use coder::{CoderPort, HardwareCoder, coder_setup};
pub use decoder::{DecoderPort, HardwareDecoder, decoder_setup};

use videotrunk_sim::ds3_video::Packing;

use crate::line::LineKind;

fn packing(line: LineKind) -> Packing {
    match line {
        LineKind::Bits => Packing::Bits,
        LineKind::Symbols => Packing::Rails,
    }
}
