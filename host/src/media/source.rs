//! The video and sound that a job reads.

use std::path::PathBuf;

use super::{Fit, Programme, Setup, SoundReader, VideoOptions, VideoReader};
use crate::files::format_name;
use crate::{Log, Result};

#[derive(Clone)]
pub struct Source {
    pub path: PathBuf,
    /// A format's name, in place of the extension.
    pub format: Option<String>,
    /// Sound, in place of the video's own.
    pub audio: Option<PathBuf>,
    pub fit: Option<Fit>,
    pub setup: Setup,
    pub most_frames: Option<u64>,
}

impl Source {
    pub fn format_name(&self) -> Result<String> {
        format_name(&self.path, self.format.as_deref(), "--input-format")
    }

    /// Opens its pictures.
    pub fn video(&self, default_fit: Fit, log: &Log) -> Result<VideoReader> {
        let options = VideoOptions {
            format: self.format.clone(),
            fit: self.fit.or(Some(default_fit)),
            setup: self.setup,
        };
        VideoReader::open(&self.path, &options, log)
    }

    /// Opens it as NTSC, with its sound at `rate`.
    pub fn programme(&self, default_fit: Fit, rate: u32, log: &Log) -> Result<Programme> {
        let video = self.video(default_fit, log)?;
        let sound = match &self.audio {
            Some(path) => Some(SoundReader::open(path, rate, log)?),
            None => video.sound(rate, log)?,
        };
        Ok(Programme::new(video, sound, self.most_frames))
    }
}
