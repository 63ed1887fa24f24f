//! A job's elementary streams: its files as they are, or coded by ffmpeg.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, Command};

use videotrunk_types::h222::{PACKET_BYTES, Stream};

use crate::files::{Input, ffmpeg, format_name, is_pipe};
use crate::media::elementary::CodedVideo;
use crate::media::picture::{Colours, Matrix, Screen};
use crate::media::sound::g722;
use crate::media::{SoundReader, Source, VideoReader};
use crate::system::Job;
use crate::{Error, Log, Result};

const MPEG_SAMPLE_RATE: u32 = 48_000;
/// Samples of sound that are coded at once.
const BLOCK: usize = 2048;
/// Packets a second at full load: sound, data, control and the tables, and three to spare.
const OTHER_PACKETS: u64 = 125 + 50 + 16 + 8 + 3;
const PACKETS_IN_VIDEO_PES: u64 = 24;

pub struct Sources {
    pub video: CodedVideo,
    pub sound: Option<Input>,
    /// About how many the video has.
    pub frames: Option<u64>,
    /// The video's colours, if it is coded here.
    pub colours: Option<Colours>,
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
        let (source, mpeg_audio) = (job.source(), job.h222.mpeg_audio);
        let is_coded = source.format_name()? == "m2v";
        let video = (!is_coded)
            .then(|| source.video_for(Screen::H262, log))
            .transpose()?;
        let rate = if mpeg_audio {
            MPEG_SAMPLE_RATE
        } else {
            g722::SAMPLE_RATE
        };
        let code = |name: &Path, reader| match mpeg_audio {
            true => code_mpeg_audio(name, reader),
            false => Ok(Input::from_reader(name, G722::new(reader))),
        };
        let sound = match (&job.audio, &video) {
            (Some(path), _) if format_name(path, None, "")? == "g722" && !mpeg_audio => {
                Some(Input::open(path)?)
            }
            (Some(path), _) => Some(code(path, SoundReader::open(path, rate, log)?)?),
            (None, Some(video)) => video
                .sound(rate, log)?
                .map(|reader| code(&job.input, reader))
                .transpose()?,
            (None, None) => None,
        };
        Ok(Self {
            frames: video.as_ref().and_then(VideoReader::frames_expected),
            colours: video.as_ref().map(|video| Colours {
                matrix: Matrix::BT601,
                ..video.look().colours
            }),
            video: match video {
                Some(video) => code_video(video, &source, job)?,
                None => CodedVideo::new(Input::open(&job.input)?)?,
            },
            sound,
        })
    }
}

/// Simple profile at Main level, 720 x 480.
fn code_video(mut video: VideoReader, source: &Source, job: &Job) -> Result<CodedVideo> {
    if !job.destination().has_fields() {
        video.keep_progressive();
    }
    let (look, width) = (video.look(), video.width());
    let (over, under) = look.aspect;
    let filters = format!("crop={width}:480:0:0,scale=720:480:interl=-1,setdar={over}/{under}");
    let rate = video_rate(job.h222.rate);
    let buffer = 0.75 * lead(job.h222.rate) * rate as f64;
    let fields = if look.interlaced { "+ildct+ilme" } else { "" };
    let coding = format!(
        "-c:v mpeg2video -profile:v 5 -level:v 8 -bf 0 -g 15 -flags +low_delay{fields} \
         -b:v {rate} -minrate {rate} -maxrate {rate} -bufsize {buffer:.0} -f mpeg2video"
    );
    let add_coding = |command: &mut Command| {
        command.args(coding.split(' '));
    };
    CodedVideo::code(video, source, look, 1, &filters, &add_coding)
}

/// Layer II, as one channel at 64 kbit/s.
fn code_mpeg_audio(name: &Path, mut reader: SoundReader) -> Result<Input> {
    let mut command = ffmpeg::command();
    let options = format!("-f s16le -ar {MPEG_SAMPLE_RATE} -ac 1 -i - -c:a mp2 -b:a 64k -f mp2 -");
    let feed = move |mut pipe: ChildStdin| loop {
        let samples = reader.read_unpadded(BLOCK, true)?;
        let bytes: Vec<_> = samples.into_iter().flat_map(i16::to_le_bytes).collect();
        if bytes.is_empty() || pipe.write_all(&bytes).is_err() {
            return Ok(());
        }
    };
    ffmpeg::filter(command.args(options.split(' ')), name, Box::new(feed))
}

struct G722 {
    reader: SoundReader,
    encoder: g722::Encoder,
    octets: VecDeque<u8>,
}

impl G722 {
    fn new(reader: SoundReader) -> Self {
        Self {
            reader,
            encoder: g722::Encoder::default(),
            octets: VecDeque::new(),
        }
    }
}

impl Read for G722 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.octets.is_empty() {
            let samples = self
                .reader
                .read_unpadded(BLOCK, true)
                .map_err(io::Error::other)?;
            let code = |pair: &[i16]| self.encoder.encode([pair[0], pair[pair.len() - 1]]);
            self.octets.extend(samples.chunks(2).map(code));
        }
        self.octets.read(buffer)
    }
}
