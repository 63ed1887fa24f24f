//! What the end-to-end tests share.

pub mod analyser;
pub mod conference;
pub mod damage;
pub mod films;
pub mod media;
pub mod packets;
pub mod readers;
mod scratch;
mod served;

pub use scratch::{Run, Scratch};
pub use served::Served;

use videotrunk::line::{LineChunk, LineKind};
use videotrunk::system::ds3_video::Settings;
use videotrunk::system::ds3_video::engine::{Decoded, DecoderReport, Engine, Frame, SoundSample};

pub use videotrunk_test_support::source::sound_samples;

/// Makes a test of each named function for each engine. The function takes a `&dyn Engine`.
#[macro_export]
macro_rules! for_each_engine {
    ($($(#[$attribute:meta])* $test:ident),+ $(,)?) => {
        $(mod $test {
            #[test]
            $(#[$attribute])*
            fn model() {
                super::$test(&videotrunk::system::ds3_video::engine::Model);
            }

            #[test]
            $(#[$attribute])*
            fn rtl() {
                super::$test(&videotrunk::system::ds3_video::engine::Rtl);
            }
        })+
    };
}

/// The same for the installed ffmpeg and a current one. The function takes a `&Scratch`.
#[macro_export]
macro_rules! for_each_ffmpeg {
    ($($test:ident),+ $(,)?) => {
        $(mod $test {
            #[test]
            #[ignore = "needs ffmpeg"]
            fn installed() {
                super::$test(&$crate::Scratch::default());
            }

            #[test]
            #[ignore = "needs the second ffmpeg"]
            fn current() {
                super::$test(&$crate::Scratch::with_current_ffmpeg());
            }
        })+
    };
}

/// Codes frames and sound into a line.
pub fn encode(
    engine: &dyn Engine,
    settings: &Settings,
    kind: LineKind,
    frames: &[Frame],
    sound: &[SoundSample],
) -> Vec<LineChunk> {
    let mut coder = engine.coder(settings, kind).unwrap();
    let mut sound = sound.to_vec();
    sound.resize(sound_samples(frames.len()), [0; 4]);
    let mut line = Vec::new();
    for (n, frame) in frames.iter().enumerate() {
        line.push(
            coder
                .push(frame, &sound[sound_samples(n)..sound_samples(n + 1)])
                .unwrap(),
        );
    }
    line.push(
        coder
            .finish(&frames[frames.len().saturating_sub(2)])
            .unwrap()
            .0,
    );
    line
}

/// Decodes a line, with the sound cut or padded to the length of the picture.
pub fn decode(
    engine: &dyn Engine,
    settings: &Settings,
    line: &[LineChunk],
) -> (Decoded, DecoderReport) {
    let kind = if matches!(line[0], LineChunk::Bits(_)) {
        LineKind::Bits
    } else {
        LineKind::Symbols
    };
    let mut decoder = engine.decoder(settings, kind).unwrap();
    let mut parts: Vec<Decoded> = line
        .iter()
        .map(|chunk| decoder.push(chunk).unwrap())
        .collect();
    let (last, report) = decoder.finish().unwrap();
    parts.push(last);
    let mut all = Decoded::default();
    for part in parts {
        all.frames.extend(part.frames);
        all.sound.extend(part.sound);
    }
    all.sound.resize(sound_samples(all.frames.len()), [0; 4]);
    (all, report)
}

/// PSNR of the corrected lines against a peak of 280 levels, over pels 172 to 889, with the source
/// clipped as the coder clips it, and without the first and last fields.
pub fn codec_psnr(source: &[Frame], result: &[Box<Frame>]) -> f64 {
    assert_eq!(source.len(), result.len());
    let (mut squares, mut count) = (0.0, 0.0);
    for field in 1..2 * source.len() - 1 {
        for line in if field % 2 == 0 { 23..=262 } else { 285..=525 } {
            for at in (172..=889).map(|pel| (line - 1) * 910 + pel) {
                let wanted = source[field / 2][at].clamp(9, 499);
                squares += f64::from(wanted.abs_diff(result[field / 2][at])).powi(2);
                count += 1.0;
            }
        }
    }
    10.0 * (280.0 * 280.0 * count / squares).log10()
}

/// The ratio in decibels of one channel of `source` to its difference from `result`.
pub fn sound_snr(source: &[SoundSample], result: &[SoundSample], channel: usize) -> f64 {
    let pairs = || {
        source
            .iter()
            .zip(result)
            .map(|(a, b)| (f64::from(a[channel]), f64::from(b[channel])))
    };
    let signal: f64 = pairs().map(|(a, _)| a * a).sum();
    10.0 * (signal / pairs().map(|(a, b)| (a - b).powi(2)).sum::<f64>()).log10()
}
