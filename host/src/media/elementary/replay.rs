//! The ffmpeg commands that decode a recording's scratch files.

use std::path::PathBuf;
use std::process::Command;

use crate::files::{Input, ffmpeg};
use crate::media::{Setup, VideoOptions, VideoReader};
use crate::{Log, Result};

/// What a recording's scratch file of sound holds.
#[derive(Clone)]
pub enum Track {
    /// One channel of 16-bit samples, to be cut or padded to `samples`.
    Linear {
        rate: u32,
        samples: u64,
        is_silent: bool,
    },
    /// A format of ffmpeg's, and the filters that put it in step with the picture.
    Coded {
        format: &'static str,
        filters: String,
    },
}

impl Track {
    pub(super) fn is_silent(&self) -> bool {
        matches!(self, Self::Linear { is_silent, .. } if *is_silent)
    }
}

pub struct Replay {
    /// The output that messages name.
    pub(super) name: PathBuf,
    pub(super) pictures: PathBuf,
    pub(super) demuxer: &'static [&'static str],
    pub(super) filters: String,
    pub(super) samples: PathBuf,
    pub(super) track: Option<Track>,
}

impl Replay {
    /// The pictures, on the NTSC raster.
    pub fn video(&self, setup: Setup, log: &Log) -> Result<VideoReader> {
        let options = VideoOptions {
            format: Some("y4m".into()),
            fit: None,
            setup,
        };
        VideoReader::from_input(self.y4m(log)?, &options, log)
    }

    pub(super) fn y4m(&self, log: &Log) -> Result<Input> {
        let mut command = self.command(true, false);
        ffmpeg::read(command.args(["-f", "yuv4mpegpipe", "-"]), &self.name, log)
    }

    /// It lacks only its output.
    pub(super) fn command(&self, with_pictures: bool, with_sound: bool) -> Command {
        let mut command = ffmpeg::command();
        // A decoder's complaints are no reason to fail, and the line's own counts say more.
        command.args(["-v", "fatal", "-max_error_rate", "1"]);
        if with_pictures {
            // A damaged header may change the picture's size. The filters must not start again.
            command.args(["-reinit_filter", "0"]).args(self.demuxer);
            ffmpeg::add_input(&mut command, &self.pictures);
        }
        match self.track.as_ref().filter(|_| with_sound) {
            Some(Track::Linear { rate, .. }) => {
                command.args(["-f", "s16le", "-ar", &rate.to_string(), "-ac", "1"]);
                ffmpeg::add_input(&mut command, &self.samples);
            }
            Some(Track::Coded { format, filters }) => {
                ffmpeg::add_input(command.args(["-f", format]), &self.samples);
                command.args(["-af", filters]);
            }
            None => {}
        }
        if with_pictures {
            command.args(["-vf", &format!("scale,{}", self.filters)]);
        }
        command
    }
}
