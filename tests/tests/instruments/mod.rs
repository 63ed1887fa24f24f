//! `verilog`, `inspect`, `mux` and `demux`, from the outside. The model makes their lines.

mod inspect;
mod multiplex;
mod tr101290;
mod ts;
mod verilog;

use videotrunk_model::ds1::EsfFramer;
use videotrunk_model::multiplex::Multiplex;
use videotrunk_model::prbs::Prbs;

fn pack(bits: &[bool]) -> Vec<u8> {
    let bytes = bits.chunks_exact(8);
    bytes
        .map(|eight| eight.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit)))
        .collect()
}

fn unpack(bytes: &[u8]) -> Vec<bool> {
    bytes
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
        .collect()
}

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
