//! Windowed-sinc filters along a line.

use std::f64::consts::PI;

use multiversion::multiversion;

use super::SAMPLE_RATE;

/// Outputs that are worked out together. A filtered length is a multiple of this.
const BLOCK: usize = 32;
/// Samples that an input has before and after those of its output.
pub const MARGIN: usize = 16;

/// A sinc of `bandwidth` times the Nyquist frequency, in a Kaiser window of `reach` each way.
pub fn windowed_sinc(at: f64, bandwidth: f64, reach: f64, beta: f64) -> f64 {
    let bessel = |x: f64| {
        (1..20)
            .rev()
            .fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
    };
    let angle = PI * bandwidth * at;
    let sinc = if angle == 0.0 {
        1.0
    } else {
        angle.sin() / angle
    };
    bandwidth * sinc * bessel(beta * (1.0 - (at / reach).powi(2)).max(0.0).sqrt()) / bessel(beta)
}

/// A symmetrical low-pass filter, as its centre tap and those to one side.
#[derive(Clone)]
pub struct LowPass(Vec<f32>);

impl LowPass {
    /// Half amplitude at `hertz`, from `2 * reach + 1` taps.
    pub fn new(hertz: f64, reach: usize) -> Self {
        assert!(reach <= MARGIN);
        let tap =
            |k: usize| windowed_sinc(k as f64, 2.0 * hertz / SAMPLE_RATE, reach as f64 + 0.5, 4.0);
        let sum = tap(0) + 2.0 * (1..=reach).map(tap).sum::<f64>();
        Self((0..=reach).map(|k| (tap(k) / sum) as f32).collect())
    }

    /// A filter with these taps, from the centre outwards.
    pub fn with_taps(taps: &[f32]) -> Self {
        Self(taps.to_vec())
    }

    /// Fills `output` from an `input` that has `MARGIN` more at each end.
    pub fn apply(&self, input: &[f32], output: &mut [f32]) {
        assert!(output.len().is_multiple_of(BLOCK) && input.len() == output.len() + 2 * MARGIN);
        convolve(&self.0, input, output);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn convolve(taps: &[f32], input: &[f32], output: &mut [f32]) {
    let windows = input.windows(BLOCK + 2 * MARGIN).step_by(BLOCK);
    for (output, window) in output.as_chunks_mut::<BLOCK>().0.iter_mut().zip(windows) {
        let mut sums = [0.0; BLOCK];
        for (sum, centre) in sums.iter_mut().zip(&window[MARGIN..]) {
            *sum = taps[0] * centre;
        }
        for (k, tap) in (1..=MARGIN).zip(&taps[1..]) {
            let before = &window[MARGIN - k..][..BLOCK];
            let after = &window[MARGIN + k..][..BLOCK];
            for ((sum, before), after) in sums.iter_mut().zip(before).zip(after) {
                *sum += tap * (before + after);
            }
        }
        *output = sums;
    }
}
