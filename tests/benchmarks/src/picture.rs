//! The default coder's picture against simpler ways to fill the same second channel.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use videotrunk::line::{LineChunk, LineKind};
use videotrunk::system::ds3_video::engine::{Frame, Model};
use videotrunk::system::ds3_video::{BlockRule, Settings};
use videotrunk_model::line::ds3::{Deframer, Framer};
use videotrunk_tests::{codec_psnr, decode, encode};
use videotrunk_types::ntsc::LINE_PELS;

use crate::process::{command, run};
use crate::report::Report;
use crate::{sources, work_folder};

const FRAMES: usize = 60;
const BLOCK_PELS: usize = 9;
const CORRECTED_PELS: usize = 180;

type Frames = Vec<Box<Frame>>;

pub fn measure(vectors: Option<&Path>, report: &mut Report) -> Result<()> {
    let sources = list_sources(vectors)?;
    report.table(&[
        "PSNR, dB",
        "no correction",
        "example rule",
        "nearest level",
        "default",
        "gain",
    ]);
    let mut gains = vec![];
    for (name, path) in &sources {
        let [none, example, nearest, default] = psnrs(&sources::frames(path, FRAMES)?)?;
        let gain = default - none.max(nearest);
        let figures = [
            ("no_correction", none),
            ("example", example),
            ("nearest_level", nearest),
            ("default", default),
            ("gain", gain),
        ];
        for (key, decibels) in figures {
            report.figure(&["picture_db", name, key], decibels);
        }
        report.row(name, figures.map(|(_, decibels)| format!("{decibels:.2}")));
        gains.push(gain);
    }
    let mean = gains.iter().sum::<f64>() / gains.len() as f64;
    let least = gains.into_iter().fold(f64::MAX, f64::min);
    report.figure(&["picture_gain_db", "mean"], mean);
    report.figure(&["picture_gain_db", "least"], least);
    report.row(
        "mean",
        ["", "", "", "", &format!("{mean:.2}")].map(String::from),
    );
    Ok(())
}

fn list_sources(vectors: Option<&Path>) -> Result<Vec<(String, PathBuf)>> {
    let folder = work_folder("picture")?;
    let bars = "-v error -y -f lavfi -i smptebars=720x480:30000/1001 -frames 4 bars.y4m";
    run(&mut command(&folder, "ffmpeg", bars))?;
    let mut list = vec![
        ("animation".into(), sources::animation()),
        ("street".into(), sources::clip("bikes.mp4")),
        ("videophone".into(), sources::clip("carphone_pristine.mp4")),
        ("colour bars".into(), folder.join("bars.y4m")),
    ];
    if let Some(vectors) = vectors {
        let mut captures = vec![];
        for entry in fs::read_dir(vectors.join("samples"))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.ends_with(".tbc") {
                captures.push((name, entry.path()));
            }
        }
        captures.sort();
        list.extend(captures);
    }
    Ok(list)
}

/// With no correction, by the example rule, by the nearest-level rule, and by default.
fn psnrs(source: &[Frame]) -> Result<[f64; 4]> {
    let line_by = |rule: BlockRule| {
        let mut settings = Settings::default();
        settings.coder.block_rule = rule;
        encode(&Model, &settings, LineKind::Bits, source, &[])
    };
    let picture = |line: &[LineChunk]| decode(&Model, &Settings::default(), line).0.frames;
    let line = line_by(BlockRule::Example);
    let (example, guesses) = (picture(&line), picture(&[without_second_channel(&line)?]));
    let recorrected = |rule: Rule| codec_psnr(source, &recorrect(source, &guesses, &example, rule));
    let example_psnr = codec_psnr(source, &example);
    ensure!(
        (recorrected(example_rule) - example_psnr).abs() < 0.01,
        "the benchmark's own example rule does not give the coder's picture"
    );
    Ok([
        codec_psnr(source, &guesses),
        example_psnr,
        recorrected(nearest_level_rule),
        codec_psnr(source, &picture(&line_by(BlockRule::default()))),
    ])
}

/// The same line with lane 0 at zero, which is blocks with no signs.
fn without_second_channel(line: &[LineChunk]) -> Result<LineChunk> {
    let (mut deframer, mut framer, mut bytes) = (Deframer::default(), Framer::default(), vec![]);
    for chunk in line {
        let LineChunk::Bits(bits) = chunk else {
            bail!("the line is not bits");
        };
        deframer.push(bits);
        while let Some(frame) = deframer.next_frame() {
            if let Some(groups) = frame.groups {
                framer.frame(&groups.map(|group| group & !1), &mut bytes);
            }
        }
    }
    Ok(LineChunk::Bits(bytes))
}

/// Whether an error of this size gets a sign, given its block's largest error and amplitude.
type Rule = fn(size: i32, largest: i32, amplitude: i32) -> bool;

fn example_rule(size: i32, largest: i32, _: i32) -> bool {
    3 * size > largest
}

fn nearest_level_rule(size: i32, _: i32, amplitude: i32) -> bool {
    2 * size >= amplitude
}

/// The guesses, corrected with the amplitudes that show in `example` and the signs of `rule`.
fn recorrect(source: &[Frame], guesses: &Frames, example: &Frames, rule: Rule) -> Frames {
    let mut result = guesses.clone();
    for (n, result) in result.iter_mut().enumerate() {
        for line in (23..=262).chain(285..=525) {
            // Dropped pel j, as docs/format.md numbers them.
            let place = |j: usize| (line - 1) * LINE_PELS + 153 - usize::from(line > 263) + 2 * j;
            let guess = |j: usize| i32::from(guesses[n][place(j)]);
            let error = |j: usize| i32::from(source[n][place(j)].clamp(9, 499)) - guess(j);
            let mut c = [0; 379];
            for first in (10..10 + 2 * CORRECTED_PELS).step_by(2 * BLOCK_PELS) {
                let block = || (first..).step_by(2).take(BLOCK_PELS);
                let sent = |j: usize| (i32::from(example[n][place(j)]) - guess(j)).abs();
                let amplitude = block().map(sent).fold(0, i32::max);
                let largest = block().map(|j| error(j).abs()).fold(0, i32::max);
                for j in block().filter(|&j| rule(error(j).abs(), largest, amplitude)) {
                    c[j] = error(j).signum() * amplitude;
                }
            }
            for j in (7..=371).step_by(2) {
                c[j] = (c[j - 3] + c[j + 3] - 5 * (c[j - 1] + c[j + 1]) + 4) >> 3;
            }
            for (j, c) in c.into_iter().enumerate() {
                result[place(j)] = (guess(j) + c).clamp(0, 511) as u16;
            }
        }
    }
    result
}
