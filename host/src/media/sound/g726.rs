//! Speech in 16 or 32 kbit/s: the ADPCM of ITU-T G.726, between linear samples at 8 kHz.

/// For each magnitude of a code: the logarithm above which the next is chosen, the logarithm that
/// it stands for, its weight on the scale, and its weight on the speed of adaptation.
type Level = [i32; 4];

const TWO_BITS: [Level; 2] = [[260, 116, -22, 0], [i32::MAX, 365, 439, 7]];
const FOUR_BITS: [Level; 8] = [
    [-125, -2048, -12, 0],
    [79, 4, 18, 0],
    [177, 135, 41, 0],
    [245, 213, 64, 1],
    [299, 273, 112, 1],
    [348, 323, 198, 1],
    [399, 373, 355, 3],
    [i32::MAX, 425, 1122, 7],
];

/// The predictor's floating point, with a mantissa of six bits.
#[derive(Clone, Copy, Debug)]
struct Float {
    negative: bool,
    exponent: i32,
    mantissa: i32,
}

impl Float {
    fn of(value: i32) -> Self {
        let exponent = value.abs().checked_ilog2().map_or(0, |log| log as i32 + 1);
        Self {
            negative: value < 0,
            exponent,
            mantissa: (value.abs() << 6 >> exponent).max(32),
        }
    }

    fn times(self, coefficient: i32) -> i32 {
        // In overload, the coefficient's size wraps at 13 bits and the product's at 15.
        let other = Self::of((coefficient >> 2).abs() & 0x1FFF);
        let product = i64::from((self.mantissa * other.mantissa + 48) >> 4);
        let product = (product << (self.exponent + other.exponent) >> 19 & 0x7FFF) as i32;
        product * sign(self.negative != (coefficient < 0))
    }
}

/// The standard's sums have 16 bits.
fn wrapped(sum: i32) -> i32 {
    (sum as i16).into()
}

fn sign(negative: bool) -> i32 {
    if negative { -1 } else { 1 }
}

/// A coder or a decoder: both keep the same state.
#[derive(Clone, Debug)]
pub struct G726 {
    levels: &'static [Level],
    poles: [i32; 2],
    zeros: [i32; 6],
    reconstructed: [Float; 2],
    differences: [Float; 6],
    /// The signs of the last two partial reconstructions.
    partials: [i32; 2],
    fast_scale: i32,
    slow_scale: i32,
    short_average: i32,
    long_average: i32,
    speed: i32,
    zero_estimate: i32,
    estimate: i32,
}

impl G726 {
    /// For 16 kbit/s.
    pub fn two_bits() -> Self {
        Self::new(&TWO_BITS)
    }

    /// For 32 kbit/s.
    pub fn four_bits() -> Self {
        Self::new(&FOUR_BITS)
    }

    fn new(levels: &'static [Level]) -> Self {
        Self {
            levels,
            poles: [0; 2],
            zeros: [0; 6],
            reconstructed: [Float::of(0); 2],
            differences: [Float::of(0); 6],
            partials: [1; 2],
            fast_scale: 544,
            slow_scale: 544 << 6,
            short_average: 0,
            long_average: 0,
            speed: 0,
            zero_estimate: 0,
            estimate: 0,
        }
    }

    /// Bits in a code.
    pub fn bits(&self) -> usize {
        self.levels.len().ilog2() as usize + 1
    }

    fn scale(&self) -> i32 {
        let mix = self.speed.min(256) >> 2;
        let slow = self.slow_scale >> 6;
        slow + (self.fast_scale - slow) * mix / 64
    }

    fn has_tone(&self) -> bool {
        self.poles[1] < -11_776
    }

    pub fn encode(&mut self, sample: i16) -> u8 {
        let error = i32::from(sample) / 4 - self.estimate;
        let exponent = error.abs().checked_ilog2().unwrap_or(0) as i32;
        let log = (exponent << 7) + (error.abs() << 7 >> exponent & 127) - (self.scale() >> 2);
        let magnitude = self.levels.partition_point(|level| level[0] < log);
        // With four bits, the code of all zeros is never sent.
        let code = match error < 0 || (magnitude == 0 && self.bits() == 4) {
            true => 2 * self.levels.len() - 1 - magnitude,
            false => magnitude,
        };
        self.decode(code as u8);
        code as u8
    }

    /// Takes the code from the low bits.
    pub fn decode(&mut self, code: u8) -> i16 {
        let count = self.levels.len();
        let negative = usize::from(code) & count != 0;
        let magnitude = usize::from(if negative { !code } else { code }) % count;
        let [_, log, weight, speed_weight] = self.levels[magnitude];
        let scale = self.scale();
        let size = match log + (scale >> 2) {
            ..0 => 0,
            log => (128 + (log & 127)) << (log >> 7 & 15) >> 7,
        };
        let threshold = match self.slow_scale >> 15 {
            10.. => 31 << 10,
            octaves => (32 + (self.slow_scale >> 10 & 31)) << octaves,
        };
        let is_transition = self.has_tone() && size > (3 * threshold) >> 2;
        let difference = sign(negative) * size;
        let sample = wrapped(self.estimate + difference);

        self.adapt_predictor(difference, is_transition);
        self.reconstructed = [Float::of(sample), self.reconstructed[0]];
        self.differences.rotate_right(1);
        self.differences[0] = Float {
            negative,
            ..Float::of(difference)
        };
        self.adapt_speed(speed_weight, scale, is_transition);
        self.fast_scale = (scale + weight + (-scale >> 5)).clamp(544, 5120);
        self.slow_scale += self.fast_scale + (-self.slow_scale >> 6);

        let sum = |values: &[Float], factors: &[i32]| -> i32 {
            let terms = values.iter().zip(factors);
            terms.map(|(value, &factor)| value.times(factor)).sum()
        };
        let zeros = sum(&self.differences, &self.zeros);
        self.zero_estimate = wrapped(zeros) >> 1;
        self.estimate = wrapped(zeros + sum(&self.reconstructed, &self.poles)) >> 1;
        (4 * sample).clamp(-32_768, 32_767) as i16
    }

    fn adapt_predictor(&mut self, difference: i32, is_transition: bool) {
        let partial = (self.zero_estimate + difference).signum();
        let [last, before] = self.partials.map(|earlier| earlier * partial);
        self.partials = [sign(partial < 0), self.partials[0]];
        if is_transition {
            (self.poles, self.zeros) = Default::default();
            return;
        }
        let [first, second] = self.poles;
        let pull = ((-first * last) >> 5).clamp(-256, 255);
        let second = (second + 128 * before + pull - (second >> 7)).clamp(-12_288, 12_288);
        let limit = 15_360 - second;
        let first = (first + 192 * last - (first >> 8)).clamp(-limit, limit);
        self.poles = [first, second];
        for (zero, earlier) in self.zeros.iter_mut().zip(self.differences) {
            let pull = 128 * difference.signum() * sign(earlier.negative);
            *zero = wrapped(*zero + pull - (*zero >> 8));
        }
    }

    fn adapt_speed(&mut self, weight: i32, scale: i32, is_transition: bool) {
        self.short_average += (weight << 4) + (-self.short_average >> 5);
        self.long_average += (weight << 4) + (-self.long_average >> 7);
        let is_changing =
            (4 * self.short_average - self.long_average).abs() >= self.long_average >> 3;
        self.speed += -self.speed >> 4;
        if is_transition {
            self.speed = 256;
        } else if scale < 1536 || self.has_tone() || is_changing {
            self.speed += 32;
        }
    }
}
