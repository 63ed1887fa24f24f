//! H.262 video, sound, control and data in a conferencing transport stream (H.222.0).

mod engine;
mod h262;
mod receiver;
mod recording;
mod sender;
mod sources;

use std::path::PathBuf;
use std::time::Instant;

use videotrunk_model::h222::{NULL_PID, Setup};

use super::{Job, Summary, System};
use crate::engine::EngineChoice;
use crate::files::{Input, Outputs};
use crate::line::{Channel, LineChunk, LineKind};
use crate::{Error, Log, Result};
use receiver::Receiver;
use sender::Sender;

/// Above this, the video would not fit Main level.
const RATES: std::ops::RangeInclusive<u32> = 1_000_000..=15_000_000;
/// H.222.0 reserves the PIDs below this.
const FIRST_PID: u16 = 0x10;

/// The transport stream's own settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub setup: Setup,
    pub control: Option<PathBuf>,
    pub control_out: Option<PathBuf>,
}

pub struct Ts;

impl System for Ts {
    fn name(&self) -> &'static str {
        "ts"
    }

    fn line_formats(&self) -> &'static [(&'static str, LineKind)] {
        &[("ts", LineKind::Bits)]
    }

    fn encode(&self, job: &Job, _: LineKind, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job)?;
        let mut output = session.outputs.create(&job.output)?;
        let mut sender = Sender::open(job, log)?;
        while let Some(bytes) = sender.next()? {
            output.write(&session.pass(bytes))?;
        }
        output.finish()?;
        (session.summary.frames, session.summary.seconds) = sender.length();
        session.finish(log)
    }

    fn decode(&self, job: &Job, _: LineKind, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job)?;
        let mut receiver = Receiver::create(job, &mut session.outputs, log)?;
        let mut input = Input::open(&job.input)?;
        input.refuse_empty()?;
        while !receiver.has_enough() {
            let bytes = input.bytes(1 << 15)?;
            if bytes.is_empty() {
                break;
            }
            receiver.push(&session.pass(bytes), false)?;
            log.progress(receiver.frames(), job.frames);
        }
        receiver.finish(&mut session.summary)?;
        session.finish(log)
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job)?;
        let mut receiver = Receiver::create(job, &mut session.outputs, log)?;
        let mut sender = Sender::open(job, log)?;
        while let Some(bytes) = sender.next()? {
            receiver.push(&session.pass(bytes), false)?;
        }
        receiver.finish(&mut session.summary)?;
        session.finish(log)
    }
}

struct Session {
    outputs: Outputs,
    channel: Channel,
    summary: Summary,
    started: Instant,
}

impl Session {
    fn start(job: &Job) -> Result<Self> {
        check(job).map_err(Error::Usage)?;
        let mut outputs = job.outputs();
        job.ts.control.iter().for_each(|path| outputs.protect(path));
        Ok(Self {
            outputs,
            channel: Channel::new(&job.impairments, job.ts.setup.rate.into()),
            summary: Summary {
                system: Ts.name(),
                engine: if job.engine == EngineChoice::Model {
                    "model"
                } else {
                    "rtl"
                },
                ..Summary::default()
            },
            started: Instant::now(),
        })
    }

    fn pass(&mut self, bytes: Vec<u8>) -> Vec<u8> {
        self.summary.line_bits += 8 * bytes.len() as u64;
        match self.channel.pass(LineChunk::Bits(bytes)) {
            LineChunk::Bits(bytes) => bytes,
            LineChunk::Symbols(_) => unreachable!("a channel keeps a chunk's kind"),
        }
    }

    fn finish(mut self, log: &Log) -> Result<Summary> {
        self.summary.channel = self.channel.report().clone();
        self.summary.elapsed_seconds = self.started.elapsed().as_secs_f64();
        self.summary.take_messages(log);
        self.summary.set_outputs(&self.outputs.commit()?);
        Ok(self.summary)
    }
}

fn check(job: &Job) -> Result<(), String> {
    let unsupported = [
        (matches!(job.engine, EngineChoice::Board(_)), "--port"),
        (job.report.is_some(), "--report"),
        (job.ds3.vcd.is_some(), "--vcd"),
        (job.fit.is_some(), "--fit"),
        (job.ppm != 0.0, "--ppm"),
    ];
    if let Some((_, flag)) = unsupported.iter().find(|(given, _)| *given) {
        return Err(format!("{flag} does not apply to a transport stream"));
    }
    let setup = &job.ts.setup;
    if !RATES.contains(&setup.rate) {
        return Err("--ts-rate must be from 1M to 15M".into());
    }
    let pids = [&[setup.pmt_pid], setup.pids.as_slice()].concat();
    let is_bad =
        |(at, pid): (usize, &u16)| !(FIRST_PID..NULL_PID).contains(pid) || pids[..at].contains(pid);
    match pids.iter().enumerate().any(is_bad) {
        true => Err("--pids must be five different numbers from 0x10 to 0x1FFE".into()),
        false => Ok(()),
    }
}
