//! Writes received video and sound: as they are, or decoded by ffmpeg.
//!
//! For ffmpeg they wait in scratch files with their times, so that a loss keeps the lips in sync.

use std::fs::File;
use std::path::{Path, PathBuf};

use videotrunk_types::ds3_video::Decoded;

use super::{Footage, Replay, Track};
use crate::files::ffmpeg::{self, Process};
use crate::files::{Input, Output, Outputs, format_name, is_pipe};
use crate::media::container::Container;
use crate::media::picture::{Colours, Look};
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
}

enum Video {
    Elementary(Output),
    Y4m(Output),
    Composite(Box<Recorder>),
    /// The hidden file, and its format.
    Compressed(PathBuf, Container),
}

impl Video {
    fn create(to: &Destination, formats: Formats, outputs: &mut Outputs) -> Result<Self> {
        let path = &to.path;
        if to.format_name()? == formats.video {
            return outputs.create(path).map(Self::Elementary);
        }
        let video = match to.video_format()? {
            Format::Y4m => Self::Y4m(outputs.create(path)?),
            Format::Other(extension) => Self::Compressed(
                ffmpeg::stage(path, &extension, outputs)?,
                Container(extension),
            ),
            _ => {
                let mut silent = to.clone();
                silent.audio = None;
                Self::Composite(Recorder::create(&silent, Look::default(), outputs)?.into())
            }
        };
        ffmpeg::require(path).map(|()| video)
    }

    /// Says whether the file has the sound.
    fn finish(self, replay: &Replay, to: &Destination, log: &Log) -> Result<bool> {
        let Footage { look, size, .. } = replay.footage;
        match self {
            Self::Elementary(output) => output.finish()?,
            Self::Y4m(mut output) => {
                let mut input = replay.y4m(Colours::usual_matrix(size), log)?;
                while !input.has_ended()? {
                    output.write(&input.bytes(1 << 16)?)?;
                }
                output.finish()?;
            }
            Self::Composite(mut recorder) => {
                let mut reader = replay.video(to.setup, log)?;
                while let Some(frame) = reader.next_frame()? {
                    recorder.write(&Decoded {
                        frames: vec![frame],
                        sound: Vec::new(),
                    })?;
                }
                recorder.finish(log)?;
            }
            Self::Compressed(hidden, container) => {
                let mut command =
                    replay.command(Some(container.matrix(look.colours.matrix, size)), true);
                container.add_coding(&mut command, look);
                container.note_unmarked(look, &to.path, log);
                command.args(["-ar", "48000", "-b:a", "128k"]);
                Process::writer(&mut command, &hidden, &to.path)?.finish()?;
                return Ok(container.kept_sound(&hidden));
            }
        }
        Ok(false)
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
        if !is_wav {
            ffmpeg::require(path)?;
        }
        Ok(match is_wav {
            true => Self::Wav(outputs.create(path)?),
            false => Self::Compressed(ffmpeg::stage(path, &extension, outputs)?, path.into()),
        })
    }

    fn finish(self, replay: &Replay, track: Track) -> Result<()> {
        match self {
            Self::Elementary(output, _) => output.finish(),
            Self::Wav(output) => copy_samples(
                Input::open(&replay.samples)?,
                output,
                track.rate,
                track.channels,
            ),
            Self::Compressed(hidden, name) => {
                Process::writer(&mut replay.command(None, true), &hidden, &name)?.finish()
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
pub struct Scratch {
    path: PathBuf,
    file: Option<Output>,
}

impl Scratch {
    fn create(is_read: bool, beside: &Path, outputs: &mut Outputs) -> Result<Self> {
        let path = outputs.scratch(beside, "spool")?;
        let file = is_read.then(|| Output::scratch(&path, beside));
        Ok(Self {
            file: file.transpose()?,
            path,
        })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.as_mut().map_or(Ok(()), |file| file.write(bytes))
    }

    /// Ends the writing, and gives the file if it will be read.
    pub fn close(&mut self) -> Result<Option<&Path>> {
        let closed = self.file.take().map(Output::finish).transpose()?;
        Ok(closed.map(|()| self.path.as_path()))
    }
}

/// A job's outputs of video and sound. Give it each stream both as it is and spooled, and it keeps
/// what they need.
pub struct Recording {
    destination: Destination,
    formats: Formats,
    video: Video,
    sound: Option<Sound>,
    /// The file in whose folder the scratch files are.
    beside: PathBuf,
    /// The video, in a container that has its times.
    pub pictures: Scratch,
    /// The sound, as its [`Track`] will describe it.
    pub samples: Scratch,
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
            pictures: Scratch::create(decodes_video, &beside, outputs)?,
            samples: Scratch::create(decodes_sound, &beside, outputs)?,
            video,
            sound,
            beside,
        })
    }

    pub fn destination(&self) -> &Destination {
        &self.destination
    }

    /// Another scratch file, for sound that has yet to be decoded.
    pub fn coded_samples(&self, outputs: &mut Outputs) -> Result<Scratch> {
        Scratch::create(self.samples.file.is_some(), &self.beside, outputs)
    }

    /// Whether the job wants the video as it is.
    pub fn wants_coded_video(&self) -> bool {
        matches!(self.video, Video::Elementary(_))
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

    /// Filters that give exactly `frames` at `rate`, with a still wherever pictures are missing.
    pub fn held_for(frames: u64, (over, under): (u64, u64)) -> String {
        format!(
            "fps={over}/{under}:start_time=0:eof_action=pass,tpad=stop=-1:stop_mode=clone,trim=end_frame={frames}"
        )
    }

    /// Writes everything.
    pub fn finish(mut self, footage: Footage, track: Option<Track>, log: &Log) -> Result<Replay> {
        let to = &self.destination;
        if self.sound.is_some() && track.is_none() {
            return Err(Error::input(&to.origin, "it has no sound for --audio-out"));
        }
        self.pictures.close()?;
        if let (Some(path), Some(track)) = (self.samples.close()?, track) {
            let file = File::options().write(true).open(path);
            file.and_then(|file| file.set_len(2 * u64::from(track.channels) * track.samples))
                .map_err(Error::writing(&to.path))?;
        }
        let replay = Replay {
            name: to.path.clone(),
            pictures: self.pictures.path,
            demuxer: self.formats.demuxer,
            footage,
            samples: self.samples.path,
            track,
        };
        let has_sound = self.video.finish(&replay, to, log)?;
        match (self.sound, track) {
            (Some(sound), Some(track)) => sound.finish(&replay, track)?,
            (_, Some(track)) if !track.is_silent && !has_sound => log.note(LOST_SOUND.into()),
            _ => {}
        }
        Ok(replay)
    }
}
