//! What ffprobe says of a file.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

use super::{Input, ffmpeg};
use crate::{Error, Log, Result};

const ENTRIES: &str = "program_version=version:format=format_name,duration:program=program_num:\
    stream=index,codec_type,codec_name,width,height,pix_fmt,field_order,color_space,\
    color_primaries,color_transfer,r_frame_rate,avg_frame_rate,sample_rate,channels,\
    channel_layout,start_time,duration,nb_frames:stream_disposition=attached_pic";
/// A broadcast has no list of its tracks' formats, so ffmpeg looks this far for them: 20 s or 20 MB.
const SEARCH: [&str; 4] = ["-analyzeduration", "20M", "-probesize", "20M"];
const NO_PATTERN: [&str; 2] = ["-pattern_type", "none"];

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Probe {
    #[serde(skip)]
    pub path: PathBuf,
    pub streams: Vec<Stream>,
    programs: Vec<Program>,
    format: Container,
    program_version: Version,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Version {
    version: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Container {
    format_name: String,
    duration: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Program {
    streams: Vec<Stream>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Stream {
    pub index: usize,
    pub codec_type: String,
    pub codec_name: String,
    pub width: u64,
    pub height: u64,
    pub pix_fmt: String,
    pub field_order: String,
    pub color_space: String,
    pub color_primaries: String,
    pub color_transfer: String,
    pub sample_rate: String,
    pub channels: usize,
    pub channel_layout: String,
    r_frame_rate: String,
    avg_frame_rate: String,
    start_time: String,
    duration: String,
    nb_frames: String,
    disposition: Disposition,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Disposition {
    attached_pic: u8,
}

/// Two numbers with `mark` between them, if neither is zero.
pub fn ratio(text: &str, mark: char) -> Option<(u64, u64)> {
    let (over, under) = text.split_once(mark)?;
    let term = |text: &str| text.parse::<u32>().ok().filter(|&term| term > 0);
    Some((term(over)?.into(), term(under)?.into()))
}

impl Stream {
    pub fn is_cover_art(&self) -> bool {
        self.disposition.attached_pic != 0
    }

    /// Frames, and the seconds that they take.
    pub fn frame_rate(&self) -> Option<(u64, u64)> {
        let rates = [&self.avg_frame_rate, &self.r_frame_rate].into_iter();
        let mut rates = rates.filter_map(|text| ratio(text, '/'));
        rates.find(|&(over, under)| over <= 240 * under)
    }

    /// How many frames the file's index has, and when the last ends.
    pub fn stated_end(&self) -> Option<(u64, f64)> {
        let (start, length) = (self.start_time.parse::<f64>(), self.duration.parse::<f64>());
        Some((self.nb_frames.parse().ok()?, start.ok()? + length.ok()?))
    }
}

impl Probe {
    pub fn of(path: &Path) -> Result<Self> {
        // These give better messages than ffprobe's.
        let mut file = Input::open(path)?;
        if file.size().is_none() {
            return Err(Error::Usage(format!(
                "{} is not a plain file: a pipe must carry y4m, WAV or one of the raw formats",
                file.name().display()
            )));
        }
        file.refuse_empty()?;
        let json = ffprobe(path, "json", ENTRIES)?.bytes(1 << 24)?;
        let probe = serde_json::from_slice(&json).map_err(|error| {
            Error::Tool(format!(
                "ffprobe's answer for {} makes no sense: {error}",
                path.display()
            ))
        })?;
        Ok(Self {
            path: path.into(),
            ..probe
        })
    }

    /// A line for each packet: its stream, when it is shown, and when it is decoded.
    pub fn packets(&self) -> Result<Input> {
        ffprobe(
            &self.path,
            "csv=p=0",
            "packet=stream_index,pts_time,dts_time",
        )
    }

    /// Makes `command` decode one stream, and pass every frame on with the file's own time stamp.
    pub fn add_stream(&self, command: &mut Command, stream: &Stream) {
        command.arg("-copyts").args(SEARCH);
        if self.is_one_of(&["image2"]) {
            command.args(["-f", "image2"]).args(NO_PATTERN);
        }
        ffmpeg::add_input(command, &self.path).args(["-map", &format!("0:{}", stream.index)]);
        let version = self.program_version.version.trim_start_matches('n');
        let is_old = version.starts_with("4.") || version.starts_with("5.0");
        command.args([if is_old { "-vsync" } else { "-fps_mode" }, "passthrough"]);
    }

    /// Whether the container is one of these, by ffmpeg's names.
    pub fn is_one_of(&self, formats: &[&str]) -> bool {
        let mut names = self.format.format_name.split(',');
        names.any(|name| formats.contains(&name))
    }

    /// The first moving picture. Cover art does not count.
    pub fn video(&self) -> Option<&Stream> {
        let is_video = |stream: &&Stream| stream.codec_type == "video" && !stream.is_cover_art();
        let videos = self.streams.iter().filter(is_video);
        videos.min_by_key(|stream| stream.width == 0)
    }

    /// The first sound of the video's program. A track that is only listed comes after any other.
    pub fn sound(&self) -> Option<&Stream> {
        let has = |program: &Program, stream: &Stream| {
            program.streams.iter().any(|one| one.index == stream.index)
        };
        let of_video = |video| self.programs.iter().find(|program| has(program, video));
        let ours = self.video().and_then(of_video);
        let is_anothers = |stream: &Stream| {
            ours.is_some_and(|ours| !has(ours, stream))
                && self.programs.iter().any(|program| has(program, stream))
        };
        let is_sound = |stream: &&Stream| stream.codec_type == "audio" && !is_anothers(stream);
        let sounds = self.streams.iter().filter(is_sound);
        sounds.min_by_key(|stream| stream.channels == 0)
    }

    pub fn seconds(&self) -> Option<f64> {
        self.format.duration.parse().ok()
    }
}

fn ffprobe(path: &Path, form: &str, entries: &str) -> Result<Input> {
    let mut command = Command::new("ffprobe");
    command.args(["-v", "error", "-of", form, "-show_entries", entries]);
    // An old ffprobe refuses this option for anything but an image, so it is given only if needed.
    let may_be_pattern = path.as_os_str().as_encoded_bytes().contains(&b'%');
    command
        .args(SEARCH)
        .args(if may_be_pattern { &NO_PATTERN[..] } else { &[] });
    ffmpeg::read(ffmpeg::add_input(&mut command, path), path, &Log::default())
}
