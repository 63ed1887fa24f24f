//! `demo`, `encode`, `decode` and `loop`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args};

use super::capture::CaptureOptions;
use super::options::{self, ChannelOptions, EngineOptions, Options, SourceOptions, TraceOptions};
use super::system::ds3_video::{CoderOptions, DecoderOptions};
use super::system::{DECODE, ENCODE, LOOP, SystemFlags};
use super::terminal::Terminal;
use crate::media::Setup;
use crate::system::{self, Job, Summary};
use crate::{Log, Result};

/// The flags that `-h` shows. `--help` has them all.
const EVERYDAY: [&str; 12] = [
    "output",
    "audio",
    "audio_out",
    "frames",
    "system",
    "engine",
    "port",
    "report",
    "ber",
    "dropout",
    "sample_rate",
    "fit",
];

fn keep_for_long_help(arg: Arg) -> Arg {
    let is_everyday = arg.is_positional() || EVERYDAY.contains(&arg.get_id().as_str());
    arg.hide_short_help(!is_everyday)
}

fn system_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Job::default().systems().iter().map(|system| system.name()))
}

/// What every job takes, live or not.
#[derive(Args)]
pub struct Basics {
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = options::frames)]
    frames: Option<u64>,
    /// Black is at blanking, as in Japan, and not 7.5 IRE above it
    #[arg(long)]
    no_setup: bool,
}

impl Options for Basics {
    fn fill(self, job: &mut Job) {
        job.frames = self.frames;
        if self.no_setup {
            job.setup = Setup::None;
        }
    }
}

/// What `encode`, `decode` and `loop` all take.
#[derive(Args)]
struct Common {
    /// The input's format, in place of its extension. A pipe needs it
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<String>,
    /// The output's format, in place of its extension. A pipe needs it
    #[arg(long, value_name = "FORMAT")]
    output_format: Option<String>,
    #[command(flatten)]
    basics: Basics,
    /// The trunk and its codec [default: by the line's extension, or ds3]
    #[arg(long, ignore_case = true, value_parser = system_names())]
    system: Option<String>,
    /// Write a page with the picture, scopes, time slots, errors and alarms
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineOptions,
    #[command(flatten)]
    trace: TraceOptions,
    #[command(flatten)]
    channel: ChannelOptions,
}

impl Common {
    fn run(
        self,
        mut job: Job,
        work: fn(&Job, &Log) -> Result<Summary>,
        terminal: &Terminal,
    ) -> Result<()> {
        (job.input_format, job.output_format) = (self.input_format, self.output_format);
        (job.system, job.report) = (self.system, self.report);
        self.basics.fill(&mut job);
        self.engine.fill(&mut job);
        self.trace.fill(&mut job);
        self.channel.fill(&mut job);
        terminal.run(&job, &|log| work(&job, log))
    }
}

/// Send a moving test card and four tones through the codec
#[derive(Args)]
#[command(
    after_help = "Examples:\n  videotrunk demo\n  videotrunk demo -o noisy --ber 1e-5 --dropout 0.5s:50ms"
)]
pub struct Demo {
    /// The folder for the picture, the sound, a before-and-after PNG and the report
    #[arg(short, long, value_name = "DIR", default_value = "demo")]
    output: PathBuf,
    /// How many frames [default: 30]
    #[arg(long, value_name = "N", value_parser = options::frames)]
    frames: Option<u64>,
    #[command(flatten)]
    engine: EngineOptions,
    #[command(flatten)]
    channel: ChannelOptions,
    #[command(flatten)]
    coder: CoderOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
}

impl Demo {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let mut job = Job {
            frames: self.frames,
            ..Job::default()
        };
        self.engine.fill(&mut job);
        self.channel.fill(&mut job);
        self.coder.fill(&mut job);
        self.decoder.fill(&mut job);
        terminal.summarise(
            &system::ds3_video::demo(&self.output, &job, &terminal.log())?,
            false,
        )
    }
}

/// Code a video and its sound into a line
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk encode clip.mp4 -o line.ds3
  videotrunk encode capture.tbc --audio capture.wav -o line.b3zs
  ffmpeg -i clip.mp4 -f yuv4mpegpipe - | videotrunk encode - --input-format y4m -o line.ds3")]
#[command(mut_args = keep_for_long_help)]
pub struct Encode {
    /// .y4m, .tbc, .s16, .pcm9, a raw capture, anything that ffmpeg reads, or `-`
    video: PathBuf,
    /// .ds3, .t1, .h221 or .ts for bits, .b3zs, .b8zs or .ami for symbols, or `-`
    #[arg(short, long, value_name = "LINE")]
    output: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    systems: SystemFlags<ENCODE>,
}

impl Encode {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let mut job = *self.systems.0;
        (job.input, job.output) = (self.video, self.output);
        self.source.fill(&mut job);
        self.common.run(job, system::encode, terminal)
    }
}

#[derive(Args)]
pub struct Results {
    /// .y4m, .tbc, .s16, .pcm9, anything that ffmpeg writes, or `-`
    #[arg(short, long, value_name = "VIDEO")]
    output: PathBuf,
    /// Write all four sound channels to a file of their own
    #[arg(long, value_name = "FILE")]
    audio_out: Option<PathBuf>,
}

impl Results {
    pub fn job(self, input: PathBuf, job: Job) -> Job {
        Job {
            input,
            output: self.output,
            audio_out: self.audio_out,
            ..job
        }
    }
}

/// Decode a line into video and sound
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk decode line.ds3 -o out.mp4
  videotrunk decode line.b3zs -o out.tbc --audio-out out.wav
  videotrunk decode line.ds3 -o - --output-format y4m | ffplay -")]
#[command(mut_args = keep_for_long_help)]
pub struct Decode {
    /// .ds3, .t1, .h221 or .ts for bits, .b3zs, .b8zs or .ami for symbols, a capture in .bin, .txt, .csv, .vcd or .sr, or `-`. It may start at any bit
    line: PathBuf,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    systems: SystemFlags<DECODE>,
    #[command(flatten)]
    capture: CaptureOptions,
}

impl Decode {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let mut job = self.results.job(self.line, *self.systems.0);
        job.capture = self.capture.into();
        self.common.run(job, system::decode, terminal)
    }
}

/// Send a video through the coder, a line and the decoder
#[derive(Args)]
#[command(after_help = "Examples:
  videotrunk loop clip.mp4 -o out.mp4
  videotrunk loop capture.u8 --sample-rate 28.636M -o out.mp4
  videotrunk loop clip.mp4 -o out.mp4 --system t1 --ts16 fax.bin --ts16-out got.bin
  videotrunk loop clip.mp4 -o out.mp4 --system h221 --connection 2x64 --skew 1s
  videotrunk loop clip.mp4 -o out.mp4 --engine model --ber 1e-6 --ppm 20 --report out.html
  ffmpeg -i clip.mp4 -f yuv4mpegpipe - |
      videotrunk loop - --input-format y4m -o - --output-format y4m --engine model | ffplay -")]
#[command(mut_args = keep_for_long_help)]
pub struct Loop {
    /// .y4m, .tbc, .s16, .pcm9, a raw capture, anything that ffmpeg reads, or `-`
    video: PathBuf,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    systems: SystemFlags<LOOP>,
}

impl Loop {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let mut job = self.results.job(self.video, *self.systems.0);
        self.source.fill(&mut job);
        self.common.run(job, system::run_loop, terminal)
    }
}
