//! `inspect`.

use std::path::PathBuf;

use clap::Args;

use super::capture::CaptureOptions;
use super::terminal::Terminal;
use crate::{Result, instruments};

/// Show what is on a DS3 or DS1, with its errors and alarms
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk inspect line.ds3
  videotrunk inspect capture.b8zs --json
  videotrunk inspect analyser.sr --clock-channel D0 --data-channel D1,D2

The exit status is 1 if the line holds nothing that is known. Errors and alarms do not change it.")]
pub struct Inspect {
    /// A .ds3, .b3zs, .t1, .b8zs, .ami, .h221, .ts or .m2ts file, a capture in .bin, .txt, .csv, .vcd or .sr, or `-`
    line: PathBuf,
    /// The line's format, in place of its extension
    #[arg(long, value_name = "EXTENSION")]
    input_format: Option<String>,
    /// What runs the test set
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: instruments::LineEngine,
    #[command(flatten)]
    capture: CaptureOptions,
}

impl Inspect {
    /// Whether the line holds anything that is known.
    pub fn run(self, terminal: &Terminal) -> Result<bool> {
        let inspect = instruments::Inspect {
            input: self.line,
            input_format: self.input_format,
            capture: self.capture.into(),
            engine: self.engine,
        };
        let inspection = inspect.run(&terminal.log())?;
        terminal.report_check(&inspection, inspection.is_recognised())
    }
}
