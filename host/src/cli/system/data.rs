//! The flags of the data and control channels, which more than one system has.

use std::path::PathBuf;

use clap::Args;

use crate::cli::options::Options;
use crate::system::Job;

#[derive(Args)]
#[command(next_help_heading = "Videophone and transport stream")]
pub struct DataInputs {
    /// Send this file as data: at 64 kbit/s in ts, and at --data-rate in h221
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// Send this file as control messages: in ts, of 125 bytes and six a second
    #[arg(long, value_name = "FILE")]
    control: Option<PathBuf>,
}

impl Options for DataInputs {
    fn fill(self, job: &mut Job) {
        (job.data, job.control) = (self.data, self.control);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Videophone and transport stream")]
pub struct DataOutputs {
    /// Write the data to this file
    #[arg(long, value_name = "FILE")]
    data_out: Option<PathBuf>,
    /// Write the control messages to this file, without their repeats
    #[arg(long, value_name = "FILE")]
    control_out: Option<PathBuf>,
}

impl Options for DataOutputs {
    fn fill(self, job: &mut Job) {
        (job.data_out, job.control_out) = (self.data_out, self.control_out);
    }
}
