//! The model engine's commands against FFV1, and against real time.

use crate::process::{best_of, command, command_seconds, run, videotrunk};
use crate::report::Report;
use crate::{sources, work_folder};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::time::Instant;

const FRAMES: usize = 150;
/// The frames on which the model is checked against the RTL.
const CHECKED_FRAMES: usize = 4;
const ROUNDS: usize = 3;
const FRAME_BYTES: usize = 2 * videotrunk::system::ds3_video::engine::FRAME_PELS;

const FFMPEG: &str = "-v error -y -filter_threads 1 -threads 1";
const FFV1_ENCODE: &str =
    "-f rawvideo -pix_fmt gray9le -s 910x525 -i source.pcm9 -threads 1 -c:v ffv1 -f nut";
const FFV1_DECODE: &str = "-i ffv1.nut -threads 1 -f rawvideo";

pub fn measure(report: &mut Report) -> Result<()> {
    let folder = work_folder("model")?;
    against_ffv1(&folder, report)?;
    against_real_time(&folder, report)?;
    Ok(fs::remove_dir_all(folder)?)
}

fn against_ffv1(folder: &Path, report: &mut Report) -> Result<()> {
    let ours = |arguments: &str| command(folder, videotrunk(), arguments);
    let ffmpeg = |job: &str, to: &str| command(folder, "ffmpeg", &format!("{FFMPEG} {job} {to}"));
    let frames = sources::frames(&sources::animation(), FRAMES)?;
    let pels = frames.as_flattened().iter();
    let source: Vec<u8> = pels.flat_map(|pel| pel.to_le_bytes()).collect();
    fs::write(folder.join("source.pcm9"), &source)?;

    run(&mut ffmpeg(FFV1_ENCODE, "ffv1.nut"))?;
    run(&mut ffmpeg(FFV1_DECODE, "ffv1.pcm9"))?;
    let read = |name: &str| fs::read(folder.join(name));
    ensure!(read("ffv1.pcm9")? == source, "FFV1 changed the frames");
    run(&mut ours("encode source.pcm9 --engine model -o model.ds3"))?;
    run(&mut ours("decode model.ds3 --engine model -o model.pcm9"))?;
    run(ours("loop source.pcm9 -o rtl.pcm9 --frames").arg((CHECKED_FRAMES + 1).to_string()))?;
    let (model, rtl) = (read("model.pcm9")?, read("rtl.pcm9")?);
    let checked = ..CHECKED_FRAMES * FRAME_BYTES;
    ensure!(
        model.len() == source.len() && rtl.get(checked) == model.get(checked),
        "the model's picture is not the RTL's"
    );

    report.table(&["model", "our processor time", "FFV1's", "ratio"]);
    for (name, files, ffv1) in [
        ("encode", "source.pcm9 --output-format ds3", FFV1_ENCODE),
        ("decode", "model.ds3 --output-format pcm9", FFV1_DECODE),
    ] {
        let (ours, theirs) = best_of(
            ROUNDS,
            || command_seconds(&mut ours(&format!("{name} {files} -o - --engine model"))),
            || command_seconds(&mut ffmpeg(ffv1, "-")),
        )?;
        report.figure(&["model_vs_ffv1", name], theirs / ours);
        report.row(
            &format!("`{name}`"),
            [
                format!("{ours:.2} s"),
                format!("{theirs:.2} s"),
                format!("{:.1}", theirs / ours),
            ],
        );
    }
    Ok(())
}

fn against_real_time(folder: &Path, report: &mut Report) -> Result<()> {
    run(command(folder, "ffmpeg", "-v error -y -stream_loop 3 -i")
        .arg(sources::animation())
        .args(["-c", "copy", "clip.mp4"]))?;
    let (mut least, mut length) = (f64::MAX, 0.0);
    for _ in 0..ROUNDS {
        let arguments = "loop clip.mp4 -o out.mp4 --engine model --json";
        let start = Instant::now();
        let summary = run(&mut command(folder, videotrunk(), arguments))?;
        least = least.min(start.elapsed().as_secs_f64());
        let summary: Value = serde_json::from_str(&summary)?;
        length = summary["seconds"].as_f64().context("no length")?;
        ensure!(
            summary["psnr_db"].as_f64() > Some(35.0),
            "the loop spoilt the picture: {summary}"
        );
    }
    report.figure(&["loop_vs_real_time"], length / least);
    report.table(&["model", "elapsed time", "the clip's length", "ratio"]);
    report.row(
        "`loop`, mp4 to mp4",
        [
            format!("{least:.1} s"),
            format!("{length:.1} s"),
            format!("{:.1}", length / least),
        ],
    );
    Ok(())
}
