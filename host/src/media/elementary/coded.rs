//! Coded video on its way to a line.

use std::io::Write;
use std::process::{ChildStdin, Command};

use crate::files::{Input, ffmpeg};
use crate::media::container::marks;
use crate::media::picture::{Look, Matrix, y4m};
use crate::media::{Source, VideoReader, ntsc};
use crate::{Error, Result};

/// A stream from a file, or from an ffmpeg that a thread feeds with pictures.
pub struct CodedVideo {
    pub input: Input,
}

impl CodedVideo {
    pub fn new(mut input: Input) -> Result<Self> {
        input.refuse_empty()?;
        Ok(Self { input })
    }

    /// Codes one frame in `frame_step`, marked with `look`, after ffmpeg's `filters`. `coding` adds
    /// its output options.
    pub fn code(
        mut video: VideoReader,
        source: &Source,
        mut look: Look,
        frame_step: u64,
        filters: &str,
        coding: &dyn Fn(&mut Command),
    ) -> Result<Self> {
        look.colours.matrix = Matrix::BT601;
        let mut command = ffmpeg::command();
        command.args(["-f", "yuv4mpegpipe", "-i", "-"]);
        coding(command.args(["-vf", &format!("{},{filters}", marks(look))]));
        let header = y4m::header(look).replacen(":1001", &format!(":{}", 1001 * frame_step), 1);
        let (mut decoder, frames) = (ntsc::Decoder::new(source.setup), source.most_frames);
        let name = video.name().to_owned();
        let feed = move |mut pipe: ChildStdin| {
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
        };
        let input = ffmpeg::filter(command.arg("-"), &name, Box::new(feed))?;
        Ok(Self { input })
    }

    /// Some more bytes, or none at the end.
    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        self.input.bytes(1 << 12)
    }
}
