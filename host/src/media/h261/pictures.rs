//! The H.261 stream of a job: its input as it is, or its input coded by ffmpeg.

use std::collections::VecDeque;

use super::start_code::{HEADER_BITS, Scanner, step};
use crate::files::Input;
use crate::media::elementary::CodedVideo;
use crate::media::picture::{FRAME_RATE, Look};
use crate::media::{Fit, SoundReader, Source, VideoReader};
use crate::{Log, Result};

/// H.261 allows a picture 256 kbit, and ffmpeg can go well past that.
const MOST_PICTURE_BYTES: usize = 1 << 20;
/// A stream that falls this far behind its own clock is refused before its end.
const MOST_SECONDS_LATE: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// 176 x 144
    Qcif,
    /// 352 x 288
    Cif,
}

/// How to code a video, and the pipe that it must fit.
#[derive(Clone, Copy, Debug)]
pub struct Coding {
    pub size: Size,
    /// NTSC frames for each picture: 1 for 29.97 Hz, 3 for 9.99 Hz.
    pub frame_step: u64,
    /// What ffmpeg aims at, in bit/s. Leave it some room below `pipe_rate`.
    pub bit_rate: u64,
    /// What the pipe gives the video, in bit/s.
    pub pipe_rate: f64,
    /// A picture, counted from 0, that must be coded whole, so that a stream can start there.
    pub restart: u64,
}

/// A picture, to within a byte. Together they are the whole stream.
pub struct CodedPicture {
    /// Its time, in NTSC frames from the first. It should not be sent sooner.
    pub frame: u64,
    pub bytes: Vec<u8>,
}

pub struct Pictures {
    video: CodedVideo,
    is_coded_here: bool,
    log: Log,
    pipe_rate: f64,
    displaced_bits: f64,
    most_frames: u64,
    scanner: Scanner,
    unscanned: VecDeque<u8>,
    bytes: Vec<u8>,
    /// The frame and the temporal reference of the picture in `bytes`.
    current: Option<(u64, u64)>,
    last_step: u64,
    frames: u64,
    bits: u64,
    /// The shape that the decoded pictures should be shown in.
    pub look: Look,
    pub frames_expected: Option<u64>,
    /// The input's own sound, unless the job names another.
    pub sound: Option<SoundReader>,
}

impl Pictures {
    pub fn open(
        source: &Source,
        coding: Coding,
        fit: Fit,
        sound_rate: u32,
        log: &Log,
    ) -> Result<Self> {
        let new = |video| Self {
            video,
            is_coded_here: false,
            log: log.clone(),
            pipe_rate: coding.pipe_rate,
            displaced_bits: 0.0,
            most_frames: source.most_frames.unwrap_or(u64::MAX),
            scanner: Scanner::default(),
            unscanned: VecDeque::new(),
            bytes: Vec::new(),
            current: None,
            last_step: 1,
            frames: 0,
            bits: 0,
            look: Look::default(),
            frames_expected: source.most_frames,
            sound: None,
        };
        if source.format_name()? == "h261" {
            return CodedVideo::new(Input::open(&source.path)?).map(new);
        }
        let video = source.video(fit, log)?;
        let sound = match source.audio {
            Some(_) => None,
            None => video.sound(sound_rate, log)?,
        };
        let (look, expected) = (video.look(), video.frames_expected());
        Ok(Self {
            is_coded_here: true,
            last_step: coding.frame_step,
            look,
            frames_expected: expected.into_iter().chain(source.most_frames).min(),
            sound,
            ..new(code(video, source, coding)?)
        })
    }

    /// The NTSC frames that the pictures so far last for.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Whether ffmpeg is coding it, so that it can be had at another rate.
    pub fn is_coded_here(&self) -> bool {
        self.is_coded_here
    }

    /// Says that something else has taken this much of the pipe.
    pub fn displace(&mut self, bits: f64) {
        self.displaced_bits += bits;
    }

    /// The next picture. It is an error if the stream is too fast for the pipe.
    pub fn next(&mut self) -> Result<Option<CodedPicture>> {
        let picture = self.split()?;
        if let Some(picture) = &picture {
            self.bits += 8 * picture.bytes.len() as u64;
            self.frames = (picture.frame + self.last_step).min(self.most_frames);
        }
        let seconds = self.frames as f64 / FRAME_RATE;
        let allowance = match picture {
            Some(_) => MOST_SECONDS_LATE * self.pipe_rate,
            // The buffer of H.261's reference decoder.
            None => 4.0 * self.pipe_rate / FRAME_RATE + 256.0 * 1024.0,
        };
        let room = seconds * self.pipe_rate - self.displaced_bits;
        if self.bits as f64 > room + allowance {
            return Err(self.video.input.fault(format!(
                "as H.261 it runs at {:.0} kbit/s, and the line has room for {:.0} kbit/s",
                self.bits as f64 / seconds / 1e3,
                room / seconds / 1e3
            )));
        }
        Ok(picture)
    }

    fn split(&mut self) -> Result<Option<CodedPicture>> {
        while self
            .current
            .is_none_or(|(frame, _)| frame < self.most_frames)
        {
            let Some(byte) = self.unscanned.pop_front() else {
                self.unscanned = self.video.bytes()?.into();
                if self.unscanned.is_empty() {
                    return self.end();
                }
                continue;
            };
            self.bytes.push(byte);
            if self.bytes.len() > MOST_PICTURE_BYTES {
                return Err(self
                    .video
                    .input
                    .fault("it is not H.261: a megabyte of it has no picture start code"));
            }
            let found = (0..8).rev().fold(None, |found, at| {
                let reference = self.scanner.push(byte >> at & 1 == 1);
                reference.map(|reference| (reference, at)).or(found)
            });
            let Some((reference, bits_after)) = found else {
                continue;
            };
            let start = 8 * self.bytes.len() - bits_after - HEADER_BITS;
            let Some((frame, last)) = self.current else {
                if start > 0 {
                    self.log.warn(self.video.input.remark(format!(
                        "a decoder will drop the {start} bits before its first picture"
                    )));
                }
                self.current = Some((0, reference));
                continue;
            };
            self.last_step = step(last, reference);
            self.current = Some((frame + self.last_step, reference));
            let bytes = self.bytes.drain(..start.div_ceil(8)).collect();
            return Ok(Some(CodedPicture { frame, bytes }));
        }
        Ok(None)
    }

    fn end(&mut self) -> Result<Option<CodedPicture>> {
        let Some((frame, _)) = self.current else {
            let input = &self.video.input;
            return Err(input.fault("it is not H.261: it has no picture start code"));
        };
        let bytes = std::mem::take(&mut self.bytes);
        Ok((!bytes.is_empty()).then_some(CodedPicture { frame, bytes }))
    }
}

fn code(mut video: VideoReader, source: &Source, coding: Coding) -> Result<CodedVideo> {
    let (size, most_picture_bits) = match coding.size {
        Size::Qcif => ("176:144", 64_000),
        Size::Cif => ("352:288", 256_000),
    };
    let rate = coding.bit_rate.to_string();
    let buffer = (coding.bit_rate / 2).min(most_picture_bits).to_string();
    video.make_progressive();
    let look = Look {
        interlaced: false,
        ..Look::default()
    };
    let scale = format!("scale={size}");
    CodedVideo::code(video, source, look, coding.frame_step, &scale, &|command| {
        command.args(["-threads", "1", "-c:v", "h261"]);
        command.args(["-b:v", &rate, "-maxrate", &rate, "-bufsize", &buffer]);
        // The coarsest quantiser is not enough for noise, so let it drop coefficients too.
        command.args(["-mbd", "rd", "-trellis", "1", "-lmax", "100000"]);
        // A whole picture about once a second lets a decoder join late, or recover from an outage.
        command.args(["-g", &(30 / coding.frame_step).to_string()]);
        let restart = format!("expr:eq(n,{})", coding.restart);
        command.args(["-force_key_frames", &restart, "-f", "h261"]);
    })
}
