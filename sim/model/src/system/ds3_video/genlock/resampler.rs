//! From the ADC's rate to 4fsc, and the low-pass filter of section 4.1.2.

const PHASES: usize = 512;
/// The ADC's samples from the one that completes a pel until a new trim moves the phase.
const STEERING_DELAY: u8 = 7;

/// Half of the filter, to its middle tap, in 2^-14.
const HALF_FILTER: [i32; 12] = [
    39, -286, 560, -488, -263, 1482, -2016, 484, 3267, -6488, 2720, 18362,
];

/// A Kaiser window of four pels, less its pedestal.
fn window(pels: f64) -> f64 {
    let quarter_square = 7.75 * 7.75 / 4.0 * (1.0 - pels * pels / 4.0);
    let terms = (1..30).scan(1.0, |term, k| {
        *term *= quarter_square / f64::from(k * k);
        Some(*term)
    });
    terms.sum()
}

/// A sample's share in each of the four pels around it, in 2^-13.
fn weights(phase: usize) -> [i32; 4] {
    let late = (phase as f64 + 0.5) / PHASES as f64;
    let shares = [1.0 + late, late, 1.0 - late, 2.0 - late].map(window);
    let total: f64 = shares.iter().sum();
    shares.map(|share| (8192.0 * share / total).round() as i32)
}

pub struct Resampler {
    /// A zero goes after each sample, as there would be too few without it.
    pub is_doubled: bool,
    nominal: u32,
    step: u32,
    /// The next step, and the samples until it counts.
    coming: (u32, u8),
    phase: u32,
    sums: [i32; 4],
    weights: Box<[[i32; 4]; PHASES]>,
}

impl Resampler {
    pub fn new(ratio: u32) -> Self {
        let is_doubled = ratio >= 0x7800_0000;
        let nominal = if is_doubled { ratio } else { ratio << 1 };
        Self {
            is_doubled,
            nominal,
            step: 0,
            coming: (nominal, 2),
            phase: 0,
            sums: [0; 4],
            weights: Box::new(std::array::from_fn(weights)),
        }
    }

    /// `trim` is in 2^-21 of the nominal rate.
    pub fn steer(&mut self, trim: i32) {
        let change = trim * (self.nominal >> 21) as i32;
        self.coming = (self.nominal.wrapping_add_signed(change), STEERING_DELAY);
    }

    /// Gives the pel that this sample is too late to share in, in offset binary.
    pub fn push(&mut self, sample: i32) -> Option<u16> {
        self.coming.1 = self.coming.1.saturating_sub(1);
        if self.coming.1 == 0 {
            self.step = self.coming.0;
        }
        let has_passed;
        (self.phase, has_passed) = self.phase.overflowing_add(self.step);
        let [oldest, a, b, c] = self.sums;
        if has_passed {
            self.sums = [a, b, c, 0];
        }
        let weights = self.weights[(self.phase >> 23) as usize];
        for (sum, weight) in self.sums.iter_mut().zip(weights) {
            *sum = sum.wrapping_add(sample * weight);
        }
        has_passed.then_some((oldest >> 12) as u16 ^ 0x8000)
    }
}

/// Each product loses ten bits before it is summed.
#[derive(Default)]
pub struct LowPass {
    /// The oldest is first.
    pels: [u16; 24],
}

impl LowPass {
    pub fn push(&mut self, pel: u16) -> u16 {
        let term = |(at, &tap): (usize, &i32)| {
            let product = |at: usize| (i32::from(self.pels[at]) * tap.abs()) >> 10;
            let pair = product(at) + if at < 11 { product(22 - at) } else { 0 };
            pair * tap.signum()
        };
        let sum: i32 = HALF_FILTER.iter().enumerate().map(term).sum();
        self.pels.copy_within(1.., 0);
        self.pels[23] = pel;
        (sum >> 4) as u16
    }
}
