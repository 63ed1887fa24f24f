//! `mux` and `demux`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal::Terminal;
use crate::files::is_pipe;
use crate::instruments::{self, PPM, TRIBUTARIES};
use crate::{Error, Result, quantity};

#[derive(Args)]
struct Formats {
    /// The format of the input, in place of its extension
    #[arg(long, value_name = "EXTENSION")]
    input_format: Option<String>,
    /// The format of the output, in place of its extension
    #[arg(long, value_name = "EXTENSION")]
    output_format: Option<String>,
}

fn is_piped(output: &Path, terminal: &Terminal) -> Result<bool> {
    match is_pipe(output) {
        true if terminal.json => Err(Error::Usage(
            "--json and the output cannot share standard output".into(),
        )),
        piped => Ok(piped),
    }
}

fn tributary(text: &str) -> Result<usize, String> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (1..=TRIBUTARIES).contains(number));
    number.ok_or(format!("a tributary is a number from 1 to {TRIBUTARIES}"))
}

/// Put up to 28 DS1s into a DS3, through the M13 multiplexer
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk mux a.t1 b.t1 -o line.ds3
  videotrunk mux a.t1 b.b8zs --tributary 5,28 --ppm 130,-50 -o line.b3zs

A DS1 carries AIS for the first 1.5 ms, after its file ends, and throughout if it has no file.")]
pub struct Mux {
    /// A .t1, .b8zs or .ami file for each DS1
    #[arg(required = true, value_name = "DS1")]
    inputs: Vec<PathBuf>,
    /// A .ds3 or .b3zs file, or `-`
    #[arg(long, short, value_name = "LINE")]
    output: PathBuf,
    /// Each file's place, from 1 to 28 [default: 1, 2, ..]
    #[arg(long, short, value_name = "N,..", value_delimiter = ',', value_parser = tributary)]
    tributary: Vec<usize>,
    /// Each file's clock offset, or one for all [default: 0]
    #[arg(long, value_name = "PPM,..", value_delimiter = ',', allow_hyphen_values = true,
        value_parser = |text: &str| quantity::within(text, "ppm", *PPM.start(), *PPM.end()))]
    ppm: Vec<f64>,
    #[command(flatten)]
    formats: Formats,
}

impl Mux {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let piped = is_piped(&self.output, terminal)?;
        let mux = instruments::Mux {
            inputs: self.inputs,
            input_format: self.formats.input_format,
            output: self.output,
            output_format: self.formats.output_format,
            tributaries: self.tributary,
            ppm: self.ppm,
        };
        terminal.summarise(&mux.run(&terminal.log())?, piped)
    }
}

/// Take DS1s out of a DS3, through the M13 demultiplexer
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk demux line.ds3 --tributary 5 -o five.t1
  videotrunk demux line.b3zs -o 'ds1-{}.b8zs'        all 28

Like any capture, a DS1 starts at no special bit: here, when its DS2 comes into frame.")]
pub struct Demux {
    /// A .ds3 or .b3zs file, or `-`
    line: PathBuf,
    /// A .t1, .b8zs or .ami file, or `-`. `{}` stands for the tributary's number
    #[arg(long, short, value_name = "DS1")]
    output: PathBuf,
    /// Which to take, from 1 to 28 [default: all]
    #[arg(long, short, value_name = "N,..", value_delimiter = ',', value_parser = tributary)]
    tributary: Vec<usize>,
    #[command(flatten)]
    formats: Formats,
}

impl Demux {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let piped = is_piped(&self.output, terminal)?;
        let demux = instruments::Demux {
            input: self.line,
            input_format: self.formats.input_format,
            output: self.output,
            output_format: self.formats.output_format,
            tributaries: self.tributary,
        };
        terminal.summarise(&demux.run(&terminal.log())?, piped)
    }
}
