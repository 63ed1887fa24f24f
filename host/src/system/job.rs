//! What a job is asked to do. This is the one place that lists the systems.

use std::path::{Path, PathBuf};

use super::{System, ds3_video, h130, h221, h222};
use crate::files::is_pipe;
use crate::job::{EngineChoice, Request, Session, Vcd, Work};
use crate::line::{Capture, Impairments};
use crate::media::{Destination, Fit, RawVideo, Setup, Source};
use crate::{Error, Log, Result};

/// The files and settings of an encode, a decode or a loop. A path of `-` is a pipe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Job {
    /// The video, or the line that is to be decoded.
    pub input: PathBuf,
    /// A format's name, in place of the input's extension.
    pub input_format: Option<String>,
    /// For a raw capture of composite video: its samples a second.
    pub sample_rate: Option<f64>,
    /// How to read a DS1 or DS3 that is to be decoded, where that should not be found from it.
    pub capture: Capture,
    /// Sound, in place of the input's own.
    pub audio: Option<PathBuf>,
    /// The decoded video, or the line that is to be made.
    pub output: PathBuf,
    /// A format's name, in place of the output's extension.
    pub output_format: Option<String>,
    /// A file for the decoded sound alone.
    pub audio_out: Option<PathBuf>,
    /// An HTML page of what happened.
    pub report: Option<PathBuf>,
    /// The RTL's signals. Those of a loop's decoder go beside it, with the extension `decoder.vcd`.
    pub vcd: Option<Vcd>,
    /// Stop after this many frames.
    pub frames: Option<u64>,
    /// `ds3`, `t1`, `h221` or `ts`. By default the line's extension picks it, and a loop is `ds3`.
    pub system: Option<String>,
    /// What runs the two ends of the line.
    pub engine: EngineChoice,
    /// By default anamorphic in a loop whose output can keep the shape, and letterbox otherwise.
    pub fit: Option<Fit>,
    /// Where black is in the composite signal.
    pub setup: Setup,
    /// The offset of the line's clock, in parts per million.
    pub ppm: f64,
    /// What the channel does to the line.
    pub impairments: Impairments,
    /// Bytes for the data channel of a videophone or a transport stream.
    pub data: Option<PathBuf>,
    /// Where the data that arrives goes.
    pub data_out: Option<PathBuf>,
    /// Bytes for the control channel of a videophone or a transport stream.
    pub control: Option<PathBuf>,
    /// Where the control messages that arrive go.
    pub control_out: Option<PathBuf>,
    /// The DS3 video codec's own settings. `ppm` is added to their line offset.
    pub ds3: ds3_video::Settings,
    /// The T1 videoconference's own settings.
    pub t1: h130::Settings,
    /// The videophone's own settings.
    pub h221: h221::Settings,
    /// The transport stream's own settings.
    pub h222: h222::Settings,
}

impl Job {
    /// Every system, with its settings. The first is the default.
    pub(crate) fn systems(&self) -> Vec<&dyn System> {
        vec![&self.ds3, &self.t1, &self.h221, &self.h222]
    }

    /// A job with every other setting at its default.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            output: output.into(),
            ..Self::default()
        }
    }

    /// Every file that is named to be read.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        let mut paths = vec![&self.audio, &self.data, &self.control];
        paths.extend(self.systems().into_iter().flat_map(System::inputs));
        let named = paths.into_iter().filter_map(Option::as_deref);
        named.chain([self.input.as_path()]).collect()
    }

    /// Every file that is named to be written.
    pub(crate) fn outputs(&self) -> Vec<&Path> {
        let mut paths = vec![
            &self.audio_out,
            &self.report,
            &self.data_out,
            &self.control_out,
        ];
        paths.extend(self.systems().into_iter().flat_map(System::outputs));
        let named = paths.into_iter().filter_map(Option::as_deref);
        let trace = self.vcd.iter().map(|vcd| vcd.path.as_path());
        named.chain(trace).chain([self.output.as_path()]).collect()
    }

    /// Whether an output is standard output.
    pub(crate) fn is_piped(&self) -> bool {
        self.outputs().into_iter().any(is_pipe)
    }

    /// Refuses what `system` would ignore, and what it cannot do.
    pub(super) fn check(&self, system: &dyn System) -> Result<()> {
        let name = system.name();
        let refuse = |options: &str, owners: &str| {
            let problem = format!("{options} need --system {owners}, and this job is {name}");
            Err(Error::Usage(problem))
        };
        let mut carriers = Vec::new();
        for other in self
            .systems()
            .into_iter()
            .filter(|other| other.name() != name)
        {
            if let Some(options) = other.given_options() {
                return refuse(options, other.name());
            } else if other.has_data_channels() {
                carriers.insert(0, other.name());
            }
        }
        let channels = [&self.data, &self.data_out, &self.control, &self.control_out];
        if channels.into_iter().any(Option::is_some) && !system.has_data_channels() {
            return refuse(
                "--data, --control and their outputs",
                &carriers.join(" or "),
            );
        }
        system.check(self)?;
        let problem = if self.inputs().iter().filter(|path| is_pipe(path)).count() > 1 {
            "only one input can be standard input"
        } else if self.vcd.is_some() && self.engine != EngineChoice::Rtl {
            "only the simulated RTL has signals to trace: --vcd needs --engine rtl"
        } else {
            return Ok(());
        };
        Err(Error::Usage(problem.into()))
    }

    pub(super) fn source(&self) -> Source {
        Source {
            path: self.input.clone(),
            format: self.input_format.clone(),
            audio: self.audio.clone(),
            fit: self.fit,
            setup: self.setup,
            most_frames: self.frames,
            raw: RawVideo {
                rate: self.sample_rate,
                on_rtl: self.engine == EngineChoice::Rtl,
            },
        }
    }

    pub(super) fn destination(&self) -> Destination {
        Destination {
            path: self.output.clone(),
            format: self.output_format.clone(),
            audio: self.audio_out.clone(),
            setup: self.setup,
            most_frames: self.frames,
            origin: self.input.clone(),
            is_replayed: self.report.is_some(),
        }
    }

    /// Starts it on `system`, whose line has this nominal `bit_rate`.
    pub(super) fn start(
        &self,
        system: &dyn System,
        work: Work,
        bit_rate: f64,
        log: &Log,
    ) -> Result<Session> {
        let request = Request {
            system: system.name(),
            work,
            source: self.source(),
            destination: self.destination(),
            inputs: self.inputs(),
            report: &self.report,
            engine: &self.engine,
            vcd: self.vcd.clone(),
            impairments: &self.impairments,
            bit_rate: bit_rate * (1.0 + 1e-6 * self.ppm),
        };
        Session::start(request, log)
    }
}
