//! The ffmpeg commands that decode a recording's scratch files.

use std::path::PathBuf;
use std::process::Command;

use crate::files::{Input, ffmpeg};
use crate::media::container::marks;
use crate::media::picture::{Look, Matrix};
use crate::media::{Setup, VideoOptions, VideoReader};
use crate::{Log, Result};

/// What a recording's scratch file of sound holds: 16-bit samples, to be cut or padded to `samples`
/// of each channel.
#[derive(Clone, Copy, Default)]
pub struct Track {
    pub rate: u32,
    pub channels: u16,
    pub samples: u64,
    pub is_silent: bool,
}

/// What its scratch file of pictures holds.
pub struct Footage {
    /// The colours are those of the coded pictures. The shape is the `filters`' business.
    pub look: Look,
    pub size: (u64, u64),
    /// ffmpeg's, which put the decoded pictures at a steady rate.
    pub filters: String,
}

pub struct Replay {
    /// The output that messages name.
    pub(super) name: PathBuf,
    pub(super) pictures: PathBuf,
    pub(super) demuxer: &'static [&'static str],
    pub(super) footage: Footage,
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
        VideoReader::from_input(self.y4m(Matrix::BT601, log)?, &options, log)
    }

    pub(super) fn y4m(&self, matrix: Matrix, log: &Log) -> Result<Input> {
        let mut command = self.command(Some(matrix), false);
        ffmpeg::read(command.args(["-f", "yuv4mpegpipe", "-"]), &self.name, log)
    }

    /// It lacks only its output. It has the pictures if it is given a `matrix` for them.
    pub(super) fn command(&self, matrix: Option<Matrix>, with_sound: bool) -> Command {
        let mut command = ffmpeg::command();
        // A decoder's complaints are no reason to fail, and the line's own counts say more.
        command.args(["-v", "fatal", "-max_error_rate", "1"]);
        if matrix.is_some() {
            // A damaged header may change the picture's size. The filters must not start again.
            command
                .args(["-copyts", "-reinit_filter", "0"])
                .args(self.demuxer);
            ffmpeg::add_input(&mut command, &self.pictures);
        }
        if let Some(Track { rate, channels, .. }) = self.track.filter(|_| with_sound) {
            command.args([
                "-f",
                "s16le",
                "-ar",
                &rate.to_string(),
                "-ac",
                &channels.to_string(),
            ]);
            ffmpeg::add_input(&mut command, &self.samples);
        }
        if let Some(matrix) = matrix {
            let (mut look, filters) = (self.footage.look, &self.footage.filters);
            let coded = std::mem::replace(&mut look.colours.matrix, matrix);
            let [from, to] = [coded, matrix].map(|matrix| matrix.name.trim_end_matches("nc"));
            command.arg("-vf").arg(format!(
                "scale=interl=-1:out_range=tv:in_color_matrix={from}:out_color_matrix={to},\
                 format=yuv420p|yuv422p|yuv444p,{filters},{}",
                marks(look)
            ));
        }
        command
    }
}
