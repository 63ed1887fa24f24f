//! The flags of the videophone.

use std::path::PathBuf;

use clap::Args;

use crate::cli::options::{self, Options};
use crate::quantity;
use crate::system::Job;
use crate::system::h221::{Connection, FrameRate, MOST_SKEW, Picture, Sound};

fn skew(text: &str) -> Result<f64, String> {
    quantity::within(text, "s", -MOST_SKEW, MOST_SKEW)
}

fn data_rate(text: &str) -> Result<u32, String> {
    options::frames(text).map(|rate| rate.try_into().unwrap_or(u32::MAX))
}

#[derive(Args)]
#[command(next_help_heading = "Videophone")]
pub struct H221Line {
    /// The channels. A line says its own [default: 1x64, or 2x64 if the sound needs it]
    #[arg(long, value_enum)]
    connection: Option<Connection>,
    /// The sound coder. A line says its own [default: g722 if there is room, or g726-16]
    #[arg(long, value_enum)]
    sound: Option<Sound>,
    /// How much later the second channel is than the first, within ±1.25 s
    #[arg(long, value_name = "TIME", value_parser = skew, allow_hyphen_values = true)]
    skew: Option<f64>,
}

impl Options for H221Line {
    fn fill(self, job: &mut Job) {
        let h221 = &mut job.h221;
        (h221.connection, h221.sound) = (self.connection, self.sound);
        h221.skew = self.skew.unwrap_or(0.0);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Videophone")]
pub struct H221Coding {
    /// The picture's format [default: cif from four channels of video up]
    #[arg(long, value_enum)]
    picture: Option<Picture>,
    /// Pictures a second [default: 10 for one channel of video, or 15]
    #[arg(long, value_enum, value_name = "HZ")]
    frame_rate: Option<FrameRate>,
    /// Send ones in place of the CRC-4
    #[arg(long)]
    no_crc: bool,
}

impl Options for H221Coding {
    fn fill(self, job: &mut Job) {
        let h221 = &mut job.h221;
        (h221.picture, h221.frame_rate, h221.no_crc) = (self.picture, self.frame_rate, self.no_crc);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Videophone")]
pub struct H221Inputs {
    #[command(flatten)]
    coding: H221Coding,
    /// Send this file in the application channel, after any --data
    #[arg(long, value_name = "FILE")]
    application: Option<PathBuf>,
    /// The rate of those two [default: all of bit 8, which is 6400 at 64 kbit/s]
    #[arg(long, value_name = "BIT/S", value_parser = data_rate)]
    data_rate: Option<u32>,
}

impl Options for H221Inputs {
    fn fill(self, job: &mut Job) {
        self.coding.fill(job);
        (job.h221.application, job.h221.data_rate) = (self.application, self.data_rate);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Videophone")]
pub struct H221Outputs {
    /// Write the application channel to this file
    #[arg(long, value_name = "FILE")]
    application_out: Option<PathBuf>,
}

impl Options for H221Outputs {
    fn fill(self, job: &mut Job) {
        job.h221.application_out = self.application_out;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Videophone")]
pub struct SecondLine<const IS_OUTPUT: bool> {
    /// The second channel's file [default: NAME.2.h221, beside NAME.h221]
    #[arg(long, value_name = "LINE")]
    second_line: Option<PathBuf>,
}

impl<const IS_OUTPUT: bool> Options for SecondLine<IS_OUTPUT> {
    fn fill(self, job: &mut Job) {
        match IS_OUTPUT {
            true => job.h221.second_line_out = self.second_line,
            false => job.h221.second_line = self.second_line,
        }
    }
}
