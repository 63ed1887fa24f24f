//! The video and sound that a job reads.

use std::path::PathBuf;

use super::picture::Screen;
use super::sound::SOUND_RATE;
use super::{Fit, Programme, RawVideo, Setup, SoundReader, VideoOptions, VideoReader};
use crate::files::{Input, format_name};
use crate::{Log, Result};

/// The files of sound that has been coded at 64 kbit/s, and so has a byte for this many seconds.
const CODED_SOUNDS: [&str; 3] = ["alaw", "ulaw", "g722"];
const CODED_BYTE: f64 = 125e-6;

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
    pub raw: RawVideo,
}

impl Source {
    pub fn format_name(&self) -> Result<String> {
        format_name(&self.path, self.format.as_deref(), "--input-format")
    }

    /// Opens its pictures.
    pub fn video(&self, default_fit: Fit, log: &Log) -> Result<VideoReader> {
        self.video_for(Screen::Ntsc(self.fit.unwrap_or(default_fit)), log)
    }

    /// The same for any screen. A still lasts as long as its sound.
    pub fn video_for(&self, screen: Screen, log: &Log) -> Result<VideoReader> {
        if let Some(video) = self.raw.open(&self.path, &self.format_name()?, log)? {
            return Ok(video);
        }
        let options = VideoOptions {
            format: self.format.clone(),
            fit: None,
            setup: self.setup,
        };
        let mut video = VideoReader::open_for(screen, &self.path, &options, log)?;
        if video.is_still()
            && let Some(seconds) = self.seconds_of_sound(&video)?
        {
            video.hold(seconds);
        }
        Ok(video)
    }

    /// A pipe can be read only once, so its length stays unknown.
    fn seconds_of_sound(&self, video: &VideoReader) -> Result<Option<f64>> {
        match &self.audio {
            Some(path) if !path.is_file() => Ok(None),
            Some(path) if CODED_SOUNDS.contains(&format_name(path, None, "")?.as_str()) => {
                Ok(Input::open(path)?
                    .size()
                    .map(|bytes| bytes as f64 * CODED_BYTE))
            }
            // Whatever there is to say of it will be said when it is played.
            _ => self
                .sound(video, SOUND_RATE, &Log::default())?
                .map(SoundReader::seconds)
                .transpose(),
        }
    }

    /// The sound that goes with `video`, at `rate`.
    pub fn sound(&self, video: &VideoReader, rate: u32, log: &Log) -> Result<Option<SoundReader>> {
        match &self.audio {
            Some(path) => SoundReader::open(path, rate, log).map(Some),
            None => video.sound(rate, log),
        }
    }

    /// Opens it as NTSC, with its sound at `rate`.
    pub fn programme(&self, default_fit: Fit, rate: u32, log: &Log) -> Result<Programme> {
        let video = self.video(default_fit, log)?;
        let sound = self.sound(&video, rate, log)?;
        Ok(Programme::new(video, sound, self.most_frames))
    }
}
