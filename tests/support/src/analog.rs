//! Composite video as a camera gives it and as a cheap ADC takes it.
//!
//! A signal is the coder's levels at 4fsc, from pel 0 of line 1, but not rounded.

use std::f64::consts::{PI, TAU};
use std::io::Read;
use std::process::{Command, Stdio};

use videotrunk_types::ntsc::{FRAME_PELS, Frame, LINE_PELS, SAMPLE_RATE};

/// A sinc that passes `edge` cycles a pel, in a Blackman window that reaches `reach` pels each way.
pub fn sinc(pels: f64, edge: f64, reach: f64) -> f64 {
    let turn = PI * pels / reach;
    let window = 0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
    match pels == 0.0 {
        true => 2.0 * edge,
        false => window * (TAU * edge * pels).sin() / (PI * pels),
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 4];
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum()
}

/// The signal through 96 taps. `tap` is given how far ahead of the output each sample is.
fn filter(signal: &[f32], tap: impl Fn(f64) -> f64) -> Vec<f32> {
    let taps: Vec<_> = (-48..48).map(|at| tap(at.into()) as f32).collect();
    let padded = [&[signal[0]; 48], signal, &[signal[0]; 47]].concat();
    padded.windows(96).map(|pels| dot(pels, &taps)).collect()
}

/// What hacktv makes of `arguments`, at `rate`, in its own signed samples.
pub fn hacktv_samples(arguments: &str, rate: u32, count: usize) -> Vec<i16> {
    let mut child = Command::new("hacktv")
        .args(["-s", &rate.to_string(), "-t", "int16", "-o", "file:-"])
        .args(arguments.split(' '))
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("hacktv is installed");
    let mut bytes = vec![0; 2 * count];
    child.stdout.take().unwrap().read_exact(&mut bytes).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    let pairs = bytes.as_chunks().0.iter().copied();
    pairs.map(i16::from_le_bytes).collect()
}

/// hacktv's NTSC of `source`, such as `test:colourbars`, cut off at 4.2 MHz as a broadcast is.
pub fn hacktv(source: &str, frames: usize) -> Vec<f32> {
    let samples = hacktv_samples(
        &format!("-m ntsc {source}"),
        14_318_182,
        frames * FRAME_PELS,
    );
    let levels = samples.iter().map(|&sample| f32::from(sample));
    let levels = levels.map(|sample| 120.0 + sample * 112.0 / 9362.0);
    let signal: Vec<_> = [120.0; 20].into_iter().chain(levels).collect();
    let passband = |pels| sinc(pels, 4.2e6 / SAMPLE_RATE, 48.0);
    filter(&signal[..frames * FRAME_PELS], passband)
}

/// `colour` with its subcarrier at another number of cycles a line. `luma` is the same without it.
pub fn with_subcarrier(colour: &[f32], luma: &[f32], cycles: f64) -> Vec<f32> {
    let chroma: Vec<_> = colour.iter().zip(luma).map(|(a, b)| a - b).collect();
    let hilbert = |pels: f64| 2.0 * sinc(pels, 0.22, 48.0) * (PI / 2.0 * pels).sin();
    let ahead = filter(&chroma, hilbert);
    let shift = |at: usize| {
        let (sine, cosine) = (TAU * (cycles - 227.5) * at as f64 / LINE_PELS as f64).sin_cos();
        luma[at] + chroma[at] * cosine as f32 + ahead[at] * sine as f32
    };
    (0..luma.len()).map(shift).collect()
}

/// The signal as the coder would have it from a perfect ADC.
pub fn frames_of(signal: &[f32]) -> Vec<Frame> {
    let frames = signal.as_chunks::<FRAME_PELS>().0.iter();
    let frame = |levels: &[f32; FRAME_PELS]| levels.map(|level| level.round() as u16);
    frames.map(frame).collect()
}

/// An ADC whose range is 800 levels, with half a step of noise, and the faults of its cable.
#[derive(Clone, Copy, Debug)]
pub struct Adc {
    /// Samples a second, as its label has it.
    pub rate: f64,
    /// How much faster it really is.
    pub ppm: f64,
    pub bits: u32,
    pub gain: f64,
    /// In levels.
    pub offset: f64,
    /// The time constant of a capacitor in the way, in seconds.
    pub droop: f64,
    /// The peaks of 60 Hz and of a tone at 7.3 MHz, in levels.
    pub hum: f64,
    pub tone: f64,
    /// The peak of a wobble of the time base at 30 Hz, in pels.
    pub flutter: f64,
}

impl Adc {
    /// One that is 100 ppm fast and off centre, and otherwise sound.
    pub fn new(rate: f64, bits: u32) -> Self {
        Self {
            rate,
            ppm: 100.0,
            bits,
            gain: 1.0,
            offset: 40.0,
            droop: f64::INFINITY,
            hum: 0.0,
            tone: 0.0,
            flutter: 0.0,
        }
    }

    /// Its codes, in the top bits of twelve.
    pub fn capture(&self, signal: &[f32]) -> Vec<u16> {
        const PHASES: usize = 4096;
        let taps = |phase: usize| -> [f32; 24] {
            let late = phase as f64 / PHASES as f64;
            std::array::from_fn(|at| sinc(at as f64 - 11.0 - late, 0.5, 12.0) as f32)
        };
        let table: Vec<_> = (0..PHASES).map(taps).collect();
        let padded = [&[signal[0]; 11], signal, &[signal[0]; 128]].concat();
        let period = 1.0 / (self.rate * (1.0 + 1e-6 * self.ppm));
        let (mut random, mut charge) = (fastrand::Rng::with_seed(1), 0.0);
        let (mut mains, mut wobble) = (0.0, 0.0);
        let codes = f64::from(1 << self.bits);
        let sample = |count: usize| {
            let time = count as f64 * period;
            if count.is_multiple_of(16) {
                mains = self.hum * (TAU * 60.0 * time).sin();
                wobble = self.flutter * (1.0 - (TAU * 30.0 * time).cos());
            }
            let place = ((time * SAMPLE_RATE + wobble) * PHASES as f64 + 0.5) as usize;
            let level = dot(&padded[place / PHASES..], &table[place % PHASES]);
            let mut level = f64::from(level) - 220.0 - charge;
            charge += level * period / self.droop;
            if self.tone > 0.0 {
                level += self.tone * (TAU * (7.3e6 * time).fract()).sin();
            }
            let noise = random.f64() + random.f64() + random.f64() - 1.5;
            let code = (0.5 + (self.gain * (level + mains) + self.offset) / 800.0) * codes + noise;
            (code.clamp(0.0, codes - 1.0) as u16) << (12 - self.bits)
        };
        let count = signal.len() as f64 / SAMPLE_RATE / period;
        (0..count as usize).map(sample).collect()
    }
}

/// How a frame compares with the one that it should be, over the picture.
#[derive(Debug)]
pub struct Likeness {
    /// Against 100 IRE, in dB.
    pub psnr: f64,
    pub gain: f64,
    /// The error of the back porch, in levels.
    pub blanking: f64,
    /// The error of the chroma's phase against the burst's, in degrees.
    pub hue: f64,
    pub saturation: f64,
}

impl Likeness {
    pub fn of(got: &Frame, wanted: &Frame) -> Self {
        // Each cycle of the subcarrier, as its mean and its chroma.
        let cycles = |pels: std::ops::Range<usize>| {
            let lines = (22..262).chain(285..525);
            let starts = lines.flat_map(move |line| {
                (pels.clone().step_by(4)).map(move |pel| line * LINE_PELS + pel)
            });
            starts
                .map(|at| [got, wanted].map(|frame| [0, 1, 2, 3].map(|n| f64::from(frame[at + n]))))
        };
        let mean = |pels: [f64; 4]| pels.iter().sum::<f64>() / 4.0 - 120.0;
        let turn = |pels| {
            let (mut along, mut across, mut power) = (0.0, 0.0, 0.0);
            for pair in cycles(pels) {
                let [(a, b), (c, d)] = pair.map(|x| (x[0] - x[2], x[1] - x[3]));
                (along, across) = (along + a * c + b * d, across + b * c - a * d);
                power += c * c + d * d;
            }
            (
                f64::atan2(across, along).to_degrees(),
                f64::hypot(along, across) / power,
            )
        };
        let (mut squares, mut count, mut both, mut power) = (0.0, 0.0, 0.0, 0.0);
        for [got, wanted] in cycles(172..888) {
            squares += (0..4).map(|n| (got[n] - wanted[n]).powi(2)).sum::<f64>();
            (both, power) = (
                both + mean(got) * mean(wanted),
                power + mean(wanted).powi(2),
            );
            count += 4.0;
        }
        let porch = cycles(104..128).map(|[got, wanted]| mean(got) - mean(wanted));
        let (picture, burst) = (turn(172..888), turn(104..128));
        Self {
            psnr: 10.0 * (280.0 * 280.0 * count / squares).log10(),
            gain: both / power,
            blanking: porch.sum::<f64>() / (480.0 * 6.0),
            hue: picture.0 - burst.0,
            saturation: picture.1,
        }
    }
}

/// The same frames with two fields of 262 whole lines each, as a games console has.
pub fn progressive(signal: &[f32]) -> Vec<f32> {
    // A field has a whole number of cycles, so one parity of frame keeps the subcarrier unbroken.
    let field = &signal[..262 * LINE_PELS];
    field.repeat(signal.len() / field.len())
}

/// 100 IRE over the noise in a DAC's levels at 44.736 MHz, in dB, from 50 kHz to 4.2 MHz.
///
/// The noise is weighted by the unified network of ITU-R BT.567. Each run's mean, its slope and its
/// subcarrier are not noise.
pub fn weighted_snr(runs: &[&[f64]]) -> f64 {
    let length = runs[0].len();
    let turn = |at: usize| TAU * at as f64 / length as f64;
    let cosines = |x: f64| {
        0.35875 - 0.48829 * x.cos() + 0.14128 * (2.0 * x).cos() - 0.01168 * (3.0 * x).cos()
    };
    let window: Vec<_> = (0..length).map(|at| cosines(turn(at))).collect();
    let circle: Vec<_> = (0..length).map(|at| turn(at).sin_cos()).collect();
    let (spacing, mut noise) = (44.736e6 / length as f64, 0.0);
    for run in runs {
        let mean = |levels: &[f64]| levels.iter().sum::<f64>() / levels.len() as f64;
        let (middle, half) = (mean(run), length / 2);
        let slope = (mean(&run[half..]) - mean(&run[..half])) / half as f64;
        let level = |at: usize| window[at] * (run[at] - middle - slope * (at as f64 - half as f64));
        let levels: Vec<_> = (0..length).map(level).collect();
        for bin in (50e3 / spacing).ceil() as usize..=(4.2e6 / spacing) as usize {
            if (bin as f64 - SAMPLE_RATE / 4.0 / spacing).abs() < 5.0 {
                continue;
            }
            let term = |(a, b): (f64, f64), (at, level): (usize, &f64)| {
                let (sine, cosine) = circle[at * bin % length];
                (a + level * sine, b + level * cosine)
            };
            let (a, b) = levels.iter().enumerate().fold((0.0, 0.0), term);
            let omega_tau = TAU * bin as f64 * spacing * 245e-9;
            let weight =
                (1.0 + (omega_tau / 4.5).powi(2)) / (1.0 + (omega_tau * 5.5 / 4.5).powi(2));
            noise += 2.0 * weight * (a * a + b * b);
        }
    }
    let scale = window.iter().map(|w| w * w).sum::<f64>() * (length * runs.len()) as f64;
    10.0 * (280.0 * 280.0 * scale / noise).log10()
}

/// The peak and the phase, in degrees, of a tone of `cycles` a sample. The first sample is number
/// `start`.
pub fn tone(levels: &[f64], cycles: f64, start: usize) -> (f64, f64) {
    let (mut along, mut across) = (0.0, 0.0);
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    for (at, level) in levels.iter().enumerate() {
        let window = 1.0 - (TAU * (at as f64 + 0.5) / levels.len() as f64).cos();
        let (sine, cosine) = (TAU * (cycles * (start + at) as f64).fract()).sin_cos();
        along += window * (level - mean) * cosine;
        across -= window * (level - mean) * sine;
    }
    let peak = 2.0 * f64::hypot(along, across) / levels.len() as f64;
    (peak, f64::atan2(across, along).to_degrees())
}

/// An angle in degrees, from -180 to 180.
pub fn degrees(angle: f64) -> f64 {
    (angle + 180.0).rem_euclid(360.0) - 180.0
}
