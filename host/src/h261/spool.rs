//! Turns the scratch files of a recording into its outputs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::engine::Decoded;
use crate::files::ffmpeg::{self, Process};
use crate::files::{Input, Output};
use crate::media::{Recorder, VideoOptions, VideoReader};
use crate::picture::Look;
use crate::sound::wav;
use crate::{Error, Log, Result};

pub enum Video {
    Elementary,
    Y4m(Output),
    Composite(Box<Recorder>),
    /// The hidden file, and its extension.
    Compressed(PathBuf, String),
}

pub enum Sound {
    Wav(Output),
    /// The hidden file, and the name that it will have.
    Compressed(PathBuf, PathBuf),
}

/// The finished scratch files.
pub struct Spool<'a> {
    pub pictures: &'a Path,
    pub samples: &'a Path,
    pub frames: u64,
    pub sound_rate: u32,
    pub look: Look,
}

impl Spool<'_> {
    pub fn cut_sound(&self, samples: u64) -> Result<()> {
        std::fs::File::options()
            .write(true)
            .open(self.samples)
            .and_then(|file| file.set_len(2 * samples))
            .map_err(Error::writing(self.samples))
    }

    fn add_sound(&self, command: &mut Command) {
        command.args(["-f", "s16le", "-ar", &self.sound_rate.to_string()]);
        ffmpeg::add_input(command.args(["-ac", "1"]), self.samples);
    }

    fn decoder(&self, with_sound: bool) -> Command {
        let mut command = ffmpeg::command();
        // It calls every H.261 stream damaged, and the line's own counts say more.
        command.args([
            "-v",
            "fatal",
            "-max_error_rate",
            "1",
            "-copyts",
            "-f",
            "ivf",
        ]);
        ffmpeg::add_input(&mut command, self.pictures);
        if with_sound {
            self.add_sound(&mut command);
        }
        let (width, height) = self.look.aspect;
        let filters = format!(
            "fps=30000/1001:start_time=0:eof_action=pass,tpad=stop=-1:stop_mode=clone,trim=end_frame={},setdar={width}/{height}:max=4096",
            self.frames
        );
        command.args(["-vf", &filters]);
        command
    }

    pub fn write_video(
        &self,
        video: Video,
        name: &Path,
        options: &VideoOptions,
        log: &Log,
    ) -> Result<()> {
        let y4m = || {
            let mut command = self.decoder(false);
            ffmpeg::read(command.args(["-f", "yuv4mpegpipe", "-"]), name, log)
        };
        match video {
            Video::Elementary => Ok(()),
            Video::Y4m(mut output) => {
                let mut input = y4m()?;
                loop {
                    match input.bytes(1 << 16)?.as_slice() {
                        [] => return output.finish(),
                        bytes => output.write(bytes)?,
                    }
                }
            }
            Video::Composite(mut recorder) => {
                let mut reader = VideoReader::from_input(y4m()?, options, log)?;
                while let Some(frame) = reader.next_frame()? {
                    recorder.write(&Decoded {
                        frames: vec![frame],
                        sound: Vec::new(),
                    })?;
                }
                recorder.finish(log)
            }
            Video::Compressed(hidden, extension) => {
                let mut command = self.decoder(true);
                command.args(match extension.as_str() {
                    "mp4" | "m4v" | "mov" | "mkv" => {
                        ["-crf", "16", "-preset", "superfast"].as_slice()
                    }
                    "webm" => &["-crf", "20", "-b:v", "0"],
                    _ => &["-q:v", "2"],
                });
                command.args(["-ar", "48000", "-b:a", "96k"]);
                Process::writer(command.arg(ffmpeg::file_url(&hidden)), name)?.finish()
            }
        }
    }

    pub fn write_sound(&self, sound: Sound) -> Result<()> {
        match sound {
            Sound::Wav(output) => {
                let mut writer = wav::Writer::new(output, self.sound_rate, 1)?;
                let mut input = Input::open(self.samples)?;
                loop {
                    let words = input.words(1 << 15)?.0;
                    if words.is_empty() {
                        return writer.finish();
                    }
                    writer.write(&words.into_iter().map(u16::cast_signed).collect::<Vec<_>>())?;
                }
            }
            Sound::Compressed(hidden, name) => {
                let mut command = ffmpeg::command();
                self.add_sound(&mut command);
                Process::writer(command.arg(ffmpeg::file_url(&hidden)), &name)?.finish()
            }
        }
    }
}
