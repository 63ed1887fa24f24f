//! Writes the DS3's pictures and sound through ffmpeg.

use std::path::{Path, PathBuf};

use super::container::{Container, marks};
use crate::files::ffmpeg::{self, Process};
use crate::files::{Output, Outputs};
use crate::media::picture::{Look, y4m};
use crate::media::sound::{CHANNELS, SOUND_RATE, SoundSample, pan_keeping};
use crate::{Log, Result};

/// Decoded silence is this far from 0, as J.41 has no code for 0 itself.
pub const SILENCE: u16 = 2;

/// Compresses the pictures as they come, and adds the sound at the end. Two passes need no second
/// pipe, and by then it is known how many channels are in use.
pub struct Writer {
    name: PathBuf,
    container: Container,
    look: Look,
    video: Process,
    sound: Output,
    channels: usize,
    /// The hidden files of the pictures, the sound and the result.
    paths: [PathBuf; 3],
}

impl Writer {
    pub fn new(
        path: &Path,
        container: Container,
        look: Look,
        outputs: &mut Outputs,
    ) -> Result<Self> {
        let extension = &container.0;
        let result = ffmpeg::stage(path, extension, outputs)?;
        let paths = [
            outputs.scratch(path, extension)?,
            outputs.scratch(path, "raw")?,
            result,
        ];
        let mut command = ffmpeg::command();
        command.args(["-f", "yuv4mpegpipe", "-i", "-"]);
        container.add_coding(command.args(["-vf", &marks(look)]), look);
        let mut video = Process::writer(&mut command, &paths[0], path)?;
        video.write(y4m::header(look).as_bytes())?;
        Ok(Self {
            name: path.into(),
            container,
            look,
            video,
            sound: Output::scratch(&paths[1], path)?,
            channels: 2,
            paths,
        })
    }

    /// Takes a y4m frame.
    pub fn write_frame(&mut self, bytes: &[u8]) -> Result<()> {
        self.video.write(bytes)
    }

    pub fn write_sound(&mut self, sound: &[SoundSample]) -> Result<()> {
        if sound.iter().any(|sample| {
            sample[2..]
                .iter()
                .any(|level| level.unsigned_abs() > SILENCE)
        }) {
            self.channels = CHANNELS;
        }
        let levels = sound.as_flattened().iter().copied();
        self.sound.write_words(levels.map(i16::cast_unsigned))
    }

    /// Says whether the file has the sound. With `has_centre`, that is what the third channel is.
    pub fn finish(self, has_centre: bool, log: &Log) -> Result<bool> {
        self.video.finish()?;
        self.sound.finish()?;
        self.container.note_unmarked(self.look, &self.name, log);
        let [pictures, sound, result] = &self.paths;
        let mux = |channels: usize| {
            let layout = match (channels, has_centre) {
                (CHANNELS, true) => "4.0",
                (CHANNELS, false) => "quad",
                _ => "stereo",
            };
            let pan = match has_centre && channels < self.channels {
                true => "pan=stereo|c0<c0+0.707*c2|c1<c1+0.707*c2".into(),
                false => pan_keeping(channels, layout),
            };
            let mut command = ffmpeg::command();
            let pictures = ffmpeg::hidden_name(&mut command, pictures);
            ffmpeg::add_input(&mut command, pictures);
            command.args(["-f", "s16le", "-ar", &SOUND_RATE.to_string(), "-ac", "4"]);
            ffmpeg::add_input(&mut command, sound);
            // With -ac, an encoder that cannot take the channels fails, and does not mix them.
            command.args(["-c:v", "copy", "-af", &pan]);
            command.args(["-ac", &channels.to_string(), "-channel_layout", layout]);
            if layout == "4.0" && matches!(self.container.0.as_str(), "mkv" | "ogv") {
                // Vorbis would play the centre at the back left. Ogg refuses AAC, and so gets two.
                command.args(["-c:a", "aac"]);
            }
            if self.look.interlaced && self.container.has_fields() {
                command.args(["-field_order", "tt"]);
            }
            command.args(["-ar", "48000", "-b:a", "256k"]);
            Process::writer(&mut command, result, &self.name)?.finish()
        };
        match mux(self.channels) {
            Err(_) if self.channels == CHANNELS => {
                mux(2)?;
                log.warn(format!(
                    "{} can hold only sound channels 1 and 2{}: --audio-out keeps all four",
                    self.name.display(),
                    if has_centre {
                        ", with the centre mixed in"
                    } else {
                        ""
                    }
                ));
            }
            result => result?,
        }
        Ok(self.container.kept_sound(result))
    }
}
