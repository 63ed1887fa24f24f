//! What a job of H.221 has that others do not.

use std::path::{Path, PathBuf};

use super::mode::{Connection, FrameRate, Mode, Picture, Sound, name};
use crate::files::{format_name, is_pipe};
use crate::{Error, Result};

/// The most that one channel can be later than the other, in seconds.
pub const MOST_SKEW: f64 = 1.25;

/// The settings of a videophone. What is left out is chosen to suit the rest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The channels. A recorded line says its own.
    pub connection: Option<Connection>,
    /// The sound coder. A recorded line says its own.
    pub sound: Option<Sound>,
    /// The picture's format.
    pub picture: Option<Picture>,
    /// Pictures a second.
    pub frame_rate: Option<FrameRate>,
    /// Sends ones in place of the CRC-4.
    pub no_crc: bool,
    /// Seconds by which the second channel is later than the first, within ±1.25.
    pub skew: f64,
    /// The rate of the data and of the application channel, in bit/s. By default, all of bit 8.
    pub data_rate: Option<u32>,
    /// Bytes for the application channel. They follow the job's data.
    pub application: Option<PathBuf>,
    /// Where the application channel that arrives goes.
    pub application_out: Option<PathBuf>,
    /// The second channel's file, for a decode. By default `NAME.2.h221`, beside `NAME.h221`.
    pub second_line: Option<PathBuf>,
    /// The same for an encode.
    pub second_line_out: Option<PathBuf>,
}

impl Settings {
    pub(super) fn check_ranges(&self) -> Result<()> {
        let problem = if !(-MOST_SKEW..=MOST_SKEW).contains(&self.skew) {
            format!("--skew must be within ±{MOST_SKEW} s")
        } else if self.data_rate == Some(0) {
            "--data-rate must be at least 1".into()
        } else {
            return Ok(());
        };
        Err(Error::Usage(problem))
    }

    /// A file of coded `audio` brings its coder with it, and a connection that has room for it.
    pub(super) fn mode(&self, audio: Option<&Path>) -> Result<Mode> {
        let extension = audio.and_then(|path| format_name(path, None, "").ok());
        let is_its = |sound: &Sound| sound.extension() == extension.as_deref();
        let coded = [Sound::G722, Sound::Alaw, Sound::Ulaw]
            .into_iter()
            .find(is_its);
        let sound = self.sound.or(coded);
        let connection = self.connection.unwrap_or(match sound {
            Some(sound) if !sound.is_speech() => Connection::Two64,
            _ => Connection::One64,
        });
        let sound = sound.unwrap_or(match connection.objection(Sound::G722) {
            None => Sound::G722,
            Some(_) => Sound::G726At16,
        });
        if let Some(reason) = connection.objection(sound) {
            let (connection, sound) = (name(&connection), name(&sound));
            return Err(Error::Usage(format!(
                "{connection} cannot carry {sound}: {reason}"
            )));
        } else if self.skew != 0.0 && !connection.is_two_calls() {
            return Err(Error::Usage(
                "--skew needs two separate channels: --connection 2x56 or 2x64".into(),
            ));
        }
        let (picture, frame_rate) = match connection.channels() - u32::from(!sound.is_speech()) {
            1 => (Picture::Qcif, FrameRate::Third),
            2 | 3 => (Picture::Qcif, FrameRate::Half),
            _ => (Picture::Cif, FrameRate::Half),
        };
        Ok(Mode {
            connection,
            sound,
            picture: self.picture.unwrap_or(picture),
            frame_rate: self.frame_rate.unwrap_or(frame_rate),
            is_split: !sound.is_speech(),
        })
    }
}

/// The second channel's file: the one `given`, or else `call.2.h221` beside `call.h221`.
pub fn second_file(first: &Path, given: Option<&Path>) -> Result<PathBuf> {
    match given {
        Some(path) => Ok(path.into()),
        None if is_pipe(first) => Err(Error::Usage(
            "a pipe holds one channel, so name the other's file with --second-line".into(),
        )),
        None => Ok(first.with_extension("2.h221")),
    }
}
