//! The test set. The model makes its lines.

mod inspect;
mod library;
mod m13;
pub mod measure;
mod tr101290;
mod verilog;

use videotrunk_model::line::ds1::EsfFramer;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_model::line::prbs::Prbs;
use videotrunk_test_support::bits::pack;

fn symbol_bytes(symbols: &[i8]) -> Vec<u8> {
    symbols
        .iter()
        .map(|symbol| symbol.cast_unsigned())
        .collect()
}

fn noise(seed: u64, bits: usize) -> Vec<bool> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..bits).map(|_| random.bool()).collect()
}

/// ESF frames that carry QRSS.
fn esf(frames: usize) -> Vec<bool> {
    let (mut framer, payload) = (
        EsfFramer::default(),
        Prbs::Qrss.bits().take(192 * frames).collect::<Vec<_>>(),
    );
    let frames = payload
        .chunks(192)
        .flat_map(|bits| [&[framer.frame(&pack(bits).try_into().unwrap())], bits].concat());
    frames.collect()
}

fn m13(ds1s: &[Vec<bool>], ppm: &[f64]) -> Vec<bool> {
    let ds2s: Vec<_> = ds1s
        .chunks(4)
        .zip(ppm.chunks(4))
        .map(|(four, ppm)| Multiplex::M12.multiplex(four, ppm))
        .collect();
    Multiplex::M23.multiplex(&ds2s, &[0.0; 7])
}
