//! `board send` and `board receive`.

use std::path::PathBuf;

use clap::Args;

use super::interrupt;
use super::job::{Basics, Results};
use super::options::{Options, SourceOptions};
use super::terminal::Terminal;
use crate::system::ds3_video::{self, Live};
use crate::system::{EngineChoice, Job, Summary};
use crate::{Log, Result};

#[derive(Args)]
struct Common {
    /// The board, such as udp:192.168.45.45
    #[arg(long, value_name = "udp:HOST[:PORT]")]
    port: String,
    #[command(flatten)]
    basics: Basics,
}

impl Common {
    fn run(
        self,
        mut job: Job,
        live: Live,
        work: fn(&Job, &Live, &Log) -> Result<Summary>,
        terminal: &Terminal,
    ) -> Result<()> {
        job.engine = EngineChoice::Board(self.port);
        self.basics.fill(&mut job);
        interrupt::stops(live.clone());
        terminal.run(&job, &|log| work(&job, &live, log))
    }
}

/// Play a video, or a line, onto a board's line in real time
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk board send film.mp4 --repeat --port udp:192.168.45.45
  ffmpeg -f v4l2 -i /dev/video0 -pix_fmt yuv420p -f yuv4mpegpipe - |
      videotrunk board send - --input-format y4m --port udp:192.168.45.45")]
pub struct Send {
    /// What `encode` reads, or a .ds3 or .b3zs line
    video: PathBuf,
    /// The input's format, in place of its extension. A pipe needs it
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<String>,
    #[command(flatten)]
    source: SourceOptions,
    /// Start again each time that it ends, until interrupted
    #[arg(long)]
    repeat: bool,
    #[command(flatten)]
    common: Common,
}

impl Send {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let (mut job, mut live) = (Job::new(self.video, ""), Live::default());
        self.source.fill(&mut job);
        (job.input_format, live.repeat) = (self.input_format, self.repeat);
        self.common.run(job, live, ds3_video::send, terminal)
    }
}

/// Record the video on a board's line, or with a .ds3 or .b3zs name the line itself
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk board receive -o recording.mp4 --port udp:192.168.45.45        until Ctrl-C
  videotrunk board receive -o - --output-format y4m --port udp:192.168.45.45 | ffplay -
  videotrunk board receive -o line.ds3 --frames 30 --port udp:192.168.45.45")]
pub struct Receive {
    #[command(flatten)]
    results: Results,
    /// The output's format, in place of its extension. A pipe needs it
    #[arg(long, value_name = "FORMAT")]
    output_format: Option<String>,
    #[command(flatten)]
    common: Common,
}

impl Receive {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let mut job = self
            .results
            .job(self.common.port.clone().into(), Job::default());
        job.output_format = self.output_format;
        self.common
            .run(job, Live::default(), ds3_video::receive, terminal)
    }
}
