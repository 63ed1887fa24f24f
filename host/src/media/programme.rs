//! A picture with its sound, as a coder takes them.

use super::{SoundReader, VideoReader};
use crate::media::ntsc::Frame;
use crate::media::sound::{SoundSample, samples_in};
use crate::stage::Emit;
use crate::{Error, Result};

enum Sound {
    File(Box<SoundReader>),
    /// By the sample's number.
    Made(fn(u64) -> SoundSample),
}

pub struct Programme {
    pub video: VideoReader,
    sound: Sound,
    most_frames: Option<u64>,
    /// What has been given.
    frames: u64,
    samples: u64,
}

impl Programme {
    pub fn new(video: VideoReader, sound: Option<SoundReader>, most_frames: Option<u64>) -> Self {
        let sound = sound.map_or(Sound::Made(|_| SoundSample::default()), |reader| {
            Sound::File(Box::new(reader))
        });
        Self {
            video,
            sound,
            most_frames,
            frames: 0,
            samples: 0,
        }
    }

    /// Test signals.
    pub fn made(video: VideoReader, sound: fn(u64) -> SoundSample, frames: u64) -> Self {
        Self {
            sound: Sound::Made(sound),
            ..Self::new(video, None, Some(frames))
        }
    }

    /// Whether the third sound channel is a centre, and not the back left.
    pub fn has_centre(&self) -> bool {
        matches!(&self.sound, Sound::File(reader) if reader.has_centre())
    }

    pub fn frames_expected(&self) -> Option<u64> {
        let in_file = self.video.frames_expected();
        in_file.into_iter().chain(self.most_frames).min()
    }

    /// The next frame with its sound, for a sound clock that is `faster` than the video's by this
    /// ratio.
    pub fn next(&mut self, faster: f64) -> Result<Option<(Box<Frame>, Vec<SoundSample>)>> {
        if Some(self.frames) == self.most_frames {
            return Ok(None);
        }
        let Some(frame) = self.video.next_frame()? else {
            return Ok(None);
        };
        self.frames += 1;
        // A slow clock is given the nominal share all the same, so that no sound is lost at the end.
        let due = self.samples..(samples_in(self.frames) as f64 * faster.max(1.0)).round() as u64;
        self.samples = due.end;
        let sound = match &mut self.sound {
            Sound::File(reader) => reader.read((due.end - due.start) as usize)?,
            Sound::Made(sample) => due.map(sample).collect(),
        };
        Ok(Some((frame, sound)))
    }

    /// After the last frame: refuses an empty video, and reports on sound that is left over.
    pub fn finish(self) -> Result<()> {
        match self.sound {
            _ if Some(self.frames) == self.most_frames => Ok(()),
            _ if self.frames == 0 => Err(Error::input(self.video.name(), "it has no whole frame")),
            Sound::File(reader) => reader.finish(),
            Sound::Made(_) => Ok(()),
        }
    }

    /// Gives every frame, as [`Self::next`] does.
    pub fn play(mut self, faster: f64, emit: Emit<(Box<Frame>, Vec<SoundSample>)>) -> Result<()> {
        while let Some(frame) = self.next(faster)? {
            emit(frame)?;
        }
        self.finish()
    }
}
