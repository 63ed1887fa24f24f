//! The test set. The model makes its lines.

mod c_bit;
pub mod ds0;
mod engines;
mod inspect;
mod library;
mod m13;
mod maintenance;
pub mod measure;
mod tr101290;
mod verilog;

use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_test_support::trunk::{self, random_bits as noise};
use videotrunk_types::Pattern;

fn symbol_bytes(symbols: &[i8]) -> Vec<u8> {
    symbols
        .iter()
        .map(|symbol| symbol.cast_unsigned())
        .collect()
}

/// ESF frames that carry QRSS.
fn esf(frames: usize) -> Vec<bool> {
    trunk::esf(&trunk::pattern(Pattern::Qrss, 192 * frames), trunk::FLAG)
}

fn m13(ds1s: &[Vec<bool>], ppm: &[f64]) -> Vec<bool> {
    let ds2s: Vec<_> = ds1s
        .chunks(4)
        .zip(ppm.chunks(4))
        .map(|(four, ppm)| Multiplex::M12.multiplex(four, ppm))
        .collect();
    Multiplex::M23.multiplex(&ds2s, &[0.0; 7])
}
