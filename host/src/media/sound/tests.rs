//! The coders against ffmpeg's. G.726 has the ITU's own sequences in `tests/tests/vectors`.

use std::f64::consts::TAU;
use std::io::Write;
use std::process::{Command, Stdio};

use super::{G726, Octave, g722};

const LENGTH: usize = 16_000;

fn sine(hertz: f64, peak: f64) -> Vec<i16> {
    let sample = |n| (peak * (TAU * hertz * n as f64 / 16e3).sin()) as i16;
    (0..LENGTH).map(sample).collect()
}

/// Silence, tones, noise, DC and a square wave, up to full scale.
fn signals() -> Vec<Vec<i16>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |shift: u8| (0..LENGTH).map(|_| random.i16(..) >> shift).collect();
    let changes = [sine(3900.0, 9e3), vec![0; 500], sine(300.0, 3e4), noise(6)].concat();
    vec![
        vec![0; LENGTH],
        sine(1000.0, 16_384.0),
        sine(5500.0, 32_767.0),
        noise(0),
        noise(4),
        vec![i16::MAX; LENGTH],
        sine(440.0, 1e9),
        changes,
    ]
}

fn ffmpeg(arguments: &str, input: &[u8]) -> Vec<u8> {
    let mut child = Command::new("ffmpeg")
        .args(format!("-v error {arguments} -").split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("ffmpeg is installed");
    let mut pipe = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input).unwrap());
        child.wait_with_output().unwrap().stdout
    })
}

fn bytes(samples: impl IntoIterator<Item = i16>) -> Vec<u8> {
    samples.into_iter().flat_map(i16::to_le_bytes).collect()
}

#[test]
#[ignore = "needs ffmpeg"]
fn g722_is_ffmpegs_in_all_three_modes() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut streams = vec![(0..LENGTH).map(|_| random.u8(..)).collect::<Vec<_>>()];
    for (number, signal) in signals().into_iter().enumerate() {
        let mut encoder = g722::Encoder::default();
        let pairs = signal.as_chunks().0.iter();
        let ours: Vec<_> = pairs.map(|&pair| encoder.encode(pair)).collect();
        let theirs = ffmpeg("-f s16le -ar 16000 -i - -f g722", &bytes(signal));
        assert!(ours == theirs, "signal {number}");
        streams.push(ours);
    }
    for (number, stream) in streams.iter().enumerate() {
        for bits in [8, 7, 6] {
            let mut decoder = g722::Decoder::default();
            let ours = bytes(stream.iter().flat_map(|&octet| decoder.decode(octet, bits)));
            let arguments = format!("-f g722 -bits_per_codeword {bits} -i - -f s16le");
            assert!(ours == ffmpeg(&arguments, stream), "{number}, {bits} bits");
        }
    }
}

#[test]
fn g726_mixes_its_scales_as_the_standard_does() {
    let mut decoder = G726::four_bits();
    let samples = [1, 7, 8, 7, 8, 7, 8].map(|code| decoder.decode(code));
    assert_eq!(samples, [8, 88, -120, 172, -236, 368, -560]);
}

/// ffmpeg rounds differently from the standard, so the samples are near and not equal.
#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_understands_g726_at_both_rates() {
    for (mut encoder, least_db) in [(G726::two_bits(), 15.0), (G726::four_bits(), 25.0)] {
        let (bits, signal) = (encoder.bits(), sine(510.0, 8e3));
        let codes: Vec<_> = signal.iter().map(|&x| encoder.encode(x)).collect();
        let pack = |codes: &[u8]| codes.iter().fold(0, |byte, code| byte << bits | code);
        let packed: Vec<_> = codes.chunks(8 / bits).map(pack).collect();
        let heard = ffmpeg(&format!("-f g726 -code_size {bits} -i - -f s16le"), &packed);
        assert_eq!(heard.len(), 2 * LENGTH);
        let error = |(&sent, &got): (&i16, &[u8; 2])| {
            (f64::from(sent) - f64::from(i16::from_le_bytes(got))).powi(2)
        };
        let noise: f64 = signal.iter().zip(heard.as_chunks().0).map(error).sum();
        let decibels = 10.0 * (0.5 * 8e3 * 8e3 * LENGTH as f64 / noise).log10();
        assert!(decibels > least_db, "{bits} bits: {decibels} dB");
    }
}

#[test]
fn an_octave_keeps_the_telephone_band_and_stops_its_images() {
    for (hertz, gain) in [(300.0, 1.0), (3200.0, 1.0), (4300.0, 0.0), (7000.0, 0.0)] {
        let (mut down, mut up, tone) = (Octave::default(), Octave::default(), sine(hertz, 1e4));
        let pairs = tone.as_chunks().0.iter();
        let result: Vec<_> = pairs.flat_map(|&pair| up.up(down.down(pair))).collect();
        for (&got, &sent) in result[162..].iter().zip(&tone[100..]) {
            assert!(
                (f64::from(got) - gain * f64::from(sent)).abs() < 150.0,
                "{hertz}"
            );
        }
    }
}
