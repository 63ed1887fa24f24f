//! Coded video on its way to a line.

use std::io::Write;
use std::process::Command;
use std::thread::JoinHandle;

use crate::files::{Input, ffmpeg};
use crate::media::picture::{Look, y4m};
use crate::media::{Source, VideoReader, ntsc};
use crate::{Error, Log, Result};

/// A stream from a file, or from an ffmpeg that a thread feeds with pictures.
pub struct CodedVideo {
    pub input: Input,
    feeder: Option<JoinHandle<Result<()>>>,
}

impl CodedVideo {
    pub fn new(mut input: Input) -> Result<Self> {
        input.refuse_empty()?;
        Ok(Self {
            input,
            feeder: None,
        })
    }

    /// Codes one frame in `frame_step`. `coding` adds ffmpeg's output options.
    pub fn code(
        mut video: VideoReader,
        source: &Source,
        aspect: (u64, u64),
        frame_step: u64,
        coding: impl FnOnce(&mut Command),
    ) -> Result<Self> {
        let look = Look {
            aspect,
            interlaced: false,
            ..Look::default()
        };
        let mut command = ffmpeg::command();
        coding(command.args(["-f", "yuv4mpegpipe", "-i", "-"]));
        // It remarks on its own buffer, which is no fault of the input. The system checks the rate.
        let (mut pipe, input) = ffmpeg::filter(command.arg("-"), video.name(), &Log::default())?;
        let header = y4m::header(look).replacen(":1001", &format!(":{}", 1001 * frame_step), 1);
        let (mut decoder, frames) = (ntsc::Decoder::new(source.setup), source.most_frames);
        // If ffmpeg stops, its own complaint is the better error, and the reader gives that.
        let feeder = std::thread::spawn(move || {
            let mut open = pipe.write_all(header.as_bytes()).is_ok();
            for frame in 0..frames.unwrap_or(u64::MAX) {
                match video.next_picture(&mut decoder)? {
                    None if frame == 0 => {
                        return Err(Error::input(video.name(), "it has no whole frame"));
                    }
                    Some((picture, _)) if open => {
                        open = frame % frame_step != 0
                            || pipe.write_all(&y4m::frame(&picture, look)).is_ok();
                    }
                    _ => break,
                }
            }
            Ok(())
        });
        Ok(Self {
            input,
            feeder: Some(feeder),
        })
    }

    /// Some more bytes, or none at the end.
    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        let bytes = self.input.bytes(1 << 12)?;
        if let Some(feeder) = self.feeder.take_if(|_| bytes.is_empty()) {
            feeder
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        Ok(bytes)
    }
}
