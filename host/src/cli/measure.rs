//! `measure`.

use std::path::PathBuf;

use clap::Subcommand;

use super::options::{self, ChannelOptions, EngineOptions, Options};
use super::system::ds3_video::CoderOptions;
use super::terminal::Terminal;
use crate::files::{Input, Outputs, is_pipe};
use crate::instruments::measure::{self, Hints, Pulse};
use crate::system::Job;
use crate::{Error, Result, quantity};

fn time_unit(text: &str) -> Result<f64, String> {
    quantity::within(text, "s", 1e-15, 1.0)
        .or_else(|_| quantity::within(&format!("1{text}"), "s", 1e-15, 1.0))
}

/// Compare two videos, measure the codec, or check a pulse
#[derive(Subcommand)]
#[command(after_help = "Examples:
  videotrunk measure psnr clip.mp4 out.mp4
  videotrunk measure codec --ber 1e-6
  videotrunk measure pulse scope.csv --plot pulse.svg

The exit status is 1 if a reading is outside its limit.")]
pub enum Measure {
    /// PSNR between two videos of any format
    Psnr {
        source: PathBuf,
        result: PathBuf,
        /// Stop after this many frames
        #[arg(long, value_name = "N", value_parser = options::frames)]
        frames: Option<u64>,
    },
    /// Noise, response, distortion and lip sync of the DS3 codec, beside their limits
    Codec {
        #[command(flatten)]
        engine: EngineOptions,
        #[command(flatten)]
        channel: ChannelOptions,
        #[command(flatten)]
        coder: CoderOptions,
    },
    /// An oscilloscope's CSV of an isolated pulse against the DSX-3 template
    Pulse {
        /// A column of times and one of volts, or `-`
        csv: PathBuf,
        /// Draw the pulse and the template
        #[arg(long, value_name = "FILE.svg")]
        plot: Option<PathBuf>,
        /// The column of volts, by its heading or its number from 1 [default: the first]
        #[arg(long, value_name = "NAME")]
        column: Option<String>,
        /// The unit of the times, such as ns, or the step between rows that have none [default: as the heading says, or seconds]
        #[arg(long, value_name = "UNIT", value_parser = time_unit)]
        time_unit: Option<f64>,
        /// Widen the template each way by this share of the peak. As printed, it has no width at
        /// the peak or before the pulse. The default is that of the mask for DS3 line chips
        #[arg(long, value_name = "SHARE", default_value = "0.03", value_parser = |text: &str| quantity::within(text, "", 0.0, 0.2))]
        tolerance: f64,
    },
}

impl Measure {
    /// Whether every reading is within its limits.
    pub fn run(self, terminal: &Terminal) -> Result<bool> {
        let readings = match self {
            Self::Psnr {
                source,
                result,
                frames,
            } => {
                return terminal
                    .report(&measure::psnr(&source, &result, frames, &terminal.log())?)
                    .map(|()| true);
            }
            Self::Codec {
                engine,
                channel,
                coder,
            } => {
                let mut job = Job::default();
                engine.fill(&mut job);
                channel.fill(&mut job);
                coder.fill(&mut job);
                measure::codec(&job, &terminal.log())?
            }
            Self::Pulse {
                csv,
                plot,
                column,
                time_unit,
                tolerance,
            } => {
                if plot.as_deref().is_some_and(|plot| {
                    is_pipe(plot)
                        || plot
                            .extension()
                            .is_some_and(|name| !name.eq_ignore_ascii_case("svg"))
                }) {
                    return Err(Error::Usage("the plot must be an .svg file".into()));
                }
                let hints = Hints { column, time_unit };
                let pulse = Pulse::read(Input::open(&csv)?, &hints, tolerance, &terminal.log())?;
                let mut outputs = Outputs::default();
                outputs.protect(&csv);
                plot.iter()
                    .try_for_each(|plot| outputs.write(plot, pulse.plot().as_bytes()))?;
                outputs.commit()?;
                pulse.readings()
            }
        };
        terminal.report_check(&readings, readings.pass)
    }
}
