//! Halves and doubles a sample rate, a sample at a time, for a coder that may change in a call.

use std::f64::consts::PI;
use std::sync::LazyLock;

const LENGTH: usize = 63;

/// A Hann-windowed sinc that is 6 dB down at 3.65 of 16 kHz.
static TAPS: LazyLock<[f64; LENGTH]> = LazyLock::new(|| {
    let band = 3.65 / 8.0;
    std::array::from_fn(|at| {
        let angle = PI * (at as f64 - (LENGTH / 2) as f64);
        let window = 0.5 + 0.5 * (angle / (LENGTH / 2 + 1) as f64).cos();
        match at == LENGTH / 2 {
            true => band,
            false => window * (band * angle).sin() / angle,
        }
    })
});

/// Use one for one direction. It delays by 31 samples of the higher rate.
pub struct Octave([i16; LENGTH]);

impl Default for Octave {
    fn default() -> Self {
        Self([0; LENGTH])
    }
}

impl Octave {
    fn push(&mut self, sample: i16) -> f64 {
        self.0.rotate_left(1);
        self.0[LENGTH - 1] = sample;
        let terms = self.0.iter().zip(TAPS.iter());
        terms.map(|(&sample, tap)| f64::from(sample) * tap).sum()
    }

    pub fn down(&mut self, pair: [i16; 2]) -> i16 {
        pair.map(|sample| self.push(sample))[0].round() as i16
    }

    pub fn up(&mut self, sample: i16) -> [i16; 2] {
        [sample, 0].map(|sample| (2.0 * self.push(sample)).round() as i16)
    }
}
