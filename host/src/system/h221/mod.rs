//! A videophone on m x 56 or 64 kbit/s: H.261, sound and data in the frame of the draft H.221.
//! Its name in a job is `h221`.

mod call;
mod camera;
mod capture;
mod data;
mod earpiece;
pub(crate) mod engine;
mod message;
mod mode;
mod network;
mod plan;
mod port;
mod receiver;
mod sender;
mod settings;
mod sink;
mod voice;

use std::path::PathBuf;

pub(crate) use call::MOST_DELAY;
pub use call::{Answerer, Call, CallEvent, CallSummary, Cut};
use capture::Capture;
pub(crate) use message::Message;
use message::Selection;
pub(crate) use mode::Mode;
pub use mode::{Connection, FrameRate, Picture, Sound};
use network::Network;
use plan::Plan;
pub(crate) use port::{Port, Unit};
use receiver::{NUMBERING, Receiver};
use sender::{Programme, Sender};
pub(crate) use settings::MOST_SKEW;
pub use settings::Settings;
use sink::Sink;

use super::{Job, System};
use crate::job::{EngineChoice, Session, Summary, Work};
use crate::line::{Format, LineChunk, LineFile, LineInput, LineWriter};
use crate::media::Fit;
use crate::media::picture::Look;
use crate::{Error, Log, Result};

/// Steps in which a receiver aligns, even if it first tries a false frame or meets an error.
const ALIGNING: u64 = 32;
/// The most that one channel can be later than the other, in steps.
const MOST_SKEW_STEPS: u64 = 64;
/// Steps from one announcement of the mode to the next, for a capture that starts late.
const ANNOUNCING: u64 = 50;

/// A stretch of each of the two lines. It is empty where there is no line.
pub(crate) type Lines = [Vec<u8>; 2];

impl System for Settings {
    fn name(&self) -> &'static str {
        "h221"
    }

    fn formats(&self) -> &'static [Format] {
        Format::H221
    }

    fn given_options(&self) -> Option<&'static str> {
        (*self != Self::default()).then_some("the videophone's options")
    }

    fn has_data_channels(&self) -> bool {
        true
    }

    fn inputs(&self) -> Vec<&Option<PathBuf>> {
        vec![&self.application, &self.second_line]
    }

    fn outputs(&self) -> Vec<&Option<PathBuf>> {
        vec![&self.application_out, &self.second_line_out]
    }

    fn check(&self, job: &Job) -> Result<()> {
        match job.engine {
            EngineChoice::Board(_) => Err(engine::no_board()),
            _ => self.check_ranges(),
        }
    }

    fn encode(&self, job: &Job, line: LineFile, log: &Log) -> Result<Summary> {
        let mode = self.mode(job.audio.as_deref())?;
        let mut session = start(job, mode, Work::Encode, log)?;
        let mut files = vec![LineWriter::create(line, &mut session.outputs)?];
        let second = self.second_line_out.as_deref();
        if mode.lines()[1] > 0 {
            let path = &settings::second_file(&job.output, second)?;
            let second = LineFile { path, ..line };
            files.push(LineWriter::create(second, &mut session.outputs)?);
        } else if second.is_some() {
            return Err(Error::Usage(format!(
                "--second-line has no use: {mode} is one line"
            )));
        }
        let programme = programme(job, mode, Fit::Letterbox, log)?;
        session.summary.frames = transmit(job, &mut session, mode, programme, &mut |lines, _| {
            (files.iter_mut().zip(lines))
                .try_for_each(|(file, line)| file.write(LineChunk::Bits(line)))
        })?;
        files.into_iter().try_for_each(LineWriter::finish)?;
        session.finish()
    }

    fn decode(&self, job: &Job, line: LineInput, log: &Log) -> Result<Summary> {
        let mut capture = Capture::open(job, line.file, log)?;
        // Once it is named, no output can overwrite it.
        let mut job = job.clone();
        job.h221.second_line = capture.second();
        let job = &job;
        let mut session = start(job, capture.mode, Work::Decode, log)?;
        let mut receiver = receiver(job, &mut session, capture.mode, Look::default())?;
        let mut network = Network::new(job, capture.mode, 0.0, 0);
        while let Some(lines) = capture.step(log)? {
            receiver.step(&network.pass(lines, &mut session.summary))?;
            session.see_errors(&receiver.counts());
            if let Some(recording) = receiver.sink.recording() {
                log.progress(recording.frames(), job.frames);
                if recording.has_enough() {
                    break;
                }
            }
        }
        network.report(&mut session.summary);
        finish(receiver, session)
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        let mode = self.mode(job.audio.as_deref())?;
        let mut session = start(job, mode, Work::Loop, log)?;
        let programme = programme(job, mode, session.destination.fit(true)?, log)?;
        let mut receiver = receiver(job, &mut session, mode, programme.look())?;
        let frames = transmit(job, &mut session, mode, programme, &mut |lines, session| {
            receiver.step(&lines)?;
            session.see_errors(&receiver.counts());
            Ok(())
        })?;
        receiver.expect(frames);
        finish(receiver, session)
    }
}

fn start(job: &Job, mode: Mode, work: Work, log: &Log) -> Result<Session> {
    let bit_rate: u32 = mode.line_rates().iter().sum();
    job.start(&job.h221, work, bit_rate.into(), log)
}

fn everything(mode: Mode) -> Selection {
    Selection {
        mode,
        ports: mode.lines().map(|blocks| blocks > 0),
    }
}

fn programme(job: &Job, mode: Mode, fit: Fit, log: &Log) -> Result<Programme> {
    Programme::open(job, mode, Plan::of(mode, everything(mode).ports), fit, log)
}

fn receiver(job: &Job, session: &mut Session, mode: Mode, look: Look) -> Result<Receiver> {
    let sink = Sink::programme(job, session, mode.sound, look)?;
    Receiver::new(session.receiving_engine()?, mode, sink)
}

/// Sends a programme with nobody to answer, so its mode is announced and not agreed.
/// Gives its length in frames.
fn transmit(
    job: &Job,
    session: &mut Session,
    mode: Mode,
    programme: Programme,
    emit: &mut dyn FnMut(Lines, &mut Session) -> Result<()>,
) -> Result<u64> {
    let selection = everything(mode);
    let mut sender = Sender::new(job, session.sending_engine()?, mode)?;
    let mut network = Network::new(job, mode, 0.0, 0);
    let pairing = u64::from(mode.connection.is_two_calls()) * (MOST_SKEW_STEPS + NUMBERING);
    let plan = Plan::of(mode, selection.ports);
    sender.start(mode, plan, programme, ALIGNING + pairing);
    let mut in_flight = mode.connection.steps(job.h221.skew.abs()) + 1;
    while in_flight > 0 {
        if (sender.elapsed()).is_none_or(|steps| steps % ANNOUNCING == ANNOUNCING - 1) {
            for port in 0..2 {
                sender.offer(port, &[Message::Select(selection)]);
            }
        }
        let lines = network.pass(sender.step(None)?, &mut session.summary);
        emit(lines, session)?;
        let (frames, expected) = sender.frames();
        session.log.progress(frames, expected);
        in_flight -= u64::from(sender.has_finished());
    }
    network.report(&mut session.summary);
    let frames = sender.frames().0;
    sender.finish(job.frames == Some(frames))?;
    Ok(frames)
}

fn finish(receiver: Receiver, mut session: Session) -> Result<Summary> {
    if !receiver.has_aligned() {
        let line = &session.source.path;
        return Err(Error::input(line, "no H.221 frame was received from it"));
    }
    receiver.finish(&mut session)?;
    session.finish()
}
