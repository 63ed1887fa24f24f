//! Feeds any bytes to each reader and deframer, for the property tests and the fuzz targets.
//!
//! Each function says whether its reader got something out of them.

use std::io::Cursor;

use videotrunk::Log;
use videotrunk::instruments::Demux;
use videotrunk::instruments::measure::{Hints, Pulse};
use videotrunk::line::{LineChunk, LineKind};
use videotrunk::media::{Input, SoundReader, VideoOptions, VideoReader};
use videotrunk::system::ds3_video::Settings;
use videotrunk::system::ds3_video::engine::{Engine, Model};

use crate::media::{ntsc, tones};
use crate::{Scratch, encode};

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
    Pulse::read(
        input("any.csv", bytes),
        &Hints::default(),
        0.03,
        &Log::default(),
    )
    .is_ok_and(|pulse| !pulse.plot().is_empty())
}

/// `format` is a line's or a capture's extension. It gets something out if there is a DS1 with a frame.
pub fn capture(folder: &Scratch, format: &str, bytes: &[u8]) -> bool {
    let name = format!("any.{format}");
    folder.write(&name, bytes);
    let mut demux = Demux::new(folder.path(&name), folder.path("any.wav"));
    demux.ds0s = vec![1];
    demux.run(&Log::default()).is_ok()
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

/// A frame and its sound, as the bytes of a line file.
pub fn good_line(kind: LineKind) -> Vec<u8> {
    let bytes = |chunk| match chunk {
        LineChunk::Bits(bytes) => bytes,
        LineChunk::Symbols(symbols) => symbols.into_iter().map(i8::cast_unsigned).collect(),
    };
    encode(
        &Model,
        &Settings::default(),
        kind,
        &ntsc(1),
        &tones(1068, 32e3),
    )
    .into_iter()
    .flat_map(bytes)
    .collect()
}

/// `file` after up to eight `edits` of six bytes each: the kind, the place, the length and a value.
pub fn edited(file: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    for &[kind, high, middle, low, length, value] in edits.as_chunks().0.iter().take(8) {
        let start = ((u64::from_be_bytes([0, 0, 0, 0, 0, high, middle, low]) * file.len() as u64)
            >> 24) as usize;
        let span = start
            ..file
                .len()
                .min(start + (f64::from(length) / 12.0).exp2() as usize);
        match kind % 4 {
            0 => file[span].fill(value),
            1 => file[span].iter_mut().for_each(|byte| *byte ^= value),
            2 => drop(file.drain(span)),
            _ => drop(file.splice(start..start, file[span].to_vec())),
        }
    }
    file
}
