//! `call`.

use std::path::PathBuf;

use clap::Args;

use super::options::{self, ChannelOptions, Options};
use super::system::h221::{H221Coding, H221Line};
use super::terminal::Terminal;
use crate::system::h221::{self, Answerer, Cut, FrameRate, MOST_DELAY, Picture, Sound};
use crate::system::{EngineChoice, Job};
use crate::{Result, quantity};

fn cut(text: &str) -> Result<Cut, String> {
    match text.split_once(':') {
        Some((channel @ ("1" | "2"), at)) => Ok(Cut {
            channel: 1 + usize::from(channel == "2"),
            at: options::seconds(at)?,
        }),
        _ => Err("it must be a channel, 1 or 2, and a time with a colon between".into()),
    }
}

/// Play a videophone call between two simulated terminals, and print its timeline
#[derive(Args)]
#[command(after_help = "The videophone options are the best that the caller has.

Examples:
  videotrunk call a.mp4 b.mp4
  videotrunk call a.mp4 b.mp4 --connection 2x64 --delay 250ms --skew 1s --cut 2:9s --ber 1e-5
  videotrunk call a.mp4 voice.wav --answerer ulaw")]
pub struct Call {
    /// What the caller sends: .h261, .y4m, or anything that ffmpeg reads
    #[arg(value_name = "CALLER")]
    caller_video: PathBuf,
    /// What the answerer sends. Sound alone will do, if it has no picture
    #[arg(value_name = "ANSWERER")]
    answerer_video: PathBuf,
    /// The folder for what each side saw and heard: caller.mp4, answerer.wav and so on
    #[arg(short, long, value_name = "DIR", default_value = "call")]
    output: PathBuf,
    /// The extension of the two videos
    #[arg(long, value_name = "FORMAT", default_value = "mp4")]
    output_format: String,
    /// The caller's sound, in place of its video's own
    #[arg(long, value_name = "FILE")]
    audio: Option<PathBuf>,
    /// Each side stops after this many frames
    #[arg(long, value_name = "N", value_parser = options::frames)]
    frames: Option<u64>,
    /// What runs the framing
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: EngineChoice,
    /// The network's delay, each way, up to 2 s
    #[arg(long, value_name = "TIME", default_value = "10ms", value_parser = |text: &str| quantity::within(text, "s", 0.0, MOST_DELAY))]
    delay: f64,
    /// The network drops a channel for good, such as 2:5s
    #[arg(long, value_name = "CHANNEL:AT", value_parser = cut)]
    cut: Option<Cut>,
    /// What kind of terminal answers
    #[arg(
        long,
        value_enum,
        value_name = "KIND",
        default_value_t,
        help_heading = "Answerer"
    )]
    answerer: Answerer,
    /// Its sound, in place of its video's own
    #[arg(long, value_name = "FILE", help_heading = "Answerer")]
    answerer_audio: Option<PathBuf>,
    /// Its best sound coder [default: g722]
    #[arg(long, value_enum, value_name = "SOUND", help_heading = "Answerer")]
    answerer_sound: Option<Sound>,
    /// Its best picture format [default: cif]
    #[arg(long, value_enum, value_name = "PICTURE", help_heading = "Answerer")]
    answerer_picture: Option<Picture>,
    /// Its most pictures a second [default: 30]
    #[arg(long, value_enum, value_name = "HZ", help_heading = "Answerer")]
    answerer_frame_rate: Option<FrameRate>,
    #[command(flatten)]
    line: H221Line,
    #[command(flatten)]
    coding: H221Coding,
    #[command(flatten)]
    channel: ChannelOptions,
}

impl Call {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let mut caller = Job {
            input: self.caller_video,
            audio: self.audio,
            frames: self.frames,
            engine: self.engine,
            ..Job::default()
        };
        self.line.fill(&mut caller);
        self.coding.fill(&mut caller);
        self.channel.fill(&mut caller);
        let mut answerer = Job {
            input: self.answerer_video,
            audio: self.answerer_audio,
            ..caller.clone()
        };
        let best = &mut answerer.h221;
        (best.sound, best.picture) = (self.answerer_sound, self.answerer_picture);
        best.frame_rate = self.answerer_frame_rate;
        let call = h221::Call {
            caller,
            answerer,
            answerer_kind: self.answerer,
            output: self.output,
            output_format: self.output_format,
            delay: self.delay,
            cut: self.cut,
        };
        terminal.summarise(&call.run(&terminal.log())?, false)
    }
}
