//! Groups of options that several commands share. Each fills in its part of a job.

use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::job::{EngineChoice, Vcd};
use crate::line::{Event, Fault};
use crate::media::Fit;
use crate::quantity;
use crate::system::Job;

pub fn frames(text: &str) -> Result<u64, String> {
    Some(quantity::count(text)?)
        .filter(|&count| count > 0)
        .ok_or("it must be at least 1".into())
}

pub fn seconds(text: &str) -> Result<f64, String> {
    quantity::within(text, "s", 0.0, 1e6)
}

fn cycles(text: &str) -> Result<Range<u64>, String> {
    let (first, end) = text
        .split_once("..")
        .or(text.split_once(':'))
        .unwrap_or(("0", text));
    Some(quantity::count(first)?..quantity::count(end)?)
        .filter(|range| !range.is_empty())
        .ok_or("it must end after it starts".into())
}

/// Any number above zero passes, so that the capture itself can say which rate would fit.
fn sample_rate(text: &str) -> Result<f64, String> {
    let units = ["Hz", "S/s", "sps"].map(|unit| quantity::within(text, unit, 1.0, 1e12));
    units
        .into_iter()
        .reduce(Result::or)
        .expect("there are three")
}

pub fn ratio(text: &str) -> Result<f64, String> {
    quantity::within(text, "", 0.0, 1.0)
}

/// `AT:SIZE`, or `AT:SIZE:EVERY`.
fn event(text: &str, fault: fn(&str) -> Result<Fault, String>) -> Result<Event, String> {
    match text.split(':').collect::<Vec<_>>()[..] {
        [at, size] => Ok(Event {
            fault: fault(size)?,
            at: seconds(at)?,
            every: None,
        }),
        [at, size, every] => Ok(Event {
            fault: fault(size)?,
            at: seconds(at)?,
            every: Some(quantity::within(every, "s", 1e-6, 1e6)?),
        }),
        _ => Err("it must be a time and a size with a colon between, and may add :PERIOD".into()),
    }
}

fn burst(text: &str) -> Result<Event, String> {
    event(text, |size| frames(size).map(Fault::Burst))
}

fn slip(text: &str) -> Result<Event, String> {
    event(text, |size| {
        quantity::within(size, "", -1e6, 1e6)
            .and(quantity::integer(size, ""))
            .map(Fault::Slip)
    })
}

fn dropout(text: &str) -> Result<Event, String> {
    event(text, |size| seconds(size).map(Fault::Dropout))
}

/// Flags that go together.
pub trait Options: Args {
    /// Puts them into `job`.
    fn fill(self, job: &mut Job);
}

#[derive(Args)]
#[command(next_help_heading = "Engine")]
pub struct EngineOptions {
    /// What runs the codec
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: EngineChoice,
    /// Run it on the board at this serial port, `frontpanel[:SERIAL]` or `udp:HOST[:PORT]`
    #[arg(long, value_name = "PATH", conflicts_with = "engine")]
    port: Option<String>,
}

impl Options for EngineOptions {
    fn fill(self, job: &mut Job) {
        job.engine = self.port.map_or(self.engine, EngineChoice::Board);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Engine")]
pub struct TraceOptions {
    /// Write the RTL's signals to a VCD file. A loop's decoder goes to FILE.decoder.vcd
    #[arg(long, value_name = "FILE.vcd")]
    vcd: Option<PathBuf>,
    /// The clock cycles to trace
    #[arg(long, value_name = "FIRST..END", default_value = "0..10k", value_parser = cycles, requires = "vcd")]
    vcd_cycles: Range<u64>,
    /// Trace only the signals whose names contain one of these
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "vcd")]
    vcd_signals: Vec<String>,
}

impl Options for TraceOptions {
    fn fill(self, job: &mut Job) {
        job.vcd = self.vcd.map(|path| Vcd {
            path,
            cycles: self.vcd_cycles,
            signals: self.vcd_signals,
        });
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum FitName {
    Letterbox,
    Anamorphic,
}

#[derive(Args)]
pub struct SourceOptions {
    /// Sound, in place of the video's own. `-` is WAV on standard input
    #[arg(long, value_name = "FILE")]
    audio: Option<PathBuf>,
    /// How a picture that is not 4:3 fills the raster [default: anamorphic if the output can keep
    /// the shape]
    #[arg(long, value_enum)]
    fit: Option<FitName>,
    /// The rate of a raw capture (.u8, .u16, .s16 or .flac), such as 28.636M
    #[arg(long, value_name = "RATE", value_parser = sample_rate)]
    sample_rate: Option<f64>,
}

impl Options for SourceOptions {
    fn fill(self, job: &mut Job) {
        (job.audio, job.sample_rate) = (self.audio, self.sample_rate);
        job.fit = self.fit.map(|fit| match fit {
            FitName::Letterbox => Fit::Letterbox,
            FitName::Anamorphic => Fit::Anamorphic,
        });
    }
}

#[derive(Args)]
#[command(next_help_heading = "Channel (times count from the start of the line)")]
pub struct ChannelOptions {
    /// Random errors, as a ratio such as 1e-6
    #[arg(long, value_name = "RATIO", default_value = "0", value_parser = ratio)]
    ber: f64,
    /// A burst of noise, such as 0.5s:200
    #[arg(long, value_name = "AT:BITS[:EVERY]", value_parser = burst)]
    burst: Vec<Event>,
    /// Bits added, or lost if negative, such as 0.5s:-1
    #[arg(long, value_name = "AT:BITS[:EVERY]", value_parser = slip)]
    slip: Vec<Event>,
    /// A loss of signal, such as 0.5s:20ms
    #[arg(long, value_name = "AT:LENGTH[:EVERY]", value_parser = dropout)]
    dropout: Vec<Event>,
    /// The same seed gives the same errors
    #[arg(long, value_name = "N", default_value = "0", value_parser = |text: &str| text.parse().or_else(|_| quantity::count(text)))]
    seed: u64,
}

impl Options for ChannelOptions {
    fn fill(self, job: &mut Job) {
        let impairments = &mut job.impairments;
        (impairments.error_ratio, impairments.seed) = (self.ber, self.seed);
        impairments.events = [self.burst, self.slip, self.dropout].concat();
    }
}
