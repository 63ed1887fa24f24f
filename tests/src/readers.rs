//! Feeds any bytes to each reader and deframer, for the property tests and the fuzz targets.
//!
//! Each function says whether its reader got something out of them.

use std::io::Cursor;

use videotrunk::Log;
use videotrunk::engine::{Engine, Settings};
use videotrunk::line::{LineChunk, LineKind};
use videotrunk::measure::pulse::{Hints, Pulse};
use videotrunk::media::{Input, SoundReader, VideoOptions, VideoReader};

use crate::Scratch;

fn input(name: &str, bytes: &[u8]) -> Input {
    Input::from_reader(name, Cursor::new(bytes.to_vec()))
}

fn drain(reader: videotrunk::Result<VideoReader>) -> bool {
    let Ok(mut reader) = reader else { return false };
    let frames = std::iter::from_fn(|| reader.next_frame().ok()?).take(4);
    frames
        .inspect(|frame| assert!(frame.iter().max() < Some(&512)))
        .count()
        > 0
}

/// `format` is y4m, pcm9, s16 or tbc.
pub fn video(format: &str, bytes: &[u8]) -> bool {
    drain(VideoReader::from_input(
        input(&format!("any.{format}"), bytes),
        &VideoOptions::default(),
        &Log::default(),
    ))
}

/// `suffix` is json or db. The bytes stand beside the `any.tbc` in `folder`.
pub fn tbc_metadata(folder: &Scratch, suffix: &str, bytes: &[u8]) -> bool {
    folder.write(&format!("any.tbc.{suffix}"), bytes);
    drain(VideoReader::open(
        &folder.path("any.tbc"),
        &VideoOptions::default(),
        &Log::default(),
    ))
}

pub fn wav(bytes: &[u8]) -> bool {
    SoundReader::from_wav(input("any.wav", bytes), 32_000, &Log::default())
        .and_then(|mut reader| reader.read(4000))
        .is_ok()
}

pub fn scope_csv(bytes: &[u8]) -> bool {
    Pulse::read(input("any.csv", bytes), &Hints::default(), 0.03)
        .is_ok_and(|pulse| !pulse.plot().is_empty())
}

/// A decoder may give no more picture or sound than the line has time for.
pub fn line(engine: &dyn Engine, kind: LineKind, bytes: &[u8]) -> bool {
    let chunk = match kind {
        LineKind::Bits => LineChunk::Bits(bytes.to_vec()),
        LineKind::Symbols => LineChunk::Symbols(
            bytes
                .iter()
                .map(|byte| byte.cast_signed().signum())
                .collect(),
        ),
    };
    let mut decoder = engine.decoder(&Settings::default(), kind).unwrap();
    let parts = [decoder.push(&chunk).unwrap(), decoder.finish().unwrap().0];
    let seconds = chunk.periods() as f64 / 44.736e6;
    let frames: usize = parts.iter().map(|part| part.frames.len()).sum();
    assert!(frames as f64 <= seconds * 30.0);
    assert!(parts.iter().map(|part| part.sound.len()).sum::<usize>() as f64 <= seconds * 33_000.0);
    frames > 0
}
