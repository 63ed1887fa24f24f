//! Proofs of the picture coding.

use crate::harness::{Engine, Proof};
use rust_hdl::prelude::Block;
use videotrunk_hdl::system::ds3_video::picture;

#[test]
#[ignore = "needs Yosys"]
fn no_video_word_is_the_flag() {
    Proof::new(
        include_str!("flag_word.sv"),
        Engine::Induction,
        &[("word_coder", &picture::WordCoder::default())],
    )
    .check(&[
        ("7'd1: data = 6'h1;", "7'd1: data = 6'h3f;"),
        ("largest_word = 6'b111110", "largest_word = 6'b111111"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn the_decoders_loop_tracks_the_coders() {
    let modules: [(_, &dyn Block); 2] = [
        ("dpcm_encoder", &picture::DpcmEncoder::default()),
        ("dpcm_decoder", &picture::DpcmDecoder::default()),
    ];
    // Without its clip, the coder can overflow the word.
    Proof::new(include_str!("dpcm_loop.sv"), Engine::Induction, &modules).check(&[
        ("code$q - predictor$c2", "code$q + predictor$c2"),
        ("clipped$d = clip$clipped;", "clipped$d = pel;"),
    ]);
}
