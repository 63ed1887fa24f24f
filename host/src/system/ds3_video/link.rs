//! Runs a sender and a receiver, each on a thread, and keeps what a summary needs.

use std::sync::mpsc::{self, sync_channel};
use std::thread;

use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ds3_video::{Decoded, DecoderReport};
use videotrunk_types::ntsc::Frame;

use super::Settings;
use super::engine::{self, CoderReport};
use super::receiver::Receiver;
use super::sender::{Numbered, Sender, Sent};
use crate::job::Engine;
use crate::job::report::Shown;
use crate::line::{
    Channel, ChannelReport, ErrorMarks, Impairments, LineKind, LineReader, LineWriter,
};
use crate::media::picture::FRAME_RATE;
use crate::media::psnr::CodecPsnr;
use crate::media::{Programme, Recorder};
use crate::stage::Stage;
use crate::system::Job;
use crate::{Error, Log, Result};

/// Source frames that may wait to be compared. The stages hold fewer, unless the line is dead.
const COMPARISON_DEPTH: usize = 24;

/// A coder, a channel and a decoder, or one end of them.
pub struct Link {
    /// That of the coder, and that of the decoder.
    engines: [Engine; 2],
    settings: Settings,
    impairments: Impairments,
    log: Log,
    pub outcome: Outcome,
}

/// What a link has done.
#[derive(Default)]
pub struct Outcome {
    pub frames: u64,
    pub line_bits: u64,
    pub coder: Option<CoderReport>,
    pub decoder: Option<DecoderReport>,
    pub channel: ChannelReport,
    pub errors: ErrorMarks,
    pub psnr: CodecPsnr,
    pub shown: Shown,
}

impl Outcome {
    fn sent(&mut self, sent: Sent) {
        (self.line_bits, self.coder, self.channel) =
            (sent.line_bits, Some(sent.report), sent.channel);
    }

    fn received(&mut self, receiver: Receiver, report: DecoderReport) {
        (self.frames, self.line_bits) = (receiver.frames, receiver.line_bits);
        (self.errors, self.decoder) = (receiver.errors, Some(report));
    }
}

impl Link {
    pub fn new(job: &Job, engines: [Engine; 2], log: &Log) -> Self {
        let mut settings = job.ds3.clone();
        settings.coder.line_ppm += job.ppm;
        Self {
            engines,
            settings,
            impairments: job.impairments.clone(),
            log: log.clone(),
            outcome: Outcome::default(),
        }
    }

    fn sender(&mut self, kind: LineKind) -> Result<Sender> {
        let engine = self.engines[0].share();
        Sender::new(engine, &self.settings, kind, &self.impairments, &self.log)
    }

    pub fn encode(
        &mut self,
        programme: Programme,
        kind: LineKind,
        writer: &mut LineWriter,
    ) -> Result<()> {
        let sender = self.sender(kind)?;
        let sent = thread::scope(|scope| {
            let coding = sender.spawn(scope, programme, None);
            coding.drain(|chunk| writer.write(chunk))
        })?;
        (self.outcome.frames, self.outcome.shown.number) = (sent.frames, sent.frames - 1);
        self.outcome.shown.source = Some(sent.last.clone());
        self.outcome.sent(sent);
        Ok(())
    }

    pub fn decode(
        &mut self,
        mut reader: LineReader,
        most_frames: Option<u64>,
        recorder: &mut Recorder,
    ) -> Result<()> {
        let mut decoder = engine::decoder(self.engines[1].share(), &self.settings, reader.kind())?;
        let mut channel = Channel::new(&self.impairments, BIT_RATE);
        let frames_in = |periods| (periods as f64 / BIT_RATE * FRAME_RATE - 0.5) as u64;
        let in_file = reader.periods().map(frames_in);
        let expected = in_file.into_iter().chain(most_frames).min();
        let mut receiver = Receiver::new(most_frames, expected, &self.log);
        let report = thread::scope(|scope| {
            let decoding = Stage::spawn(scope, |emit| {
                while !receiver.has_enough()
                    && let Some(chunk) = reader.next_chunk()?
                {
                    receiver.push(decoder.as_mut(), &channel.pass(chunk), emit)?;
                }
                receiver.finish(decoder, emit)
            });
            decoding.drain(|mut decoded: Decoded| {
                recorder.write(&decoded)?;
                let result = &mut self.outcome.shown.result;
                *result = decoded.frames.pop().or(result.take());
                Ok(())
            })
        })?;
        if receiver.frames == 0 {
            let seconds = receiver.line_bits as f64 / BIT_RATE;
            return Err(reader.input().fault(format!(
                "its {seconds:.3} s of line hold no whole frame of DS3 video{}",
                alarms_seen(&report)
            )));
        }
        (self.outcome.channel, self.outcome.shown.number) =
            (channel.report().clone(), receiver.frames - 1);
        self.outcome.received(receiver, report);
        Ok(())
    }

    pub fn run_loop(
        &mut self,
        programme: Programme,
        write: &mut dyn FnMut(&Decoded) -> Result<()>,
    ) -> Result<()> {
        let mut decoder =
            engine::decoder(self.engines[1].share(), &self.settings, LineKind::Symbols)?;
        let sender = self.sender(LineKind::Symbols)?;
        let mut receiver = Receiver::new(None, programme.frames_expected(), &self.log);
        let (copies, sources) = sync_channel(COMPARISON_DEPTH);
        let mut comparison = Comparison {
            sources,
            waiting: None,
            frames: 0,
            worst: -1.0,
        };
        let (sent, report) = thread::scope(|scope| {
            let coding = sender.spawn(scope, programme, Some(copies));
            let decoding = Stage::spawn(scope, |emit| {
                let sent = coding.drain(|chunk| receiver.push(decoder.as_mut(), &chunk, emit))?;
                Ok((sent, receiver.finish(decoder, emit)?))
            });
            decoding.drain(|decoded: Decoded| {
                write(&decoded)?;
                for frame in decoded.frames {
                    comparison.add(frame, &mut self.outcome);
                }
                Ok(())
            })
        })?;
        if receiver.frames == 0 {
            return Err(Error::Engine(format!(
                "no whole frame came through the line{}",
                alarms_seen(&report)
            )));
        } else if receiver.frames != sent.frames {
            self.log.warn(format!(
                "{} frames went in and {} came out: the line was damaged before the decoder first \
                 locked, or slipped far",
                sent.frames, receiver.frames
            ));
        }
        self.outcome.sent(sent);
        self.outcome.received(receiver, report);
        Ok(())
    }
}

fn alarms_seen(report: &DecoderReport) -> String {
    report.alarms.first().map_or(String::new(), |event| {
        format!(" (the first alarm was {})", event.alarm.name())
    })
}

/// Holds each frame that comes out of a loop beside the one that went in.
struct Comparison {
    sources: mpsc::Receiver<Numbered>,
    waiting: Option<Numbered>,
    frames: u64,
    worst: f64,
}

impl Comparison {
    fn add(&mut self, result: Box<Frame>, outcome: &mut Outcome) {
        let number = self.frames;
        self.frames += 1;
        self.waiting = self.waiting.take().or_else(|| self.sources.try_recv().ok());
        if let Some((_, source)) = self.waiting.take_if(|(waiting, _)| *waiting == number) {
            let error = outcome.psnr.add(&source, &result);
            // The first frame has no field before it, so it is shown only if there is no other.
            if error > self.worst || outcome.shown.number == 0 {
                self.worst = error;
                outcome.shown = Shown {
                    source: Some(source),
                    result: Some(result),
                    number,
                };
            }
        }
    }
}
