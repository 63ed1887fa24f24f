//! A job's elementary streams: its files as they are, or coded by ffmpeg.

use std::path::Path;

use videotrunk_model::h222::{PACKET_BYTES, Stream};

use crate::files::ffmpeg::{self, Probe};
use crate::files::{Input, format_name, is_pipe};
use crate::media::Format;
use crate::system::Job;
use crate::{Error, Log, Result};

/// Packets a second at full load: sound, data, control and the tables, and three to spare.
const OTHER_PACKETS: u64 = 125 + 50 + 16 + 8 + 3;
const PACKETS_IN_VIDEO_PES: u64 = 24;

pub struct Sources {
    pub video: Input,
    pub sound: Option<Input>,
    pub seconds: Option<f64>,
}

/// The video's share of a stream, which is the specification's 4575 kbit/s of 5 Mbit/s.
pub fn video_rate(rate: u32) -> u64 {
    let packets = u64::from(rate) / (8 * PACKET_BYTES as u64) - OTHER_PACKETS;
    packets * 8 * Stream::Video.pes_bytes() as u64 / PACKETS_IN_VIDEO_PES / 25_000 * 25_000
}

/// The seconds from a picture's making to its decoding. It keeps within Main level's buffer.
pub fn lead(rate: u32) -> f64 {
    (1.8e6 / f64::from(rate)).min(0.35)
}

impl Sources {
    pub fn open(job: &Job, log: &Log) -> Result<Self> {
        if [&job.audio, &job.data, &job.ts.control]
            .into_iter()
            .flatten()
            .any(|path| is_pipe(path))
        {
            return Err(Error::Usage(
                "of a transport stream's inputs, only the video can be a pipe".into(),
            ));
        }
        let given = job.input_format.as_deref();
        let (video, probe) = if format_name(&job.input, given, "--input-format")? == "m2v" {
            (Input::open(&job.input)?, Probe::default())
        } else if is_pipe(&job.input)
            || Format::of(&job.input, given, "--input-format")?.is_composite()
        {
            return Err(Error::Usage(format!(
                "{} cannot go in a transport stream: it takes m2v, or a file that ffmpeg reads",
                job.input.display()
            )));
        } else {
            let probe = Probe::of(&job.input)?;
            (code_video(job, &probe, log)?, probe)
        };
        let mpeg_audio = job.ts.setup.mpeg_audio;
        let sound = match &job.audio {
            Some(path) if format_name(path, None, "")? == "g722" && !mpeg_audio => {
                Some(Input::open(path)?)
            }
            Some(path) if Probe::of(path)?.sound().is_none() => {
                return Err(Error::input(path, "it has no sound"));
            }
            Some(path) => Some(code_sound(path, mpeg_audio, log)?),
            None => probe
                .sound()
                .map(|_| code_sound(&job.input, mpeg_audio, log))
                .transpose()?,
        };
        Ok(Self {
            video,
            sound,
            seconds: probe.seconds(),
        })
    }
}

/// Simple profile at Main level, 720 x 480, in whichever of 4:3 and 16:9 is nearer.
fn code_video(job: &Job, probe: &Probe, log: &Log) -> Result<Input> {
    let stream = probe
        .video()
        .ok_or_else(|| Error::input(&job.input, "it has no video"))?;
    let shape = if stream.width * 9 > stream.height * 14 {
        "(16/9)"
    } else {
        "(4/3)"
    };
    let end = if stream.is_still() { "pass" } else { "round" };
    let filters = format!(
        "fps=30000/1001:start_time=0:eof_action={end},\
         scale='2*round(360*min(1,dar/{shape}))':'2*round(240*min(1,{shape}/dar))':out_range=tv,\
         format=yuv420p,pad=720:480:-1:-1,setdar={shape}"
    );
    let rate = video_rate(job.ts.setup.rate);
    let buffer = 0.75 * lead(job.ts.setup.rate) * rate as f64;
    let coding = format!(
        "-map 0:{} -c:v mpeg2video -profile:v 5 -level:v 8 -bf 0 -g 15 -flags +low_delay \
         -b:v {rate} -minrate {rate} -maxrate {rate} -bufsize {buffer:.0} -f mpeg2video -",
        stream.index
    );
    let mut command = ffmpeg::command();
    ffmpeg::add_input(&mut command, &job.input)
        .args(["-vf", &filters])
        .args(coding.split(' '));
    ffmpeg::read(&mut command, &job.input, log)
}

/// One channel at 64 kbit/s.
fn code_sound(path: &Path, mpeg_audio: bool, log: &Log) -> Result<Input> {
    let coding = match mpeg_audio {
        true => "-ar 48000 -c:a mp2 -b:a 64k -f mp2 -",
        false => "-ar 16000 -c:a g722 -f g722 -",
    };
    let mut command = ffmpeg::command();
    ffmpeg::add_input(&mut command, path)
        .args([
            "-map",
            "0:a:0",
            "-af",
            "aresample=async=1:first_pts=0",
            "-ac",
            "1",
        ])
        .args(coding.split(' '));
    ffmpeg::read(&mut command, path, log)
}
