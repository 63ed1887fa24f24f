//! The video and sound that the benchmarks work on.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use videotrunk::Log;
use videotrunk::media::{VideoOptions, VideoReader};
use videotrunk::system::ds3_video::engine::{Frame, SoundSample};

use crate::process::{command, run};

/// One of the clips that `tests/bench` fetches.
pub fn clip(name: &str) -> PathBuf {
    crate::checkout("target/benchmarks/clips").join(name)
}

/// 5.3 seconds of *Big Buck Bunny*: 720p H.264, with sound.
pub fn animation() -> PathBuf {
    clip("bigbuckbunny.mp4")
}

/// Writes so many frames of it to `film.y4m`, as standard-definition video with 4:2:0 chroma.
pub fn write_y4m(folder: &Path, frames: usize) -> Result<()> {
    let mut ffmpeg = command(folder, "ffmpeg", "-v error -y -stream_loop -1 -i");
    ffmpeg
        .arg(animation())
        .arg("-frames:v")
        .arg(frames.to_string());
    let filters = "fps=30000/1001,scale=720:480,setdar=4/3";
    run(ffmpeg.args(["-vf", filters, "-pix_fmt", "yuv420p", "film.y4m"])).map(drop)
}

/// At most `count` frames of a video, as the coder gets them.
pub fn frames(path: &Path, count: usize) -> Result<Vec<Frame>> {
    let mut reader = VideoReader::open(path, &VideoOptions::default(), &Log::default())?;
    let mut frames = vec![];
    while frames.len() < count
        && let Some(frame) = reader.next_frame()?
    {
        frames.push(*frame);
    }
    ensure!(frames.len() > 1, "{} is too short", path.display());
    Ok(frames)
}

/// A tone in each channel.
pub fn tones() -> impl Iterator<Item = SoundSample> {
    (0..).map(|n: u32| {
        let turns = f64::from(n) / 32e3 * std::f64::consts::TAU;
        [400.0, 1e3, 3.1e3, 9.7e3].map(|hz: f64| (16e3 * (hz * turns).sin()) as i16)
    })
}
