//! Takes a transport stream apart, into a job's outputs.

use std::path::PathBuf;

use videotrunk_model::h222::{Delivery, Stream};

use super::engine::{Demultiplexer, demultiplexer};
use super::h262::Scanner;
use super::recording::Recording;
use crate::files::{Output, Outputs};
use crate::system::{Job, Summary};
use crate::{Error, Log, Result};

/// A PES packet with no length is passed on in parts of about this size.
const MOST_PES_BYTES: usize = 30_000;

pub struct Receiver {
    line: PathBuf,
    demultiplexer: Box<dyn Demultiplexer>,
    recording: Recording,
    control: Option<Output>,
    data: Option<Output>,
    /// Each stream's PES packet so far.
    gathered: [Option<Delivery>; 4],
    seen: [bool; 4],
    last_message: Vec<u8>,
    scanner: Scanner,
    video_bytes: u64,
    most_frames: u64,
    log: Log,
}

impl Receiver {
    pub fn create(job: &Job, outputs: &mut Outputs, log: &Log) -> Result<Self> {
        let mut create =
            |path: &Option<PathBuf>| path.as_deref().map(|path| outputs.create(path)).transpose();
        Ok(Self {
            line: job.input.clone(),
            demultiplexer: demultiplexer(&job.engine),
            control: create(&job.ts.control_out)?,
            data: create(&job.data_out)?,
            recording: Recording::create(job, outputs)?,
            gathered: Default::default(),
            seen: [false; 4],
            last_message: Vec::new(),
            scanner: Scanner::default(),
            video_bytes: 0,
            most_frames: job.frames.unwrap_or(u64::MAX),
            log: log.clone(),
        })
    }

    pub fn frames(&self) -> u64 {
        self.scanner.frames.min(self.most_frames)
    }

    pub fn has_enough(&self) -> bool {
        self.scanner.frames > self.most_frames
    }

    /// `ended` says that no more bytes follow.
    pub fn push(&mut self, bytes: &[u8], ended: bool) -> Result<()> {
        for delivery in self.demultiplexer.push(bytes, ended) {
            match &mut self.gathered[delivery.stream as usize] {
                Some(pes) if !delivery.first && pes.bytes.len() < MOST_PES_BYTES => {
                    pes.bytes.extend(delivery.bytes)
                }
                place => {
                    if let Some(pes) = place.replace(delivery) {
                        self.write(pes)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn write(&mut self, mut pes: Delivery) -> Result<()> {
        self.seen[pes.stream as usize] = true;
        let output = match pes.stream {
            Stream::Video if self.has_enough() => return Ok(()),
            Stream::Video => {
                let wanted = (self.most_frames - self.scanner.frames) as usize;
                if let Some(next) = self.scanner.push(&pes.bytes).get(wanted) {
                    pes.bytes
                        .truncate(next.headers.saturating_sub(self.video_bytes) as usize);
                }
                self.video_bytes += pes.bytes.len() as u64;
                return self.recording.write_video(&pes);
            }
            Stream::Sound => {
                return self
                    .recording
                    .write_sound(&pes, self.demultiplexer.report().mpeg_audio);
            }
            // A repeat stands in for a message that was lost.
            Stream::Control if pes.is_copy && pes.bytes == self.last_message => return Ok(()),
            Stream::Control => {
                self.last_message.clone_from(&pes.bytes);
                &mut self.control
            }
            Stream::Data => &mut self.data,
        };
        output
            .as_mut()
            .map_or(Ok(()), |output| output.write(&pes.bytes))
    }

    pub fn finish(mut self, summary: &mut Summary) -> Result<()> {
        self.push(&[], true)?;
        for pes in std::mem::take(&mut self.gathered).into_iter().flatten() {
            self.write(pes)?;
        }
        if self.scanner.frames == 0 {
            return Err(Error::input(
                &self.line,
                "no transport stream with H.262 video was received from it",
            ));
        }
        summary.frames = self.frames();
        summary.seconds = self
            .scanner
            .sequence
            .time(self.frames())
            .unwrap_or_default() as f64
            / 90e3;
        for (stream, output) in [(Stream::Control, self.control), (Stream::Data, self.data)] {
            match (self.seen[stream as usize], &output, stream.name()) {
                (true, None, name) => self
                    .log
                    .note(format!("the stream has {name}: --{name}-out FILE keeps it")),
                (false, Some(_), name) => self.log.warn(format!("the stream has no {name}")),
                _ => {}
            }
            output.map_or(Ok(()), Output::finish)?;
        }
        let report = self.demultiplexer.report();
        summary.counts.extend([
            ("sync_losses", report.sync_losses),
            ("sync_errors", report.sync_errors),
            ("transport_errors", report.transport_errors),
            ("continuity_errors", report.continuity_errors),
            ("crc_errors", report.crc_errors),
        ]);
        self.recording.finish(&self.line, &self.log)
    }
}
