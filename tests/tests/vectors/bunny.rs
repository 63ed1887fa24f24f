//! Four frames and four tones, with their line and its decoding from a second implementation.

use std::fs;
use std::io::Read;

use videotrunk::line::{LineChunk, LineKind};
use videotrunk::system::ds3_video::engine::{Engine, Frame, SoundSample};
use videotrunk::system::ds3_video::{BlockRule, Settings};
use videotrunk_model::line::code::{B3zsDecoder, B3zsEncoder};
use videotrunk_tests::{codec_psnr, decode, encode, for_each_engine, sound_snr};

use crate::shared;

fn pels(name: &str) -> Vec<u16> {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(fs::File::open(shared(name)).unwrap())
        .read_to_end(&mut bytes)
        .unwrap();
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_le_bytes(pair))
        .collect()
}

fn sound(name: &str) -> Vec<SoundSample> {
    let samples: Vec<i16> = hound::WavReader::open(shared(name))
        .unwrap()
        .samples()
        .map(Result::unwrap)
        .collect();
    samples.as_chunks().0.to_vec()
}

fn assert_is_the_reference(frames: &[Box<Frame>]) {
    let wanted = pels("vectors/bunny.decoded.pcm9.gz");
    let wanted: &[Frame] = wanted.as_chunks().0;
    assert_eq!(frames.len(), wanted.len());
    for (n, (got, wanted)) in frames.iter().zip(wanted).enumerate() {
        let wrong = got
            .iter()
            .zip(wanted)
            .position(|(got, &wanted)| wanted != 0xFFFF && *got != wanted);
        assert_eq!(
            wrong.map(|at| (n, at / 910 + 1, at % 910)),
            None,
            "frame, line and pel"
        );
    }
}

fn their_line_decodes_exactly(engine: &dyn Engine) {
    let line = [LineChunk::Bits(
        fs::read(shared("vectors/bunny.ds3")).unwrap(),
    )];
    let (decoded, report) = decode(engine, &Settings::default(), &line);
    assert_is_the_reference(&decoded.frames);
    let run = sound("vectors/bunny.decoded.wav");
    assert!(decoded.sound.windows(run.len()).any(|window| window == run));
    assert_eq!(report, Default::default());
}

fn their_source_reaches_the_stated_quality(engine: &dyn Engine) {
    let (source, tones) = (pels("vectors/bunny.pcm9.gz"), sound("vectors/bunny.wav"));
    let source: &[Frame] = source.as_chunks().0;
    let mut settings = Settings::default();
    let through = |settings: &Settings| {
        decode(
            engine,
            settings,
            &encode(engine, settings, LineKind::Symbols, source, &tones),
        )
        .0
    };
    let decoded = through(&settings);
    let psnr = codec_psnr(source, &decoded.frames);
    assert!(psnr >= 43.5, "{psnr} dB");
    for channel in 0..4 {
        let snr = sound_snr(&tones, &decoded.sound, channel);
        assert!(snr >= 50.0, "channel {channel}: {snr} dB");
    }
    settings.coder.block_rule = BlockRule::Example;
    let example = codec_psnr(source, &through(&settings).frames);
    assert!((42.5..psnr).contains(&example), "{example} dB");
    eprintln!("least squares {psnr:.2} dB, example {example:.2} dB");
}

for_each_engine!(
    their_line_decodes_exactly,
    their_source_reaches_the_stated_quality
);

#[test]
fn the_models_b3zs_matches_another_encoder() {
    let text = fs::read_to_string(shared("vectors/b3zs.txt")).unwrap();
    let (bits, symbols) = text.trim().split_once('\n').unwrap();
    let bytes: Vec<u8> = bits
        .trim()
        .as_bytes()
        .chunks(8)
        .map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit & 1))
        .collect();
    let symbols: Vec<i8> = symbols
        .bytes()
        .map(|c| i8::from(c == b'+') - i8::from(c == b'-'))
        .collect();

    let (mut encoder, mut coded) = (B3zsEncoder::default(), Vec::new());
    encoder.push(&bytes, &mut coded);
    encoder.finish(&mut coded);
    assert!(coded == symbols);
    let (mut decoder, mut decoded) = (B3zsDecoder::default(), Vec::new());
    decoder.push(&symbols, &mut decoded);
    decoder.finish(&mut decoded);
    assert!(decoded == bytes);
    assert_eq!(decoder.code_violations(), 0);
}
