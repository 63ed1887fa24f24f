//! `mux` and `demux`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::capture::CaptureOptions;
use super::terminal::Terminal;
use crate::files::is_pipe;
use crate::instruments::{self, Frame, PPM, Pattern, TRIBUTARIES, TestPattern};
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

/// `N=NAME`, and perhaps `:inverted`.
fn test_pattern(text: &str) -> Result<TestPattern, String> {
    let (number, name) = text
        .split_once('=')
        .ok_or("give a tributary and a pattern, such as 5=qrss")?;
    let plain = name.strip_suffix(":inverted");
    let pattern = Pattern::from_keyword(plain.unwrap_or(name)).ok_or_else(|| {
        let names: Vec<_> = Pattern::ALL
            .iter()
            .map(|pattern| pattern.keyword())
            .collect();
        format!("the patterns are {}", names.join(", "))
    })?;
    Ok(TestPattern {
        invert: plain.is_some(),
        ..TestPattern::new(tributary(number)?, pattern)
    })
}

/// Put up to 28 DS1s into a DS3, as M13 or with C-bit parity
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk mux a.t1 b.t1 -o line.ds3
  videotrunk mux a.t1 b.b8zs --tributary 5,28 --ppm 130,-50 -o line.b3zs
  videotrunk mux --c-bit --pattern 1=qrss,2=prbs15:inverted,3=loop-up --seconds 0.5 -o line.ds3

A DS1 carries AIS for the first 1.5 ms, after its file ends, and throughout if it has no file.")]
pub struct Mux {
    /// A .t1, .b8zs or .ami file for each DS1
    #[arg(required_unless_present = "pattern", value_name = "DS1")]
    inputs: Vec<PathBuf>,
    /// A .ds3 or .b3zs file, or `-`
    #[arg(long, short, value_name = "LINE")]
    output: PathBuf,
    /// Each file's place, from 1 to 28 [default: 1, 2, ..]
    #[arg(long, short, value_name = "N,..", value_delimiter = ',', value_parser = tributary)]
    tributary: Vec<usize>,
    /// Each file's clock offset and then each pattern's, or one for all [default: 0]
    #[arg(long, value_name = "PPM,..", value_delimiter = ',', allow_hyphen_values = true,
        value_parser = |text: &str| quantity::within(text, "ppm", *PPM.start(), *PPM.end()))]
    ppm: Vec<f64>,
    /// Make a C-bit parity line, and not M13
    #[arg(long)]
    c_bit: bool,
    /// Put a pattern on DS1 N: prbs11, prbs15, prbs23, qrss, 3-in-24, 1-in-8, 2-in-8, all-ones, all-zeros,
    /// alternating, loop-up, loop-down, niu-loop-up or niu-loop-down. `:inverted` may follow it
    #[arg(long, value_name = "N=NAME,..", value_delimiter = ',', value_parser = test_pattern)]
    pattern: Vec<TestPattern>,
    /// The frame around each pattern
    #[arg(
        long,
        value_enum,
        default_value_t,
        value_name = "FRAME",
        requires = "pattern"
    )]
    pattern_frame: Frame,
    /// The least length of the line [default: that of the longest file, or 1 with none]
    #[arg(long, value_parser = |text: &str| quantity::within(text, "s", 0.001, 86_400.0))]
    seconds: Option<f64>,
    /// What runs the test set
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: instruments::LineEngine,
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
            c_bit: self.c_bit,
            patterns: self.pattern,
            pattern_frame: self.pattern_frame,
            seconds: self.seconds,
            engine: self.engine,
        };
        terminal.summarise(&mux.run(&terminal.log())?, piped)
    }
}

/// Take DS1s out of a DS3, or the sound of DS0s out of either
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk demux line.ds3 --tributary 5 -o five.t1
  videotrunk demux line.b3zs -o 'ds1-{}.b8zs'        all 28
  videotrunk demux line.t1 --ds0 5 -o five.wav
  videotrunk demux line.ds3 --tributary 9 --ds0 1,2 -o 'ds0-{}.wav'

Like any capture, a DS1 starts at no special bit: here, when its DS2 comes into frame.")]
pub struct Demux {
    /// A .ds3 or .b3zs file, with --ds0 also a .t1, .b8zs or .ami, a capture in .bin, .txt, .csv, .vcd or .sr, or `-`
    line: PathBuf,
    /// A .t1, .b8zs or .ami file, with --ds0 a .wav, or `-`. `{}` stands for the number of the DS1 or DS0
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Which to take, from 1 to 28 [default: all]
    #[arg(long, short, value_name = "N,..", value_delimiter = ',', value_parser = tributary)]
    tributary: Vec<usize>,
    /// Take the sound of these DS0s, from 1 to 24, and not a whole DS1
    #[arg(long, value_name = "N,..", value_delimiter = ',')]
    ds0: Vec<usize>,
    /// What runs the test set
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: instruments::LineEngine,
    #[command(flatten)]
    formats: Formats,
    #[command(flatten)]
    capture: CaptureOptions,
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
            ds0s: self.ds0,
            capture: self.capture.into(),
            engine: self.engine,
        };
        terminal.summarise(&demux.run(&terminal.log())?, piped)
    }
}
