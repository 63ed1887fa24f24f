//! What the simulated and the real hardware have in common: a lead-in for the coder to lock on,
//! and frames and aligned sound from the decoder's plain streams.

mod coder;
mod decoder;

pub(crate) use coder::{CoderPort, HardwareCoder, coder_setup};
pub(crate) use decoder::{DecoderPort, HardwareDecoder, decoder_setup};

use videotrunk_sim::codec::Packing;

use crate::line::LineKind;

const LINE_CLOCK_HZ: f64 = 44.736e6;
const LINE_PELS: usize = 910;

fn packing(line: LineKind) -> Packing {
    match line {
        LineKind::Bits => Packing::Bits,
        LineKind::Symbols => Packing::Rails,
    }
}
