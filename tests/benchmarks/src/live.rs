//! A minute of film through `board send` and `board receive`, against the stand-in, in real time.

use std::io::{BufRead, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{Running, command, run, videotrunk};
use crate::report::Report;
use crate::{sources, work_folder};

const FRAMES: u32 = 1800;
const FRAME_RATE: f64 = 30_000.0 / 1001.0;
/// A band across the picture has a cell for each bit of the frame's number. Two more, one white and
/// one black at each end, tell it from the test card.
const BITS: u32 = 11;
const CELLS: u32 = BITS + 4;

fn make_film(folder: &Path) -> Result<()> {
    let code = format!("(N*4+1+{})", 2 << (BITS + 2));
    let band = format!(
        "color=s={CELLS}x1:r=30000/1001,format=gray,geq='lum=255*mod(floor({code}/pow(2,X)),2)',\
         scale=720:48:flags=neighbor[band];\
         [0:v]fps=30000/1001,scale=720:480,setdar=4/3[film];[film][band]overlay=0:216"
    );
    let mut ffmpeg = command(folder, "ffmpeg", "-v error -y -stream_loop -1 -i");
    ffmpeg.arg(sources::animation()).args([
        "-filter_complex",
        &band,
        "-frames:v",
        &FRAMES.to_string(),
    ]);
    run(ffmpeg.args(["-t", "60.06", "-ac", "2", "-preset", "veryfast", "film.mp4"])).map(drop)
}

/// Reads frames of y4m, and gives the number in each, if it has one.
fn numbers(mut y4m: impl BufRead) -> Result<impl Iterator<Item = Option<u32>>> {
    let mut header = String::new();
    y4m.read_line(&mut header)?;
    let size = |tag| {
        header
            .split(' ')
            .find_map(|word| word.strip_prefix(tag)?.parse::<usize>().ok())
    };
    let (width, height) = size('W').zip(size('H')).context("no header")?;
    ensure!(header.contains(" C420"), "not 4:2:0: {header}");
    let mut frame = vec![0; 6 + width * height * 3 / 2];
    Ok(std::iter::from_fn(move || {
        y4m.read_exact(&mut frame).ok()?;
        let row = &frame[6 + height / 2 * width..];
        let bit = |cell: u32| {
            u32::from(row[(2 * cell as usize + 1) * width / (2 * CELLS as usize)] > 128) << cell
        };
        let code: u32 = (0..CELLS).map(bit).sum();
        Some((code & 3 == 1 && code >> (BITS + 2) == 2).then_some(code >> 2 & ((1 << BITS) - 1)))
    }))
}

pub fn measure(report: &mut Report) -> Result<()> {
    let folder = &work_folder("live")?;
    let program = &videotrunk();
    make_film(folder)?;
    let (mut board, mut port) = (
        Running::start(
            folder,
            program,
            "-q board serve --udp 127.0.0.1:0 --engine model",
        )?,
        String::new(),
    );
    board.output()?.read_line(&mut port)?;
    let mut receiver = Running::start(
        folder,
        program,
        &format!("-q board receive -o - --output-format y4m --port {port}"),
    )?;
    let frames = numbers(receiver.output()?)?;
    let mut sender = Running::start(
        folder,
        program,
        &format!("-q --json board send film.mp4 --port {port}"),
    )?;

    let (mut count, mut samples) = (0, Vec::new());
    let film = frames
        .take(2 * FRAMES as usize)
        .skip_while(|&number| number != Some(0));
    for number in film.take(FRAMES as usize) {
        ensure!(
            number == Some(count),
            "frame {count} was due, and {number:?} came"
        );
        if [FRAMES / 6, FRAMES * 11 / 12].contains(&count) {
            samples.push((
                std::time::Instant::now(),
                [sender.usage()?, receiver.usage()?, board.usage()?],
            ));
        }
        count += 1;
    }
    let mut summary = String::new();
    sender.output()?.read_to_string(&mut summary)?;
    let summary: Value = serde_json::from_str(&summary)?;
    ensure!(
        count == FRAMES && summary["lost_frames"] == 0,
        "only {count} frames came: {summary}"
    );

    let [(early, before), (late, after)] = samples[..] else {
        anyhow::bail!("the film was not sampled twice");
    };
    let elapsed = (late - early).as_secs_f64();
    let pace = f64::from(FRAMES * 11 / 12 - FRAMES / 6) / FRAME_RATE / elapsed;
    report.figure(&["live", "frames_once"], count.into());
    report.figure(&["live", "vs_real_time"], pace);
    let title = format!("{count} frames live, each once, at {pace:.3} of real time");
    report.table(&[&title, "share of a core", "peak memory at 10 s", "at 55 s"]);
    for (at, name) in ["send", "receive", "serve"].into_iter().enumerate() {
        let share = (after[at].seconds - before[at].seconds) / elapsed;
        report.figure(&["live", name, "share_of_a_core"], share);
        report.figure(
            &["live", name, "memory_growth"],
            after[at].megabytes / before[at].megabytes,
        );
        let megabytes = [before, after].map(|usage| format!("{:.0} MB", usage[at].megabytes));
        report.row(
            &format!("`board {name}`"),
            [format!("{share:.2}")].into_iter().chain(megabytes),
        );
    }
    Ok(())
}
