//! Sound test signals, and the instruments that read them.

use std::ops::Range;

use super::sine::Fit;
use super::{Reading, decibels};
use crate::media::sound::{CHANNELS, SOUND_RATE, SoundSample, samples_in, tone};

/// Full scale is the overload point of section 10.2.
const FULL_SCALE_DBM: f64 = 21.0;
/// Off 1 kHz, so that the quantising error is not a few harmonics.
const REFERENCE_HERTZ: f64 = 1020.0;

/// Each segment has a tone on each channel: its frequency, and its level in dBm.
const SEGMENTS: [[(f64, f64); CHANNELS]; 2] = [
    [
        (REFERENCE_HERTZ, 0.0),
        (40.0, 0.0),
        (100.0, 0.0),
        (400.0, 0.0),
    ],
    [
        (REFERENCE_HERTZ, 18.0),
        (4010.0, 0.0),
        (10_010.0, 0.0),
        (15_000.0, 0.0),
    ],
];
const SEGMENT_SAMPLES: usize = 5600;
/// The part of a segment that holds its tone at any setting of the lip-sync delay.
const SETTLED: Range<usize> = 1700..4900;

fn peak(dbm: f64) -> f64 {
    10_f64.powf((dbm - FULL_SCALE_DBM) / 20.0)
}

/// The tones, and then a click at the start of frame `click`.
pub fn signal(n: u64, click: u64) -> SoundSample {
    match SEGMENTS.get(n as usize / SEGMENT_SAMPLES) {
        Some(tones) => tones.map(|(hertz, dbm)| tone(hertz, peak(dbm), n)),
        None => [if n == samples_in(click) { 30_000 } else { 0 }; CHANNELS],
    }
}

/// Reads sound that came with a picture whose flash was in frame `flash`.
pub(super) fn readings(sound: &[SoundSample], flash: u64) -> Vec<Reading> {
    let fit = |segment: usize, channel: usize| {
        let samples: Vec<f64> = sound[segment * SEGMENT_SAMPLES..][SETTLED]
            .iter()
            .map(|sample| f64::from(sample[channel]) / 32_767.0)
            .collect();
        Fit::of(
            &samples,
            SEGMENTS[segment][channel].0 / f64::from(SOUND_RATE),
        )
    };
    let reference = fit(0, 0).amplitude;
    let gain = decibels(reference / peak(0.0));
    let gain = Reading::new("sound_gain", "sound gain at 1 kHz, 0 dBm", gain, "dB");
    let mut readings = vec![gain.limits(-0.1, Some(0.1))];
    for (segment, tones) in SEGMENTS.iter().enumerate() {
        for (channel, (hertz, _)) in tones.iter().enumerate().skip(1) {
            let response = decibels(fit(segment, channel).amplitude / reference);
            let name = format!("sound_response_{hertz}_hz");
            let label = format!("sound response at {hertz} Hz");
            readings.push(Reading::new(name, label, response, "dB").limits(-1.0, Some(0.3)));
        }
    }
    for (segment, [(_, dbm), ..]) in SEGMENTS.iter().enumerate() {
        let Fit {
            amplitude, residue, ..
        } = fit(segment, 0);
        let percent = 100.0 * residue * std::f64::consts::SQRT_2 / amplitude;
        let name = format!("thd_n_{dbm}_dbm");
        let label = format!("THD+N at 1 kHz, {dbm} dBm");
        readings.push(Reading::new(name, label, percent, "%"));
    }
    // The click is on every channel, which no tone or line error is.
    let click = (0..)
        .zip(sound)
        .max_by_key(|(_, sample)| sample.iter().min().copied())
        .map_or(0, |(n, _)| n);
    let late = (f64::from(click) - samples_in(flash) as f64) / f64::from(SOUND_RATE);
    readings.push(
        Reading::new("lip_sync", "lip sync (sound later)", 1e3 * late, "ms")
            .limits(-1.0, Some(1.0)),
    );
    readings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_gain_filter_delay_and_hum_are_read_as_theory_says() {
        let input = |n: u64| signal(n.saturating_sub(64), 12).map(f64::from);
        let output = |n: u64| {
            std::array::from_fn(|c| {
                (0.3 * input(n)[c] + 0.2 * input(n.saturating_sub(1))[c]) as i16
                    + tone(50.0, 0.004, n)
            })
        };
        let readings = readings(&(0..16_000).map(output).collect::<Vec<_>>(), 12);
        let read = |name: &str| {
            readings
                .iter()
                .find(|reading| reading.name == name)
                .map(|r| (r.value, r.pass))
                .unwrap()
        };
        for (name, expected, within, pass) in [
            ("sound_gain", -6.06, 0.03, Some(false)),
            ("sound_response_15000_hz", -13.04, 0.1, Some(false)),
            ("sound_response_400_hz", 0.04, 0.03, Some(true)),
            ("thd_n_18_dbm", 1.135, 0.02, None),
            ("lip_sync", 2.0, 0.001, Some(false)),
        ] {
            assert!(
                (read(name).0 - expected).abs() < within && read(name).1 == pass,
                "{name}: {:?}",
                read(name)
            );
        }
    }
}
