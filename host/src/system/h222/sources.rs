//! A job's elementary streams: its files as they are, or coded by ffmpeg.

use std::path::Path;
use std::process::Command;

use videotrunk_types::h222::{PACKET_BYTES, Stream};

use crate::files::ffmpeg::{self, Probe};
use crate::files::{Input, format_name, is_pipe, limits};
use crate::media::elementary::CodedVideo;
use crate::media::{Fit, Format};
use crate::system::Job;
use crate::{Error, Log, Result};

/// Packets a second at full load: sound, data, control and the tables, and three to spare.
const OTHER_PACKETS: u64 = 125 + 50 + 16 + 8 + 3;
const PACKETS_IN_VIDEO_PES: u64 = 24;

pub struct Sources {
    pub video: CodedVideo,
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
        if [&job.audio, &job.data, &job.control]
            .into_iter()
            .flatten()
            .any(|path| is_pipe(path))
        {
            return Err(Error::Usage(
                "of a transport stream's inputs, only the video can be a pipe".into(),
            ));
        }
        let (source, given) = (job.source(), job.input_format.as_deref());
        let (video, probe) = if source.format_name()? == "m2v" {
            (CodedVideo::new(Input::open(&job.input)?)?, Probe::default())
        } else if let Format::Other(_) = Format::of(&job.input, given, "--input-format")? {
            let probe = Probe::of(&job.input)?;
            (code_film(job, &probe, log)?, probe)
        } else {
            let video = source.video(Fit::Anamorphic, log)?;
            let aspect = video.look().aspect;
            let coding = |command: &mut Command| add_coding(command, job, "null");
            (
                CodedVideo::code(video, &source, aspect, 1, coding)?,
                Probe::default(),
            )
        };
        let mpeg_audio = job.h222.mpeg_audio;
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

fn code_film(job: &Job, probe: &Probe, log: &Log) -> Result<CodedVideo> {
    let stream = probe
        .video()
        .ok_or_else(|| Error::input(&job.input, "it has no video"))?;
    limits::PICTURE_SIDE.check(stream.width.max(stream.height).max(1), &job.input)?;
    let end = if stream.is_still() { "pass" } else { "round" };
    let rate = format!("fps=30000/1001:start_time=0:eof_action={end}");
    let mut command = ffmpeg::command();
    ffmpeg::add_input(&mut command, &job.input).args(["-map", &format!("0:{}", stream.index)]);
    add_coding(&mut command, job, &rate);
    CodedVideo::new(ffmpeg::read(command.arg("-"), &job.input, log)?)
}

/// Simple profile at Main level, 720 x 480: 16:9 if the picture is that wide, and otherwise 4:3.
fn add_coding(command: &mut Command, job: &Job, first_filter: &str) {
    let shape = "if(gte(dar,1.74),16/9,4/3)";
    let filters = format!(
        "{first_filter},\
         scale='2*ceil(360*min(1,dar/{shape})-0.4)':'2*ceil(240*min(1,{shape}/dar)-0.4)':\
         out_range=tv:out_color_matrix=bt601,\
         format=yuv420p,pad=720:480:-1:-1,setdar='if(gte(dar,1.55),16/9,4/3)'"
    );
    let rate = video_rate(job.h222.rate);
    let buffer = 0.75 * lead(job.h222.rate) * rate as f64;
    let coding = format!(
        "-c:v mpeg2video -profile:v 5 -level:v 8 -bf 0 -g 15 -flags +low_delay -colorspace smpte170m \
         -b:v {rate} -minrate {rate} -maxrate {rate} -bufsize {buffer:.0} -f mpeg2video"
    );
    command.args(["-vf", &filters]).args(coding.split(' '));
}

/// One channel at 64 kbit/s.
fn code_sound(path: &Path, mpeg_audio: bool, log: &Log) -> Result<Input> {
    let coding = match mpeg_audio {
        true => "-ar 48000 -c:a mp2 -b:a 64k -f mp2 -",
        false => "-ar 16000 -c:a g722 -f g722 -",
    };
    let mut command = ffmpeg::command();
    ffmpeg::add_input(&mut command, path).args(["-map", "0:a:0"]);
    command.args(["-af", "aresample=async=1:first_pts=0", "-ac", "1"]);
    command.args(coding.split(' '));
    ffmpeg::read(&mut command, path, log)
}
