//! Writes decoded frames and sound in any format.

use std::path::{Path, PathBuf};

use videotrunk_types::ds3_video::Decoded;

use super::container::Container;
use super::{Destination, Format, compressed};
use crate::files::ffmpeg::{self, Process};
use crate::files::{self, Output, Outputs};
use crate::media::composite::{FrameSink, pcm9, s16, tbc};
use crate::media::ntsc::{self, Frame};
use crate::media::picture::{HEIGHT, Look, Matrix, Picture, WIDTH, y4m};
use crate::media::sound::{CHANNELS, SOUND_RATE, SoundSample, wav};
use crate::{Log, Result};

pub const LOST_SOUND: &str =
    "the picture's format has no place for the sound: --audio-out FILE.wav keeps it";

enum Video {
    Composite(Box<dyn FrameSink>),
    Y4m(Output),
    Compressed(Box<compressed::Writer>),
}

/// A file of all four sound channels.
struct SoundFile {
    wav: wav::Writer,
    /// For another format than WAV: the hidden WAV, the hidden result, and the result's name.
    conversion: Option<[PathBuf; 3]>,
}

impl SoundFile {
    fn create(path: &Path, outputs: &mut Outputs) -> Result<Self> {
        let extension = files::format_name(path, files::is_pipe(path).then_some("wav"), "")?;
        let (output, conversion) = if matches!(extension.as_str(), "wav" | "") {
            (outputs.create(path)?, None)
        } else {
            ffmpeg::require(path)?;
            let result = ffmpeg::stage(path, &extension, outputs)?;
            let wav = outputs.scratch(path, "wav")?;
            (
                Output::scratch(&wav, path)?,
                Some([wav, result, path.into()]),
            )
        };
        Ok(Self {
            wav: wav::Writer::new(output, SOUND_RATE, CHANNELS as u16)?,
            conversion,
        })
    }

    fn finish(self) -> Result<()> {
        self.wav.finish()?;
        let Some([wav, result, name]) = self.conversion else {
            return Ok(());
        };
        let mut command = ffmpeg::command();
        Process::writer(ffmpeg::add_input(&mut command, &wav), &result, &name)?.finish()
    }
}

/// The picture's file, and the sound's if it has one of its own.
pub struct Recorder {
    video: Video,
    decoder: ntsc::Decoder,
    picture: Picture,
    look: Look,
    sound: Option<SoundFile>,
    /// Whether there was any sound but silence.
    was_heard: bool,
    /// Whether the third sound channel is a centre, and not the back left.
    pub has_centre: bool,
}

impl Recorder {
    pub fn create(
        destination: &Destination,
        mut look: Look,
        outputs: &mut Outputs,
    ) -> Result<Self> {
        let (path, setup) = (&destination.path, destination.setup);
        let video = match &destination.video_format()? {
            Format::Pcm9 => Video::Composite(Box::new(pcm9::Writer(outputs.create(path)?))),
            Format::S16 => Video::Composite(Box::new(s16::Writer::new(outputs.create(path)?))),
            Format::Tbc => Video::Composite(Box::new(tbc::Writer::new(
                path,
                setup,
                look.aspect,
                outputs,
            )?)),
            Format::Y4m => {
                // y4m cannot name a matrix.
                look.colours.matrix = Matrix::BT601;
                let mut output = outputs.create(path)?;
                output.write(y4m::header(look).as_bytes())?;
                Video::Y4m(output)
            }
            Format::Other(extension) => {
                let (container, size) =
                    (Container(extension.clone()), (WIDTH as u64, HEIGHT as u64));
                look.colours.matrix = container.matrix(look.colours.matrix, size);
                Video::Compressed(Box::new(compressed::Writer::new(
                    path, container, look, outputs,
                )?))
            }
        };
        let create = |path| SoundFile::create(path, outputs);
        let sound = destination.audio.as_deref().map(create).transpose()?;
        Ok(Self {
            video,
            decoder: ntsc::Decoder::new(setup),
            picture: Picture::black(),
            look,
            sound,
            was_heard: false,
            has_centre: false,
        })
    }

    pub fn write(&mut self, decoded: &Decoded) -> Result<()> {
        decoded
            .frames
            .iter()
            .try_for_each(|frame| self.write_frame(frame))?;
        self.write_sound(&decoded.sound)
    }

    fn write_frame(&mut self, frame: &Frame) -> Result<()> {
        let mut y4m = || {
            self.decoder.decode_into(frame, &mut self.picture);
            Matrix::BT601.convert(self.look.colours.matrix, &mut self.picture);
            y4m::frame(&self.picture, self.look)
        };
        match &mut self.video {
            Video::Composite(sink) => sink.write(frame),
            Video::Y4m(output) => output.write(&y4m()),
            Video::Compressed(writer) => writer.write_frame(&y4m()),
        }
    }

    fn write_sound(&mut self, sound: &[SoundSample]) -> Result<()> {
        if let Video::Compressed(writer) = &mut self.video {
            writer.write_sound(sound)?;
        }
        let is_heard = |level: &i16| level.unsigned_abs() > compressed::SILENCE;
        self.was_heard = self.was_heard || sound.as_flattened().iter().any(is_heard);
        self.sound
            .as_mut()
            .map_or(Ok(()), |file| file.wav.write(sound.as_flattened()))
    }

    pub fn finish(self, log: &Log) -> Result<()> {
        let has_sound = match self.video {
            Video::Composite(sink) => sink.finish().map(|()| false)?,
            Video::Y4m(output) => output.finish().map(|()| false)?,
            Video::Compressed(writer) => writer.finish(self.has_centre, log)?,
        };
        if self.was_heard && !has_sound && self.sound.is_none() {
            log.note(LOST_SOUND.into());
        }
        self.sound.map_or(Ok(()), SoundFile::finish)
    }
}
