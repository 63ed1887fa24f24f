//! H.262 video, sound, control and data in a conferencing transport stream (H.222.0). Its name in a
//! job is `ts`.

mod bytes;
mod engine;
mod guide;
mod h262;
mod pictures;
mod receiver;
mod scratch;
mod sender;
mod settings;
mod sources;
mod spool;

use receiver::Receiver;
use sender::Sender;
pub use settings::Settings;

use super::{Job, System};
use crate::job::{EngineChoice, Session, Summary, Work};
use crate::line::{Format, LineFile, LineInput, LineWriter};
use crate::{Error, Log, Result};

/// Times here are in ticks of 90 kHz.
const SECOND: u64 = 90_000;

impl System for Settings {
    fn name(&self) -> &'static str {
        "ts"
    }

    fn formats(&self) -> &'static [Format] {
        Format::H222
    }

    fn given_options(&self) -> Option<&'static str> {
        (*self != Self::default()).then_some("the transport stream's options")
    }

    fn has_data_channels(&self) -> bool {
        true
    }

    fn check(&self, job: &Job) -> Result<()> {
        match (&job.engine, job.fit) {
            (EngineChoice::Board(_), _) => Err(engine::no_board()),
            (_, Some(_)) => Err(Error::Usage(
                "--fit does not apply to a transport stream".into(),
            )),
            _ => self.check_ranges(),
        }
    }

    fn encode(&self, job: &Job, line: LineFile, log: &Log) -> Result<Summary> {
        let mut session = start(job, Work::Encode, log)?;
        let mut writer = LineWriter::create(line, &mut session.outputs)?;
        let mut sender = Sender::open(job, &mut session)?;
        while let Some(chunk) = sender.next()? {
            writer.write(session.pass(chunk))?;
        }
        writer.finish()?;
        if sender.has_sound() && !self.mpeg_audio {
            let text = "the sound is G.722, which ffmpeg and other players take for data: --mpeg-audio sends sound that they play";
            log.note(text.into());
        }
        sender.finish()?.length.report(&mut session.summary);
        session.finish()
    }

    fn decode(&self, job: &Job, line: LineInput, log: &Log) -> Result<Summary> {
        let mut session = start(job, Work::Decode, log)?;
        let mut receiver = Receiver::create(job, &mut session)?;
        let mut reader = line.open(log)?.paced(self.rate.into());
        while !receiver.has_enough()
            && let Some(chunk) = reader.next_chunk()?
        {
            receiver.push(chunk, &mut session)?;
            log.progress(receiver.frames(), job.frames);
        }
        receiver.finish(None, &mut session)?;
        session.finish()
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        let mut session = start(job, Work::Loop, log)?;
        let mut receiver = Receiver::create(job, &mut session)?;
        let mut sender = Sender::open(job, &mut session)?;
        while let Some(chunk) = sender.next()? {
            receiver.push(chunk, &mut session)?;
        }
        receiver.finish(Some(sender.finish()?), &mut session)?;
        session.finish()
    }
}

fn start(job: &Job, work: Work, log: &Log) -> Result<Session> {
    let session = job.start(&job.h222, work, job.h222.rate.into(), log)?;
    Ok(session.in_bytes())
}
