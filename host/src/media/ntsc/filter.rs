//! Windowed-sinc filters along a line.

use std::f64::consts::PI;

use super::SAMPLE_RATE;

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
#[derive(Clone, Copy)]
pub struct LowPass<const TAPS: usize>(pub [f32; TAPS]);

impl<const TAPS: usize> LowPass<TAPS> {
    /// Half amplitude at `hertz`.
    pub fn new(hertz: f64) -> Self {
        let reach = TAPS as f64 - 0.5;
        let tap = |k: usize| windowed_sinc(k as f64, 2.0 * hertz / SAMPLE_RATE, reach, 4.0);
        let sum = tap(0) + 2.0 * (1..TAPS).map(tap).sum::<f64>();
        Self(std::array::from_fn(|k| (tap(k) / sum) as f32))
    }

    /// Output `x`, from an `input` that has `MARGIN` more at each end. It is always inlined, so that
    /// the caller's loop over `x` can use vector instructions.
    #[inline(always)]
    pub fn at<const N: usize>(&self, input: &[f32; N], x: usize) -> f32 {
        self.alternating([input; 2], x)
    }

    /// The same, with the even taps on one input and the odd taps on another.
    #[inline(always)]
    pub fn alternating<const N: usize>(&self, inputs: [&[f32; N]; 2], x: usize) -> f32 {
        let mut sum = self.0[0] * inputs[0][MARGIN + x];
        // A loop here would not be unrolled, and would then keep the caller's from using vectors.
        macro_rules! add_taps {
            ($($k:literal)*) => {$(
                if let Some(&tap) = self.0.get($k) {
                    let input = inputs[$k % 2];
                    sum += tap * (input[MARGIN + x - $k] + input[MARGIN + x + $k]);
                }
            )*};
        }
        const { assert!(TAPS <= 13) };
        add_taps!(1 2 3 4 5 6 7 8 9 10 11 12);
        sum
    }
}
