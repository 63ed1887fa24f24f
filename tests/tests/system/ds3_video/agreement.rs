//! Two implementations that share no code must give the same bytes.

use videotrunk::line::{LineChunk, LineKind};
use videotrunk::system::ds3_video::engine::{Decoded, Engine, Model, Rtl};
use videotrunk::system::ds3_video::{BlockRule, Settings};
use videotrunk_test_support::source::harsh;
use videotrunk_tests::{decode, encode};

pub fn assert_same(got: &Decoded, wanted: &Decoded, what: &str) {
    assert_eq!(got.frames.len(), wanted.frames.len(), "{what}: frames");
    for (n, (got, wanted)) in got.frames.iter().zip(&wanted.frames).enumerate() {
        let wrong = got
            .iter()
            .zip(wanted.iter())
            .position(|(got, wanted)| got != wanted);
        let wrong = wrong.map(|at| (n, at / 910 + 1, at % 910, got[at], wanted[at]));
        assert_eq!(wrong, None, "{what}: frame, line, pel and the two values");
    }
    let wrong = got
        .sound
        .iter()
        .zip(&wanted.sound)
        .position(|(got, wanted)| got != wanted);
    assert_eq!(
        wrong.map(|at| (at, got.sound[at], wanted.sound[at])),
        None,
        "{what}: sound"
    );
}

/// Each coder with each decoder.
fn engines_agree(settings: &Settings, frames: usize, kind: LineKind) {
    let source = harsh(frames);
    let mut results = Vec::new();
    for coder in [&Model as &dyn Engine, &Rtl] {
        let line = encode(coder, settings, kind, &source.frames, &source.sound);
        for decoder in [&Model as &dyn Engine, &Rtl] {
            let what = format!("{} to {}", coder.name(), decoder.name());
            let (decoded, report) = decode(decoder, settings, &line);
            assert_eq!(report, Default::default(), "{what}");
            assert_eq!(decoded.frames.len(), frames, "{what}");
            results.push(decoded);
            assert_same(&results[results.len() - 1], &results[0], &what);
        }
    }
}

#[test]
fn by_default() {
    engines_agree(&Settings::default(), 3, LineKind::Symbols);
}

#[test]
fn on_one_frame_of_bits_by_the_example_rule() {
    let mut settings = Settings::default();
    settings.coder.block_rule = BlockRule::Example;
    engines_agree(&settings, 1, LineKind::Bits);
}

#[test]
fn at_other_lip_sync_delays() {
    for steps in [0, 61, 241] {
        let mut settings = Settings::default();
        settings.coder.lip_sync_steps = steps;
        engines_agree(&settings, 2, LineKind::Bits);
    }
}

#[test]
fn at_the_limits_of_the_clocks() {
    for sign in [-1.0, 1.0] {
        let mut settings = Settings::default();
        settings.coder.line_ppm = 20.0 * sign;
        settings.coder.video_ppm = -50.0 * sign;
        settings.coder.sound_ppm = 50.0 * sign;
        engines_agree(&settings, 2, LineKind::Bits);
    }
}

#[test]
fn on_where_a_cut_line_stops_giving_frames() {
    let (source, settings) = (harsh(2), Settings::default());
    let bytes: Vec<u8> = encode(
        &Rtl,
        &settings,
        LineKind::Bits,
        &source.frames,
        &source.sound,
    )
    .into_iter()
    .flat_map(|chunk| match chunk {
        LineChunk::Bits(bytes) => bytes,
        LineChunk::Symbols(_) => unreachable!(),
    })
    .collect();
    let counts = [30, 33, 34, 35, 36, 37, 45].map(|lines| {
        let line = [LineChunk::Bits(bytes[..bytes.len() - lines * 355].to_vec())];
        let (rtl, model) = (
            decode(&Rtl, &settings, &line).0,
            decode(&Model, &settings, &line).0,
        );
        assert_same(&rtl, &model, &format!("{lines} lines short"));
        rtl.frames.len()
    });
    assert_eq!((counts[0], counts[6]), (2, 1));
}
