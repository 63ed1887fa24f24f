//! A job from its settings to its summary: what every system does before and after its own work.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::report::{Page, Shown, monitors};
use super::{Engine, EngineChoice, Summary, Vcd};
use crate::files::{Output, Outputs};
use crate::line::{Channel, ErrorMarks, Impairments, LineChunk};
use crate::media::composite::tbc::Sidecars;
use crate::media::elementary::Replay;
use crate::media::picture::FRAME_RATE;
use crate::media::{Destination, Source, h261};
use crate::{Log, Result};

/// Which ends of the line a job has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Encode,
    Decode,
    Loop,
}

/// The part of a job that is the same in every system.
pub struct Request<'a> {
    pub system: &'static str,
    pub work: Work,
    pub source: Source,
    pub destination: Destination,
    /// Every file that is read, so that no output replaces it.
    pub inputs: Vec<&'a Path>,
    pub report: &'a Option<PathBuf>,
    pub engine: &'a EngineChoice,
    pub vcd: Option<Vcd>,
    pub impairments: &'a Impairments,
    pub bit_rate: f64,
}

pub struct Session {
    pub source: Source,
    pub destination: Destination,
    pub log: Log,
    pub outputs: Outputs,
    /// The system gives `frames`, its counts and its alarms, and `seconds` unless its frames are
    /// NTSC's. With channels of its own, it also gives `channel` and `line_bits`.
    pub summary: Summary,
    pub errors: ErrorMarks,
    /// The frame for the report.
    pub shown: Shown,
    /// Where to find that frame, if the system never holds decoded pictures.
    pub replay: Option<Replay>,
    work: Work,
    engine: Engine,
    vcd: Option<Vcd>,
    bit_rate: f64,
    channel: Channel,
    report: Option<Output>,
    started: Instant,
}

impl Session {
    pub fn start(request: Request, log: &Log) -> Result<Self> {
        let (started, mut outputs) = (Instant::now(), Outputs::default());
        let Sidecars {
            json,
            database,
            chroma,
        } = Sidecars::of(&request.source.path);
        for input in request
            .inputs
            .into_iter()
            .chain([&*json, &database, &chroma])
        {
            outputs.protect(input);
        }
        let report = outputs.create_if_named(request.report)?;
        let engine = Engine::open(request.engine)?;
        Ok(Self {
            source: request.source,
            destination: request.destination,
            log: log.clone(),
            outputs,
            summary: Summary {
                system: request.system,
                engine: engine.name(),
                ..Summary::default()
            },
            errors: ErrorMarks::default(),
            shown: Shown::default(),
            replay: None,
            work: request.work,
            engine,
            vcd: request.vcd,
            bit_rate: request.bit_rate,
            channel: Channel::new(request.impairments, request.bit_rate),
            report,
            started,
        })
    }

    /// For a line that is carried in whole bytes, and so can slip only by those.
    pub fn in_bytes(mut self) -> Self {
        if self.channel.round_slips_to_bytes() {
            self.log
                .note("this line is carried in bytes, so a slip is rounded up to bytes".into());
        }
        self
    }

    /// The engine of the sending end. Ask once, as this starts the file of its trace.
    pub fn sending_engine(&mut self) -> Result<Engine> {
        self.engine(self.work != Work::Decode, None)
    }

    /// The same for the receiving end.
    pub fn receiving_engine(&mut self) -> Result<Engine> {
        let extension = (self.work == Work::Loop).then_some("decoder.vcd");
        self.engine(self.work != Work::Encode, extension)
    }

    fn engine(&mut self, has_end: bool, extension: Option<&str>) -> Result<Engine> {
        let Some(mut vcd) = self.vcd.clone().filter(|_| has_end) else {
            return Ok(self.engine.clone());
        };
        if let Some(extension) = extension {
            vcd.path.set_extension(extension);
        }
        vcd.path = self.outputs.stage(&vcd.path, "vcd")?;
        Ok(Engine::Rtl(Some(vcd)))
    }

    /// Sends a chunk through the job's channel.
    pub fn pass(&mut self, chunk: LineChunk) -> LineChunk {
        let chunk = self.channel.pass(chunk);
        self.summary.line_bits += chunk.periods();
        chunk
    }

    /// Takes the receiver's counts of errors after each chunk, for the report's time line.
    pub fn see_errors(&mut self, counts: &[(&str, u64)]) {
        let total = counts.iter().map(|count| count.1).sum();
        self.errors.see(total, self.line_seconds());
    }

    fn line_seconds(&self) -> f64 {
        self.summary.line_bits as f64 / self.bit_rate
    }

    /// Completes a recording of H.261, which gives the job its length.
    pub fn record(&mut self, recording: h261::Recording) -> Result<()> {
        let (frames, replay) = recording.finish(&self.log)?;
        (self.summary.frames, self.replay) = (frames, Some(replay));
        Ok(())
    }

    /// Writes the report, and puts the outputs in place.
    pub fn finish(self) -> Result<Summary> {
        self.finish_with(&|_| {})
    }

    /// The same, with `sections` of the system's own in the report.
    pub fn finish_with(mut self, sections: &dyn Fn(&mut Page)) -> Result<Summary> {
        self.summary.elapsed_seconds = self.started.elapsed().as_secs_f64();
        self.summary.channel.add(self.channel.report());
        if self.summary.seconds == 0.0 {
            self.summary.seconds = self.summary.frames as f64 / FRAME_RATE;
        }
        if let (Some(replay), Some(_)) = (&self.replay, &self.report) {
            match Shown::of_replay(replay, &self.source, self.work == Work::Loop) {
                Ok(shown) => self.shown = shown,
                Err(error) => self.log.note(format!("the report has no picture: {error}")),
            }
        }
        let messages = self.log.messages().clone();
        (self.summary.notes, self.summary.warnings) = (messages.notes, messages.warnings);
        if let Some(mut report) = self.report.take() {
            let mut page = Page::new(&self.source.path, &self.destination.path, &self.summary);
            monitors::add(&mut page, &self.shown, self.source.setup);
            sections(&mut page);
            page.time_line(&self.summary, self.errors.marks(), self.line_seconds());
            report.write(page.finish().as_bytes())?;
            report.finish()?;
        }
        self.summary.outputs = self.outputs.commit()?;
        Ok(self.summary)
    }
}
