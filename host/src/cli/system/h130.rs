//! The flags of the T1 videoconference.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::cli::options::{Options, seconds};
use crate::system::{Job, h130};

#[derive(Args)]
#[command(next_help_heading = "T1 conference: sending")]
pub struct H130Inputs {
    /// Data for TS2 of the even frames, at 32 kbit/s. The video has the slot before and after
    #[arg(long, value_name = "FILE")]
    ts2: Option<PathBuf>,
    /// Data for TS16, at 64 kbit/s
    #[arg(long, value_name = "FILE")]
    ts16: Option<PathBuf>,
    /// Data for TS17, at 64 kbit/s
    #[arg(long, value_name = "FILE")]
    ts17: Option<PathBuf>,
    /// Data for the message channel, at 4 kbit/s
    #[arg(long, value_name = "FILE")]
    message: Option<PathBuf>,
    /// When in the programme TS2 changes to data [default: 0]
    #[arg(long, value_name = "TIME", value_parser = seconds, requires = "ts2")]
    ts2_at: Option<f64>,
    /// The same for TS16
    #[arg(long, value_name = "TIME", value_parser = seconds, requires = "ts16")]
    ts16_at: Option<f64>,
    /// The same for TS17
    #[arg(long, value_name = "TIME", value_parser = seconds, requires = "ts17")]
    ts17_at: Option<f64>,
    /// Bits of the codec-to-codec channel to set. They change nothing else
    #[arg(long, value_name = "NAME,..", value_delimiter = ',',
        value_parser = PossibleValuesParser::new(h130::signals().map(|(_, name)| name)))]
    signal: Vec<String>,
}

impl Options for H130Inputs {
    fn fill(self, job: &mut Job) {
        let t1 = &mut job.t1;
        for (channel, input, start) in [
            (&mut t1.ts2, self.ts2, self.ts2_at),
            (&mut t1.ts16, self.ts16, self.ts16_at),
            (&mut t1.ts17, self.ts17, self.ts17_at),
            (&mut t1.message, self.message, None),
        ] {
            (channel.input, channel.start) = (input, start.unwrap_or(0.0));
        }
        t1.signals = self.signal;
    }
}

#[derive(Args)]
#[command(next_help_heading = "T1 conference: sending")]
pub struct H130LineCode {
    /// Use B8ZS on the line, and not AMI
    #[arg(long)]
    b8zs: bool,
}

impl Options for H130LineCode {
    fn fill(self, job: &mut Job) {
        job.t1.b8zs = self.b8zs;
    }
}

#[derive(Args)]
#[command(next_help_heading = "T1 conference: receiving")]
pub struct H130Outputs {
    /// Write the data of TS2 in the even frames
    #[arg(long, value_name = "FILE")]
    ts2_out: Option<PathBuf>,
    /// Write the data of TS16
    #[arg(long, value_name = "FILE")]
    ts16_out: Option<PathBuf>,
    /// Write the data of TS17
    #[arg(long, value_name = "FILE")]
    ts17_out: Option<PathBuf>,
    /// Write the message channel
    #[arg(long, value_name = "FILE")]
    message_out: Option<PathBuf>,
}

impl Options for H130Outputs {
    fn fill(self, job: &mut Job) {
        let t1 = &mut job.t1;
        (t1.ts2.output, t1.ts16.output) = (self.ts2_out, self.ts16_out);
        (t1.ts17.output, t1.message.output) = (self.ts17_out, self.message_out);
    }
}
