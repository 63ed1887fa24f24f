//! NTSC and four sound channels on a DS3.

mod demo;
mod link;
mod page;
mod reception;
mod session;

pub use demo::demo;
pub use link::Link;
use session::Session;

use super::{Job, Summary, System};
use crate::files::Input;
use crate::line::{LineKind, LineReader, write_chunk};
use crate::media::Fit;
use crate::picture::{FRAME_RATE, Look};
use crate::sound::SOUND_RATE;
use crate::{Log, Result};

pub const BIT_RATE: f64 = videotrunk_model::ds3::BIT_RATE;

pub struct Ds3;

impl System for Ds3 {
    fn name(&self) -> &'static str {
        "ds3"
    }

    fn line_formats(&self) -> &'static [(&'static str, LineKind)] {
        &[("ds3", LineKind::Bits), ("b3zs", LineKind::Symbols)]
    }

    fn encode(&self, job: &Job, line: LineKind, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job, log)?;
        let mut output = session.outputs.create(&job.output)?;
        let programme = job.programme(Fit::Letterbox, SOUND_RATE, log)?;
        session
            .link
            .encode(programme, line, |chunk| write_chunk(&mut output, chunk))?;
        output.finish()?;
        session.finish()
    }

    fn decode(&self, job: &Job, line: LineKind, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job, log)?;
        let mut recorder = job.recorder(Look::default(), &mut session.outputs)?;
        let reader = LineReader::new(Input::open(&job.input)?, line)?;
        let in_file = reader
            .periods()
            .map(|periods| (periods as f64 / BIT_RATE * FRAME_RATE - 0.5) as u64);
        session.link.decode(
            reader,
            line,
            in_file.into_iter().chain(job.frames).min(),
            |decoded| recorder.write(decoded),
        )?;
        recorder.finish(log)?;
        session.finish()
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        // A composite file cannot say that its picture is squeezed.
        let fit = if job.video_output_format()?.is_composite() {
            Fit::Letterbox
        } else {
            Fit::Anamorphic
        };
        let mut session = Session::start(job, log)?;
        session.record_loop(job.programme(fit, SOUND_RATE, log)?)?;
        session.finish()
    }
}
