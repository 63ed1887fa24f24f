//! Everything in the host that needs a Fourier transform.
//!
//! The transforms are generic, and would be a quarter of the host's machine code. Behind these
//! plain functions they are compiled once, at their own level of optimisation.

mod resample;

pub use resample::{ResampleError, Resampler};

use realfft::RealFftPlanner;

/// The squared magnitude of each bin of the transform of `samples`, up to half their rate.
pub fn power_spectrum(mut samples: Vec<f32>) -> Vec<f32> {
    let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut spectrum = transform.make_output_vec();
    transform
        .process(&mut samples, &mut spectrum)
        .expect("the lengths are the transform's own");
    spectrum.iter().map(|bin| bin.norm_sqr()).collect()
}
