//! A videoconference on one T1: H.261, A-law speech and data in the frame of H.130, section 2.
//! Its name in a job is `t1`.

pub(crate) mod engine;
mod receiver;
mod sender;
mod settings;
mod watch;

use std::path::PathBuf;

use videotrunk_types::ds1::BIT_RATE;

use super::{Job, System};
use crate::job::{EngineChoice, Session, Summary, Work};
use crate::line::{Code, Format, LineFile, LineInput, LineWriter};
use crate::media::Fit;
use crate::media::picture::{FRAME_RATE, Look};
use crate::stage::Stage;
use crate::{Log, Result};
use receiver::Receiver;
use sender::Sender;

pub(crate) use settings::signals;
pub use settings::{DataChannel, Settings};
pub(crate) use watch::Watch;

/// The tolerance of the line's rate.
const MOST_PPM: f64 = 50.0;

impl System for Settings {
    fn name(&self) -> &'static str {
        "t1"
    }

    fn formats(&self) -> &'static [Format] {
        Format::DS1
    }

    fn given_options(&self) -> Option<&'static str> {
        (*self != Self::default()).then_some("the T1 conference's options")
    }

    fn inputs(&self) -> Vec<&Option<PathBuf>> {
        self.channels().map(|channel| &channel.input).into()
    }

    fn outputs(&self) -> Vec<&Option<PathBuf>> {
        self.channels().map(|channel| &channel.output).into()
    }

    fn check(&self, job: &Job) -> Result<()> {
        match job.engine {
            EngineChoice::Board(_) => Err(engine::no_board()),
            _ => Ok(()),
        }
    }

    fn encode(&self, job: &Job, line: LineFile, log: &Log) -> Result<Summary> {
        let mut session = start(job, Work::Encode, log)?;
        let mut writer = LineWriter::create(line, &mut session.outputs)?;
        let sender = Sender::open(job, &mut session, line.format.code, Fit::Letterbox)?;
        let sent = sender.run(&mut |chunk| writer.write(session.pass(chunk)))?;
        writer.finish()?;
        sent.report(&mut session.summary);
        session.finish()
    }

    fn decode(&self, job: &Job, line: LineInput, log: &Log) -> Result<Summary> {
        let mut session = start(job, Work::Decode, log)?;
        let mut reader = line.open(log)?.paced(BIT_RATE);
        if reader.has_no_f_bits() {
            let problem =
                "it holds time slots with no F bit, and a conference needs the whole frame";
            return Err(reader.input().fault(problem));
        }
        let mut receiver =
            Receiver::create(job, &mut session, reader.format().code, Look::default())?;
        let expected = reader
            .periods()
            .map(|bits| (bits as f64 / BIT_RATE * FRAME_RATE) as u64);
        while !receiver.recording.has_enough()
            && let Some(chunk) = reader.next_chunk()?
        {
            receiver.push(chunk, &mut session)?;
            log.progress(receiver.recording.frames(), job.frames.or(expected));
        }
        receiver.finish(&mut session)?;
        session.finish()
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        let mut session = start(job, Work::Loop, log)?;
        let code = Some(if self.b8zs { Code::B8zs } else { Code::Ami });
        let fit = session.destination.fit(true)?;
        let sender = Sender::open(job, &mut session, code, fit)?;
        let mut receiver = Receiver::create(job, &mut session, code, sender.look())?;
        let sent = std::thread::scope(|scope| {
            Stage::spawn(scope, |emit| sender.run(emit))
                .drain(|chunk| receiver.push(chunk, &mut session))
        })?;
        receiver.recording.expect(sent.frames);
        sent.report(&mut session.summary);
        receiver.finish(&mut session)?;
        session.finish()
    }
}

fn start(job: &Job, work: Work, log: &Log) -> Result<Session> {
    if job.ppm.abs() > MOST_PPM {
        let ppm = job.ppm;
        log.warn(format!(
            "{ppm} ppm is outside the ±{MOST_PPM} that H.130 allows"
        ));
    }
    job.start(&job.t1, work, BIT_RATE, log)
}
