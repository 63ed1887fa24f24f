//! The ways of putting video on a trunk, and the jobs that each does: encode, decode and loop.
//!
//! Every system's folder has the same parts: `settings`, a `sender` that feeds one end of a line
//! from files, a `receiver` that records the other end, and in `engine` those two ends themselves.

pub mod ds3_video;
pub mod h130;
pub mod h221;
pub mod h222;
mod job;

use std::path::{Path, PathBuf};

pub use job::Job;

pub use crate::job::{EngineChoice, Summary, Vcd};
pub use crate::line::alarms::AlarmSpell;
use crate::line::{Format, LineEngine, LineFile, LineInput};
use crate::{Error, Log, Result};

release_1_system_names!();

/// A way of putting video on a trunk. Its settings implement this, and [`Job::systems`] lists them.
pub(crate) trait System {
    /// The name that `--system` takes.
    fn name(&self) -> &'static str;

    /// The kinds of file that hold its line.
    fn formats(&self) -> &'static [Format];

    /// What a message calls its settings, if any is given that other systems must refuse.
    fn given_options(&self) -> Option<&'static str> {
        None
    }

    /// Whether it carries the job's `data` and `control`.
    fn has_data_channels(&self) -> bool {
        false
    }

    /// The files that its settings name to be read.
    fn inputs(&self) -> Vec<&Option<PathBuf>> {
        Vec::new()
    }

    /// The files that its settings name to be written.
    fn outputs(&self) -> Vec<&Option<PathBuf>> {
        Vec::new()
    }

    /// Refuses a job that it cannot do, before any file or board is opened.
    fn check(&self, _job: &Job) -> Result<()> {
        Ok(())
    }

    fn encode(&self, job: &Job, line: LineFile, log: &Log) -> Result<Summary>;

    fn decode(&self, job: &Job, line: LineInput, log: &Log) -> Result<Summary>;

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary>;
}

/// Codes a video and its sound into a line. The output's extension picks the system.
pub fn encode(job: &Job, log: &Log) -> Result<Summary> {
    let (system, line) = of_line(job, &job.output, &job.destination().format_name()?)?;
    job.check(system)?;
    system.encode(job, line, log)
}

/// Decodes a line. The input's extension picks the system, or for a capture its content does.
pub fn decode(job: &Job, log: &Log) -> Result<Summary> {
    let name = job.source().format_name()?;
    let formats = candidates(job)?.into_iter().flat_map(System::formats);
    let formats: Vec<_> = formats.copied().collect();
    let engine = match job.engine {
        EngineChoice::Model => LineEngine::Model,
        _ => LineEngine::Rtl,
    };
    let line = LineInput::find(&job.input, &name, &formats, &job.capture, engine, log)?;
    let (system, _) = of_line(job, &job.input, line.file.format.extension)?;
    job.check(system)?;
    system.decode(job, line, log)
}

/// Sends a video and its sound through a coder, a channel and a decoder.
pub fn run_loop(job: &Job, log: &Log) -> Result<Summary> {
    let system = candidates(job)?[0];
    job.check(system)?;
    system.run_loop(job, log)
}

/// The system that the job names, or else all.
fn candidates(job: &Job) -> Result<Vec<&dyn System>> {
    let mut systems = job.systems();
    if let Some(name) = &job.system {
        systems.retain(|system| system.name().eq_ignore_ascii_case(name));
        if systems.is_empty() {
            return Err(Error::Usage(format!("there is no system called {name}")));
        }
    }
    Ok(systems)
}

/// The first candidate that has a line format called `name`.
fn of_line<'a>(job: &'a Job, path: &'a Path, name: &str) -> Result<(&'a dyn System, LineFile<'a>)> {
    let mut known = Vec::new();
    for system in candidates(job)? {
        if let Some(format) = Format::find(system.formats(), name) {
            return Ok((system, LineFile { path, format }));
        }
        known.extend(system.formats());
    }
    let (path, known) = (path.display(), Format::list(&known));
    Err(Error::Usage(format!(
        "{path} must be a line, which is one of {known}"
    )))
}
