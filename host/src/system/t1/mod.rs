//! A videoconference on one T1: H.261, A-law speech and data in the frame of H.130, section 2.

mod ends;
mod model;
mod reception;
mod rtl;
mod settings;
mod transmission;

use std::path::PathBuf;
use std::time::Instant;

use videotrunk_model::ds1::BIT_RATE;
use videotrunk_model::line::Ds1Code;

pub use ends::{Receiver, Watch};
use reception::Reception;
pub use rtl::RtlReceiver;
pub use settings::{DataChannel, T1Settings, signals};
use transmission::Transmission;

use super::{Job, Summary, System};
use crate::engine::{EngineChoice, Vcd};
use crate::files::{Input, Output, Outputs, format_name};
use crate::line::{Channel, LineKind, LineReader, write_chunk};
use crate::media::Fit;
use crate::picture::{FRAME_RATE, Look};
use crate::report::Page;
use crate::stage::Stage;
use crate::{Error, Log, Result};

/// The tolerance of the line's rate.
const MOST_PPM: f64 = 50.0;

pub struct T1;

impl System for T1 {
    fn name(&self) -> &'static str {
        "t1"
    }

    fn line_formats(&self) -> &'static [(&'static str, LineKind)] {
        &[
            ("t1", LineKind::Bits),
            ("b8zs", LineKind::Symbols),
            ("ami", LineKind::Symbols),
        ]
    }

    fn encode(&self, job: &Job, _: LineKind, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job, log)?;
        let code = code_named(&format_name(&job.output, job.output_format.as_deref(), "")?);
        let mut output = session.outputs.create(&job.output)?;
        let transmission = session.transmission(code, Fit::Letterbox)?;
        let sent =
            transmission.run(&mut |chunk| write_chunk(&mut output, session.channel.pass(chunk)))?;
        output.finish()?;
        sent.report(&mut session.summary);
        session.finish()
    }

    fn decode(&self, job: &Job, line: LineKind, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job, log)?;
        let code = code_named(&format_name(&job.input, job.input_format.as_deref(), "")?);
        let mut reader = LineReader::new(Input::open(&job.input)?, line)?;
        let mut reception = session.reception(code, Look::default(), job.ds3.vcd.clone())?;
        let expected = reader
            .periods()
            .map(|bits| (bits as f64 / BIT_RATE * FRAME_RATE) as u64);
        while !reception.has_enough()
            && let Some(chunk) = reader.next()?
        {
            reception.push(&session.channel.pass(chunk))?;
            log.progress(reception.frames(), job.frames.or(expected));
        }
        reception.finish(reader.input().name(), &mut session.summary)?;
        session.finish()
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        let mut session = Session::start(job, log)?;
        let code = Some(if job.t1.b8zs {
            Ds1Code::B8zs
        } else {
            Ds1Code::Ami
        });
        // Neither a bare stream nor a composite file can say that its picture is squeezed.
        let keeps_shape =
            format_name(&job.output, job.output_format.as_deref(), "--output-format")? != "h261"
                && !job.video_output_format()?.is_composite();
        let fit = if keeps_shape {
            Fit::Anamorphic
        } else {
            Fit::Letterbox
        };
        let transmission = session.transmission(code, fit)?;
        let vcd = job.ds3.vcd.clone().map(|vcd| Vcd {
            path: vcd.path.with_extension("decoder.vcd"),
            ..vcd
        });
        let mut reception = session.reception(code, transmission.look(), vcd)?;
        let sent = std::thread::scope(|scope| {
            Stage::spawn(scope, |emit| transmission.run(emit))
                .drain(|chunk| reception.push(&session.channel.pass(chunk)))
        })?;
        reception.expect(sent.frames);
        sent.report(&mut session.summary);
        reception.finish(&job.input, &mut session.summary)?;
        session.finish()
    }
}

/// `None` for plain bits.
fn code_named(extension: &str) -> Option<Ds1Code> {
    match extension {
        "ami" => Some(Ds1Code::Ami),
        "b8zs" => Some(Ds1Code::B8zs),
        _ => None,
    }
}

/// A job from its settings to its summary.
struct Session<'a> {
    job: &'a Job,
    log: &'a Log,
    outputs: Outputs,
    report: Option<Output>,
    channel: Channel,
    summary: Summary,
    started: Instant,
}

impl<'a> Session<'a> {
    fn start(job: &'a Job, log: &'a Log) -> Result<Self> {
        let engine = match (&job.engine, &job.ds3.vcd) {
            (EngineChoice::Rtl, _) => "rtl",
            (EngineChoice::Model, None) => "model",
            (EngineChoice::Model, Some(_)) => {
                return Err(Error::Usage(
                    "the model has no signals to trace: --vcd needs --engine rtl".into(),
                ));
            }
            (EngineChoice::Board(_), _) => {
                return Err(Error::Usage(
                    "t1 cannot run through --port: its board has a serial port for each stream"
                        .into(),
                ));
            }
        };
        job.t1.check(job)?;
        if job.ppm.abs() > MOST_PPM {
            log.warn(format!(
                "{} ppm is outside the ±{MOST_PPM} that H.130 allows",
                job.ppm
            ));
        }
        let mut outputs = job.outputs();
        let inputs = job.t1.channels().map(|channel| &channel.input);
        inputs
            .into_iter()
            .flatten()
            .for_each(|path: &PathBuf| outputs.protect(path));
        Ok(Self {
            job,
            log,
            report: job
                .report
                .as_deref()
                .map(|path| outputs.create(path))
                .transpose()?,
            outputs,
            channel: Channel::new(&job.impairments, BIT_RATE),
            summary: Summary {
                system: T1.name(),
                engine,
                ..Summary::default()
            },
            started: Instant::now(),
        })
    }

    fn transmission(&mut self, code: Option<Ds1Code>, fit: Fit) -> Result<Transmission> {
        let transmitter: Box<dyn ends::Transmitter> = match self.job.engine {
            EngineChoice::Model => Box::new(model::ModelTransmitter::new(code)),
            _ => Box::new(rtl::RtlTransmitter::new(
                code,
                self.job.ds3.vcd.as_ref(),
                &mut self.outputs,
            )?),
        };
        Transmission::open(self.job, transmitter, code.is_some(), fit, self.log)
    }

    fn reception(
        &mut self,
        code: Option<Ds1Code>,
        look: Look,
        vcd: Option<Vcd>,
    ) -> Result<Reception> {
        let receiver: Box<dyn Receiver> = match self.job.engine {
            EngineChoice::Model => Box::new(model::ModelReceiver::new(code)),
            _ => Box::new(RtlReceiver::new(code).traced(vcd.as_ref(), &mut self.outputs)?),
        };
        Reception::create(self.job, receiver, look, &mut self.outputs, self.log)
    }

    fn finish(self) -> Result<Summary> {
        let mut summary = self.summary;
        summary.seconds = summary.frames as f64 / FRAME_RATE;
        summary.elapsed_seconds = self.started.elapsed().as_secs_f64();
        summary.channel = self.channel.report().clone();
        summary.take_messages(self.log);
        if let Some(mut report) = self.report {
            let mut page = Page::of_job(self.job, &summary);
            page.time_line(&summary, &[], summary.line_bits as f64 / BIT_RATE);
            report.write(page.finish().as_bytes())?;
            report.finish()?;
        }
        summary.set_outputs(&self.outputs.commit()?);
        Ok(summary)
    }
}
