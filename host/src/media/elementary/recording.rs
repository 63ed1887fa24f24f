//! Writes received video and sound: as they are, or decoded by ffmpeg.
//!
//! For ffmpeg they wait in scratch files with their times, so that a loss keeps the lips in sync.

use std::fs::File;
use std::path::{Path, PathBuf};

use videotrunk_types::ds3_video::Decoded;

use super::{Replay, Track};
use crate::files::ffmpeg::{self, Process};
use crate::files::{Input, Output, Outputs, format_name, is_pipe};
use crate::media::picture::Look;
use crate::media::sound::wav;
use crate::media::{Destination, Format, LOST_SOUND, Recorder};
use crate::{Error, Log, Result};

/// A system's streams.
#[derive(Clone, Copy)]
pub struct Formats {
    /// The extension of its video.
    pub video: &'static str,
    /// The options with which ffmpeg reads the spooled pictures.
    pub demuxer: &'static [&'static str],
    /// The extensions of its coded sound.
    pub sounds: &'static [&'static str],
    /// Whether it decodes the sound itself, so that WAV needs no ffmpeg.
    pub has_linear_sound: bool,
}

enum Video {
    Elementary(Output),
    Y4m(Output),
    Composite(Box<Recorder>),
    /// The hidden file, and its extension.
    Compressed(PathBuf, String),
}

impl Video {
    fn create(to: &Destination, formats: Formats, outputs: &mut Outputs) -> Result<Self> {
        let path = &to.path;
        if to.format_name()? == formats.video {
            return outputs.create(path).map(Self::Elementary);
        }
        let video = match to.video_format()? {
            Format::Y4m => Self::Y4m(outputs.create(path)?),
            Format::Other(extension) => {
                Self::Compressed(ffmpeg::stage(path, &extension, outputs)?, extension)
            }
            _ => {
                let mut silent = to.clone();
                silent.audio = None;
                Self::Composite(Recorder::create(&silent, Look::default(), outputs)?.into())
            }
        };
        ffmpeg::require(path).map(|()| video)
    }

    fn finish(self, replay: &Replay, to: &Destination, log: &Log) -> Result<()> {
        match self {
            Self::Elementary(output) => output.finish(),
            Self::Y4m(mut output) => {
                let mut input = replay.y4m(log)?;
                loop {
                    match input.bytes(1 << 16)?.as_slice() {
                        [] => return output.finish(),
                        bytes => output.write(bytes)?,
                    }
                }
            }
            Self::Composite(mut recorder) => {
                let mut reader = replay.video(to.setup, log)?;
                while let Some(frame) = reader.next_frame()? {
                    recorder.write(&Decoded {
                        frames: vec![frame],
                        sound: Vec::new(),
                    })?;
                }
                recorder.finish(log)
            }
            Self::Compressed(hidden, extension) => {
                let mut command = replay.command(true, true);
                command.args(ffmpeg::video_settings(&extension));
                command.args(["-ar", "48000", "-b:a", "128k"]);
                Process::writer(command.arg(ffmpeg::file_url(&hidden)), &to.path)?.finish()
            }
        }
    }
}

enum Sound {
    /// With its extension.
    Elementary(Output, &'static str),
    Wav(Output),
    /// The hidden file, and the name that it will have.
    Compressed(PathBuf, PathBuf),
}

impl Sound {
    fn create(path: &Path, formats: Formats, outputs: &mut Outputs) -> Result<Self> {
        let extension = format_name(path, is_pipe(path).then_some("wav"), "")?;
        if let Some(extension) = formats.sounds.iter().find(|known| **known == extension) {
            return Ok(Self::Elementary(outputs.create(path)?, extension));
        }
        let is_wav = matches!(extension.as_str(), "wav" | "");
        if !(is_wav && formats.has_linear_sound) {
            ffmpeg::require(path)?;
        }
        Ok(match is_wav {
            true => Self::Wav(outputs.create(path)?),
            false => Self::Compressed(ffmpeg::stage(path, &extension, outputs)?, path.into()),
        })
    }

    fn finish(self, replay: &Replay, log: &Log) -> Result<()> {
        let mut command = replay.command(false, true);
        match (self, &replay.track) {
            (Self::Elementary(output, _), _) => output.finish(),
            (Self::Wav(output), Some(Track::Linear { rate, .. })) => {
                copy_samples(Input::open(&replay.samples)?, output, *rate, 1)
            }
            (Self::Wav(output), _) => {
                // MPEG audio from elsewhere may be stereo, or at another rate.
                command.args(["-c:a", "pcm_s16le", "-f", "wav", "-"]);
                let input = ffmpeg::read(&mut command, &replay.name, log)?;
                let not_pcm = input.fault("ffmpeg did not decode its sound");
                let reader = wav::Reader::new(input, log)?.ok_or(not_pcm)?;
                let (rate, channels) = (reader.rate, reader.channels as u16);
                copy_samples(reader.into_input(), output, rate, channels)
            }
            (Self::Compressed(hidden, name), _) => {
                Process::writer(command.arg(ffmpeg::file_url(&hidden)), &name)?.finish()
            }
        }
    }
}

fn copy_samples(mut input: Input, output: Output, rate: u32, channels: u16) -> Result<()> {
    let mut writer = wav::Writer::new(output, rate, channels)?;
    loop {
        let words = input.words(1 << 15)?.0;
        if words.is_empty() {
            return writer.finish();
        }
        writer.write(&words.into_iter().map(u16::cast_signed).collect::<Vec<_>>())?;
    }
}

/// A scratch file that is written only if something will read it.
struct Spool {
    path: PathBuf,
    file: Option<Output>,
}

impl Spool {
    fn create(is_read: bool, beside: &Path, outputs: &mut Outputs) -> Result<Self> {
        let path = outputs.scratch(beside, "spool")?;
        let file = is_read.then(|| Output::scratch(&path, beside));
        Ok(Self {
            file: file.transpose()?,
            path,
        })
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.as_mut().map_or(Ok(()), |file| file.write(bytes))
    }

    fn finish(self) -> Result<PathBuf> {
        self.file.map_or(Ok(()), Output::finish).map(|()| self.path)
    }
}

/// A job's outputs of video and sound. Give it each stream both as it is and spooled, and it keeps
/// what they need.
pub struct Recording {
    destination: Destination,
    formats: Formats,
    video: Video,
    sound: Option<Sound>,
    pictures: Spool,
    samples: Spool,
}

impl Recording {
    pub fn create(to: &Destination, formats: Formats, outputs: &mut Outputs) -> Result<Self> {
        let video = Video::create(to, formats, outputs)?;
        let sound = to.audio.as_deref();
        let sound = sound.map(|path| Sound::create(path, formats, outputs));
        let sound = sound.transpose()?;
        let beside = match !is_pipe(&to.path) && (to.path.is_file() || !to.path.exists()) {
            true => to.path.clone(),
            false => std::env::temp_dir().join("videotrunk"),
        };
        let decodes_video = !matches!(video, Video::Elementary(_)) || to.is_replayed;
        let decodes_sound = matches!(video, Video::Compressed(..))
            || matches!(sound, Some(Sound::Wav(_) | Sound::Compressed(..)));
        Ok(Self {
            destination: to.clone(),
            formats,
            pictures: Spool::create(decodes_video, &beside, outputs)?,
            samples: Spool::create(decodes_sound, &beside, outputs)?,
            video,
            sound,
        })
    }

    pub fn destination(&self) -> &Destination {
        &self.destination
    }

    /// Takes the video's own bytes.
    pub fn write_video(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.video {
            Video::Elementary(output) => output.write(bytes),
            _ => Ok(()),
        }
    }

    /// The extension of the coded sound that the job wants as it is.
    pub fn wanted_sound(&self) -> Option<&'static str> {
        match self.sound {
            Some(Sound::Elementary(_, extension)) => Some(extension),
            _ => None,
        }
    }

    /// Takes the sound's own bytes, and keeps them if the job wants this `extension`.
    pub fn write_sound(&mut self, extension: &str, bytes: &[u8]) -> Result<()> {
        match &mut self.sound {
            Some(Sound::Elementary(output, wanted)) if *wanted == extension => output.write(bytes),
            _ => Ok(()),
        }
    }

    /// Takes the video in a container that has its times.
    pub fn spool_video(&mut self, bytes: &[u8]) -> Result<()> {
        self.pictures.write(bytes)
    }

    /// Takes the sound as its [`Track`] will describe it.
    pub fn spool_sound(&mut self, bytes: &[u8]) -> Result<()> {
        self.samples.write(bytes)
    }

    /// Filters that give exactly `frames` at `rate`, with a still wherever pictures are missing.
    pub fn held_for(frames: u64, (over, under): (u64, u64)) -> String {
        format!(
            "fps={over}/{under}:start_time=0:eof_action=pass,tpad=stop=-1:stop_mode=clone,trim=end_frame={frames}"
        )
    }

    /// Writes everything. `filters` are ffmpeg's, for the decoded pictures.
    pub fn finish(self, filters: String, track: Option<Track>, log: &Log) -> Result<Replay> {
        let to = &self.destination;
        let is_heard = track.as_ref().is_some_and(|track| !track.is_silent());
        if self.sound.is_some() && track.is_none() {
            return Err(Error::input(&to.origin, "it has no sound for --audio-out"));
        } else if is_heard && self.sound.is_none() && !matches!(self.video, Video::Compressed(..)) {
            log.note(LOST_SOUND.into());
        }
        let replay = Replay {
            name: to.path.clone(),
            pictures: self.pictures.finish()?,
            demuxer: self.formats.demuxer,
            filters,
            samples: self.samples.finish()?,
            track,
        };
        if let Some(Track::Linear { samples, .. }) = replay.track {
            let file = File::options().write(true).open(&replay.samples);
            file.and_then(|file| file.set_len(2 * samples))
                .map_err(Error::writing(&to.path))?;
        }
        self.video.finish(&replay, to, log)?;
        if let Some(sound) = self.sound {
            sound.finish(&replay, log)?;
        }
        Ok(replay)
    }
}
