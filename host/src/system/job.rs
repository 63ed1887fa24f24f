//! What a job is asked to do.

use std::path::PathBuf;

use crate::composite::tbc::Sidecars;
use crate::engine::{EngineChoice, Settings};
use crate::files::{Outputs, is_pipe};
use crate::line::Impairments;
use crate::media::{
    Fit, Format, Programme, Recorder, Setup, SoundReader, VideoOptions, VideoReader,
};
use crate::picture::Look;
use crate::{Error, Log, Result};

/// The files and settings of an encode, a decode or a loop. A path of `-` is a pipe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Job {
    pub input: PathBuf,
    /// A format's name, in place of the input's extension.
    pub input_format: Option<String>,
    /// Sound, in place of the input's own.
    pub audio: Option<PathBuf>,
    pub output: PathBuf,
    pub output_format: Option<String>,
    pub audio_out: Option<PathBuf>,
    /// An HTML page of what happened.
    pub report: Option<PathBuf>,
    /// Stop after this many frames.
    pub frames: Option<u64>,
    /// A system's name. By default the line's extension picks it, and a loop is DS3.
    pub system: Option<String>,
    pub engine: EngineChoice,
    /// By default anamorphic in a loop whose output can keep the shape, and letterbox otherwise.
    pub fit: Option<Fit>,
    pub setup: Setup,
    /// The offset of the line's clock, in parts per million.
    pub ppm: f64,
    pub impairments: Impairments,
    /// The DS3 codec's own settings. `ppm` is added to their line offset.
    pub ds3: Settings,
    pub t1: super::T1Settings,
    /// Bytes for the data channel, and where those that arrive go.
    pub data: Option<PathBuf>,
    pub data_out: Option<PathBuf>,
    pub(crate) ts: super::ts::Settings,
}

impl Job {
    /// A job with every other setting at its default.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            output: output.into(),
            ..Self::default()
        }
    }

    /// A set of outputs that will not overwrite the job's inputs.
    pub(crate) fn outputs(&self) -> Outputs {
        let mut outputs = Outputs::default();
        let Sidecars {
            json,
            database,
            chroma,
        } = Sidecars::of(&self.input);
        [&self.input, &json, &database, &chroma]
            .into_iter()
            .chain(&self.audio)
            .chain(&self.data)
            .for_each(|path| outputs.protect(path));
        outputs
    }

    pub(crate) fn ds3_settings(&self) -> Settings {
        let mut settings = self.ds3.clone();
        settings.coder.line_ppm += self.ppm;
        settings
    }

    pub(crate) fn video_output_format(&self) -> Result<Format> {
        Format::of(
            &self.output,
            self.output_format.as_deref(),
            "--output-format",
        )
    }

    /// Opens the input as NTSC, with its sound at `rate`.
    pub(crate) fn programme(&self, default_fit: Fit, rate: u32, log: &Log) -> Result<Programme> {
        if is_pipe(&self.input) && self.audio.as_deref().is_some_and(is_pipe) {
            return Err(Error::Usage("only one input can be standard input".into()));
        }
        let options = VideoOptions {
            format: self.input_format.clone(),
            fit: self.fit.or(Some(default_fit)),
            setup: self.setup,
        };
        let video = VideoReader::open(&self.input, &options, log)?;
        let sound = match &self.audio {
            Some(path) => Some(SoundReader::open(path, rate, log)?),
            None => video.sound(rate, log)?,
        };
        Ok(Programme::new(video, sound, self.frames))
    }

    /// Starts the outputs for decoded NTSC and its sound.
    pub(crate) fn recorder(&self, look: Look, outputs: &mut Outputs) -> Result<Recorder> {
        Recorder::create(
            &self.output,
            &self.video_output_format()?,
            self.audio_out.as_deref(),
            look,
            self.setup,
            outputs,
        )
    }
}
