//! The amplitude and phase of a tone of known frequency.

/// A sine wave on a constant, fitted to samples by least squares.
pub struct Fit {
    pub amplitude: f64,
    /// In radians, at sample 0.
    pub phase: f64,
    /// The RMS of what is left.
    pub residue: f64,
}

impl Fit {
    /// `cycles` is the frequency, in cycles a sample.
    pub fn of(samples: &[f64], cycles: f64) -> Self {
        let centred = |values: Vec<f64>| -> Vec<f64> {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values.into_iter().map(|value| value - mean).collect()
        };
        let angle = |n: usize| std::f64::consts::TAU * cycles * n as f64;
        let wave =
            |shape: fn(f64) -> f64| centred((0..samples.len()).map(angle).map(shape).collect());
        let (x, c, s) = (centred(samples.to_vec()), wave(f64::cos), wave(f64::sin));
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let cc = dot(&c, &c);
        let ss = dot(&s, &s);
        let cs = dot(&c, &s);
        let xc = dot(&x, &c);
        let xs = dot(&x, &s);
        let a = (xc * ss - xs * cs) / (cc * ss - cs * cs);
        let b = (xs * cc - xc * cs) / (cc * ss - cs * cs);
        let residue = ((dot(&x, &x) - a * xc - b * xs).max(0.0) / x.len() as f64).sqrt();
        Self {
            amplitude: a.hypot(b),
            phase: (-b).atan2(a),
            residue,
        }
    }
}
