//! 7 kHz audio in 64, 56 or 48 kbit/s: the sub-band ADPCM of ITU-T G.722.
//!
//! An octet codes two samples: two bits of the high band, over six of the low.

/// Samples a second.
pub const SAMPLE_RATE: u32 = 16_000;

/// The even taps of the quadrature mirror filter. The odd ones are these backwards.
const TAPS: [i32; 12] = [3, -11, 12, 32, -210, 951, 3876, -805, 362, -156, 53, -11];
/// The low band's decision levels.
const DECISIONS: [i32; 29] = [
    35, 72, 110, 150, 190, 233, 276, 323, 370, 422, 473, 530, 587, 650, 714, 786, 858, 940, 1023,
    1121, 1219, 1339, 1458, 1612, 1765, 1980, 2195, 2557, 2919,
];
/// Its output levels, for six, five and four bits.
const LEVELS_6: [i32; 30] = [
    17, 54, 91, 130, 170, 211, 254, 300, 347, 396, 447, 501, 558, 618, 682, 750, 822, 899, 982,
    1072, 1170, 1279, 1399, 1535, 1689, 1873, 2088, 2376, 2738, 3101,
];
const LEVELS_5: [i32; 15] = [
    35, 110, 190, 276, 370, 473, 587, 714, 858, 1023, 1219, 1458, 1765, 2195, 2919,
];
const LEVELS_4: [i32; 8] = [0, 150, 323, 530, 786, 1121, 1612, 2557];
/// What each four-bit level adds to the logarithm of the scale.
const LOW_WEIGHTS: [i32; 8] = [-60, -30, 58, 172, 334, 538, 1198, 3042];
const HIGH_DECISION: i32 = 564;
/// The high band's output level and weight, for each code.
const HIGH_LEVELS: [(i32, i32); 4] = [(-926, 798), (-202, -214), (926, 798), (202, -214)];
/// 2048 times each 32nd of an octave.
const POWERS: [i32; 32] = [
    2048, 2093, 2139, 2186, 2233, 2282, 2332, 2383, 2435, 2489, 2543, 2599, 2656, 2714, 2774, 2834,
    2896, 2960, 3025, 3091, 3158, 3228, 3298, 3371, 3444, 3520, 3597, 3676, 3756, 3838, 3922, 4008,
];

fn saturate(value: i32) -> i32 {
    value.clamp(-32_768, 32_767)
}

/// The sign of a low-band code, and its level counted from zero.
fn interval(code: u8, bits: u8) -> (i32, usize) {
    let (code, half) = (usize::from(code), 1 << (bits - 1));
    match (bits, code) {
        (6, 62..) => (-1, 63 - code),
        (6, 32..) => (1, 61 - code),
        (6, 4..) => (-1, 33 - code),
        (5, 16..31) => (1, 30 - code),
        (5, 2..16) => (-1, 16 - code),
        (4, 1..8) => (-1, half - code),
        (4, 8..) => (1, 15 - code),
        _ => (-1, 0),
    }
}

/// A band's adaptive predictor and scale, which coder and decoder keep alike.
#[derive(Clone, Debug, Default)]
struct Band {
    is_high: bool,
    log_scale: i32,
    poles: [i32; 2],
    zeros: [i32; 6],
    differences: [i32; 6],
    /// Whether the last two partial reconstructions were negative.
    partials: [bool; 2],
    reconstructed: i32,
    zero_estimate: i32,
    estimate: i32,
}

impl Band {
    fn pair() -> [Self; 2] {
        [false, true].map(|is_high| Self {
            is_high,
            ..Self::default()
        })
    }

    /// A level of the tables at the present scale.
    fn scaled(&self, level: i32) -> i32 {
        let octaves = (self.log_scale >> 11) + if self.is_high { 0 } else { 2 };
        let scale = POWERS[(self.log_scale >> 6 & 31) as usize] << octaves >> 10;
        (level * scale) >> 10
    }

    fn adapt(&mut self, level: i32, weight: i32) {
        let difference = self.scaled(level);
        let most = if self.is_high { 22_528 } else { 18_432 };
        self.log_scale = (((self.log_scale * 127) >> 7) + weight).clamp(0, most);

        let agrees = |one: bool, other: bool| if one == other { 1 } else { -1 };
        let partial = self.zero_estimate + difference < 0;
        let [last, before] = self.partials.map(|earlier| agrees(partial, earlier));
        self.partials = [partial, self.partials[0]];
        let [first, second] = self.poles;
        let pull = (-last * saturate(4 * first)).min(32_767) >> 7;
        let second = (pull + 128 * before + ((second * 127) >> 7)).clamp(-12_288, 12_288);
        let limit = 15_360 - second;
        let first = (192 * last + ((first * 255) >> 8)).clamp(-limit, limit);
        self.poles = [first, second];

        let step = if difference == 0 { 0 } else { 128 };
        for (zero, &earlier) in self.zeros.iter_mut().zip(&self.differences) {
            *zero = ((*zero * 255) >> 8) + step * agrees(difference < 0, earlier < 0);
        }
        self.differences.rotate_right(1);
        self.differences[0] = difference;
        let term = |(factor, value): (i32, i32)| (factor * saturate(2 * value)) >> 15;
        self.zero_estimate = self.zeros.into_iter().zip(self.differences).map(term).sum();
        let reconstructed = self.estimate + difference;
        let poles = term((first, reconstructed)) + term((second, self.reconstructed));
        self.reconstructed = reconstructed;
        self.estimate = saturate(self.zero_estimate + poles);
    }
}

/// Only four bits of the low band steer it, so a decoder that lacks the others stays in step.
fn adapt([low, high]: &mut [Band; 2], octet: u8) {
    let (sign, level) = interval(octet >> 2 & 15, 4);
    low.adapt(sign * LEVELS_4[level], LOW_WEIGHTS[level]);
    let (level, weight) = HIGH_LEVELS[usize::from(octet >> 6)];
    high.adapt(level, weight);
}

#[derive(Clone, Debug, Default)]
struct Filter([[i32; 2]; 12]);

impl Filter {
    /// Takes a pair, and gives the sums over the first of each pair and over the second.
    fn push(&mut self, pair: [i32; 2]) -> [i32; 2] {
        self.0.rotate_left(1);
        self.0[11] = pair;
        let taps = TAPS.iter().zip(TAPS.iter().rev());
        let add = |sums: [i32; 2], (pair, (even, odd)): (&[i32; 2], (&i32, &i32))| {
            [sums[0] + pair[0] * even, sums[1] + pair[1] * odd]
        };
        self.0.iter().zip(taps).fold([0; 2], add)
    }
}

#[derive(Clone, Debug)]
pub struct Encoder(Filter, [Band; 2]);

impl Default for Encoder {
    fn default() -> Self {
        Self(Filter::default(), Band::pair())
    }
}

impl Encoder {
    pub fn encode(&mut self, samples: [i16; 2]) -> u8 {
        let [first, second] = self.0.push(samples.map(i32::from));
        let [low, high] = &self.1;
        let magnitude = |error: i32| if error < 0 { !error } else { error };

        let error = saturate(((second + first) >> 14) - low.estimate);
        let level = DECISIONS.partition_point(|&edge| low.scaled(edge) <= magnitude(error)) as u8;
        let low_code = match (error < 0, level) {
            (true, ..2) => 63 - level,
            (true, _) => 33 - level,
            (false, _) => 61 - level,
        };
        let error = saturate(((second - first) >> 14) - high.estimate);
        let is_small = magnitude(error) < high.scaled(HIGH_DECISION);
        let octet = u8::from(error >= 0) << 7 | u8::from(is_small) << 6 | low_code;
        adapt(&mut self.1, octet);
        octet
    }
}

#[derive(Clone, Debug)]
pub struct Decoder(Filter, [Band; 2]);

impl Default for Decoder {
    fn default() -> Self {
        Self(Filter::default(), Band::pair())
    }
}

impl Decoder {
    /// Uses the top `bits` of the octet: 8, 7 or 6 for modes 1, 2 and 3.
    pub fn decode(&mut self, octet: u8, bits: u8) -> [i16; 2] {
        let (bits, levels): (_, &[i32]) = match bits {
            8.. => (6, &LEVELS_6),
            7 => (5, &LEVELS_5),
            _ => (4, &LEVELS_4),
        };
        let (sign, level) = interval((octet & 63) >> (6 - bits), bits);
        let rebuilt =
            |band: &Band, level| (band.estimate + band.scaled(level)).clamp(-16_384, 16_383);
        let low = rebuilt(&self.1[0], sign * levels[level]);
        let high = rebuilt(&self.1[1], HIGH_LEVELS[usize::from(octet >> 6)].0);
        adapt(&mut self.1, octet);
        let [sums, differences] = self.0.push([low + high, low - high]);
        [differences, sums].map(|sum| saturate(sum >> 11) as i16)
    }
}
