//! Video test signals, and the instruments that read them.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use videotrunk_fft::power_spectrum;

use super::sine::Fit;
use super::{Reading, decibels};
use crate::media::ntsc::{
    self, ACTIVE_START, BLANKING, FRAME_PELS, Frame, GREATEST_LEVEL, IRE, LINE_PELS, SAMPLE_RATE,
};
use crate::media::picture::{HEIGHT, WIDTH, quantise};

/// The picture is bands of this many rows, each with a signal of its own.
const BAND_ROWS: usize = HEIGHT / 4;
const RAMP: usize = 0;
const MULTIBURST: usize = 1;
const STAIRCASE: usize = 2;
const FLASH: usize = 3;

/// The multiburst's packets and the staircase's steps share these places along the line.
const STEPS: usize = 6;
const STEP_PELS: usize = 120;
const FIRST_STEP: usize = 20;
/// The settled part of a step.
const SETTLED: Range<usize> = 20..100;

const PACKET_MEGAHERTZ: [f64; STEPS] = [0.5, 1.0, 2.0, 3.0, 3.58, 4.2];
const PACKET_IRE: f64 = 25.0;
const NOISE_PELS: usize = 512;
/// Section 8 of the specification.
const LEAST_SNR: f64 = 56.0;

/// A signal in IRE, at pel `x` of the active line, where the subcarrier's phase is `carrier`.
fn ire(band: usize, x: usize, carrier: f64) -> f64 {
    let step = x.wrapping_sub(FIRST_STEP) / STEP_PELS;
    let within = x.wrapping_sub(FIRST_STEP) % STEP_PELS;
    // Eight pels of rise and fall keep a packet in band.
    let envelope = (PI / 2.0 * (within.min(STEP_PELS - within) as f64 / 8.0).min(1.0))
        .sin()
        .powi(2);
    match band {
        RAMP => 100.0 * x as f64 / WIDTH as f64,
        MULTIBURST if step < STEPS => {
            50.0 + PACKET_IRE
                * envelope
                * (TAU * PACKET_MEGAHERTZ[step] * 1e6 / SAMPLE_RATE * within as f64).sin()
        }
        MULTIBURST => 50.0,
        STAIRCASE if step < STEPS => 20.0 * step as f64 - 20.0 * envelope * carrier.sin(),
        _ => 0.0,
    }
}

/// A ramp, a multiburst, a modulated staircase, and a band that is white if it is to `flash`.
pub fn signal(number: u64, flash: bool) -> Box<Frame> {
    let mut frame = ntsc::blank_frame(number);
    for row in 0..HEIGHT {
        let start = (ntsc::line_of_row(row) - 1) * LINE_PELS + ACTIVE_START;
        for (x, pel) in frame[start..][..WIDTH].iter_mut().enumerate() {
            let carrier = PI / 2.0 * ((number as usize % 2 * FRAME_PELS + start + x) % 4) as f64;
            let level = if flash && row / BAND_ROWS == FLASH {
                100.0
            } else {
                ire(row / BAND_ROWS, x, carrier)
            };
            *pel = quantise(BLANKING + IRE * level as f32, GREATEST_LEVEL);
        }
    }
    frame
}

/// The active lines of a band in IRE, away from its edges.
fn lines(frames: &[Box<Frame>], band: usize) -> Vec<Vec<f64>> {
    let rows = band * BAND_ROWS + 8..(band + 1) * BAND_ROWS - 8;
    let line = |frame: &Frame, row| {
        ntsc::line(frame, ntsc::line_of_row(row))[ACTIVE_START..]
            .iter()
            .map(|&pel| f64::from((f32::from(pel) - BLANKING) / IRE))
            .collect()
    };
    frames
        .iter()
        .flat_map(|frame| rows.clone().map(move |row| line(frame, row)))
        .collect()
}

fn settled(line: &[f64], step: usize) -> &[f64] {
    &line[FIRST_STEP + step * STEP_PELS..][SETTLED]
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The number of the frame whose last band is brightest.
pub fn flash(frames: &[Box<Frame>]) -> u64 {
    let brightness = |&n: &usize| lines(&frames[n..=n], FLASH).concat().iter().sum::<f64>() as i64;
    (0..frames.len()).max_by_key(brightness).unwrap_or(0) as u64
}

/// 100 IRE against the RMS of what differs from the ideal ramp, from 10 kHz to 4.2 MHz, through
/// the unified weighting network of ITU-T J.61 if `weighted`.
fn signal_to_noise(ramps: &[Vec<f64>], weighted: bool) -> f64 {
    let window = |n: usize| (PI * n as f64 / NOISE_PELS as f64).sin().powi(2);
    let weight = |bin: usize| {
        let hertz = bin as f64 * SAMPLE_RATE / NOISE_PELS as f64;
        let (angle, a) = (TAU * hertz * 245e-9, 4.5);
        let network = (1.0 + (angle / a).powi(2)) / (1.0 + (angle * (1.0 + 1.0 / a)).powi(2));
        if !(10e3..=4.2e6).contains(&hertz) {
            0.0
        } else if weighted {
            network
        } else {
            1.0
        }
    };
    let power = mean(ramps.iter().map(|line| {
        let start = (WIDTH - NOISE_PELS) / 2;
        let errors = || (start..start + NOISE_PELS).map(|x| line[x] - ire(RAMP, x, 0.0));
        let offset = mean(errors());
        let noise: Vec<f32> = errors()
            .enumerate()
            .map(|(n, error)| ((error - offset) * window(n)) as f32)
            .collect();
        power_spectrum(noise)
            .iter()
            .enumerate()
            .map(|(bin, value)| f64::from(*value) * weight(bin))
            .sum()
    }));
    // Both sides of the spectrum, and a Hann window's mean square of 3/8.
    decibels(100.0 / (2.0 * power / 0.375).sqrt() * NOISE_PELS as f64)
}

/// The spread of the subcarrier's gain in percent, and of its phase in degrees, over the steps.
fn differential(staircases: &[Vec<f64>]) -> (f64, f64) {
    let steps: Vec<(f64, f64)> = (0..STEPS)
        .map(|step| {
            let fits = || {
                staircases
                    .iter()
                    .map(move |line| [0, step].map(|step| Fit::of(settled(line, step), 0.25)))
            };
            let turn =
                |[first, this]: [Fit; 2]| (this.phase - first.phase + PI).rem_euclid(TAU) - PI;
            (
                mean(fits().map(|[_, this]| this.amplitude)),
                mean(fits().map(turn)).to_degrees(),
            )
        })
        .collect();
    let widen = |(low, high): (f64, f64), x: f64| (low.min(x), high.max(x));
    let range =
        |pick: fn(&(f64, f64)) -> f64| steps.iter().map(pick).fold((f64::MAX, f64::MIN), widen);
    let (gain, phase) = (range(|step| step.0), range(|step| step.1));
    (100.0 * (gain.1 - gain.0) / gain.1, phase.1 - phase.0)
}

pub(super) fn readings(frames: &[Box<Frame>]) -> Vec<Reading> {
    let (ramps, bursts) = (lines(frames, RAMP), lines(frames, MULTIBURST));
    let snr = |kind: &str, is_weighted| {
        let (name, label) = (format!("{kind}_snr"), format!("signal to noise, {kind}"));
        Reading::new(name, label, signal_to_noise(&ramps, is_weighted), "dB")
    };
    let mut readings = vec![
        snr("weighted", true).limits(LEAST_SNR, None),
        snr("unweighted", false),
    ];
    for (step, megahertz) in PACKET_MEGAHERTZ.into_iter().enumerate() {
        let amplitude = mean(
            bursts
                .iter()
                .map(|line| Fit::of(settled(line, step), megahertz * 1e6 / SAMPLE_RATE).amplitude),
        );
        let name = format!("multiburst_{:.0}_khz", megahertz * 1e3);
        let label = format!("multiburst at {megahertz} MHz");
        let response = decibels(amplitude / PACKET_IRE);
        readings.push(Reading::new(name, label, response, "dB"));
    }
    let (gain, phase) = differential(&lines(frames, STAIRCASE));
    readings.extend([
        Reading::new("differential_gain", "differential gain", gain, "%"),
        Reading::new("differential_phase", "differential phase", phase, "degrees"),
    ]);
    readings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(change: impl Fn(&[u16], usize) -> f32, name: &str) -> f64 {
        let clean = signal(0, false);
        let frame = ntsc::frame_of(
            (0..FRAME_PELS).map(|at| quantise(change(&clean[..], at.max(1)), 511.0)),
        );
        readings(&[frame])
            .into_iter()
            .find(|reading| reading.name == name)
            .unwrap()
            .value
    }

    #[test]
    fn known_noise_is_read_as_theory_says() {
        // Noise of +-14 levels is 5 IRE RMS, of which 4.2 / 7.16 of the power is in band.
        let mut random = fastrand::Rng::with_seed(1);
        let noise: Vec<f32> = (0..FRAME_PELS)
            .map(|_| if random.bool() { 14.0 } else { -14.0 })
            .collect();
        let noisy = |pels: &[u16], at: usize| f32::from(pels[at]) + noise[at];
        let unweighted = read(noisy, "unweighted_snr");
        assert!((unweighted - 28.35).abs() < 0.2, "{unweighted}");
        // The network takes 6.8 dB from flat noise in this band.
        let gain = read(noisy, "weighted_snr") - unweighted;
        assert!((gain - 6.8).abs() < 0.3, "{gain}");
    }

    #[test]
    fn a_known_filter_shows_in_the_multiburst() {
        let averaged = |pels: &[u16], at: usize| f32::from(pels[at] + pels[at - 1]) / 2.0;
        let expected = decibels((PI * 4.2e6 / SAMPLE_RATE).cos());
        assert!((read(averaged, "multiburst_4200_khz") - expected).abs() < 0.05);
    }

    #[test]
    fn known_distortion_shows_as_differential_gain_and_phase() {
        // The slope falls from 1 at blanking to 0.8 at white.
        let bent = |pels: &[u16], at: usize| {
            f32::from(pels[at]) - (f32::from(pels[at]) - 120.0).powi(2) / 2800.0
        };
        assert!((read(bent, "differential_gain") - 20.0).abs() < 1.0);
        assert!(read(bent, "differential_phase") < 1.0);
        let late =
            |pels: &[u16], at: usize| f32::from(pels[at - usize::from(at % LINE_PELS > 770)]);
        assert!((read(late, "differential_phase") - 90.0).abs() < 1.0);
    }
}
