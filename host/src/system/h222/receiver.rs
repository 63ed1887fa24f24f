//! Takes a transport stream apart, into a job's outputs.

use videotrunk_types::h222::{Delivery, Stream};

use super::engine::{Demultiplexer, demultiplexer};
use super::h262::{Length, Scanner};
use super::spool::Spool;
use crate::files::Output;
use crate::job::Session;
use crate::line::LineChunk;
use crate::system::Job;
use crate::{Error, Result};

/// A PES packet with no length is passed on in parts of about this size.
const MOST_PES_BYTES: usize = 30_000;

pub struct Receiver {
    demultiplexer: Box<dyn Demultiplexer>,
    spool: Spool,
    control: Option<Output>,
    data: Option<Output>,
    /// Each stream's PES packet so far.
    gathered: [Option<Delivery>; 4],
    seen: [bool; 4],
    last_message: Vec<u8>,
    scanner: Scanner,
    video_bytes: u64,
    most_frames: u64,
}

impl Receiver {
    pub fn create(job: &Job, session: &mut Session) -> Result<Self> {
        Ok(Self {
            control: session.outputs.create_if_named(&job.control_out)?,
            data: session.outputs.create_if_named(&job.data_out)?,
            demultiplexer: demultiplexer(session.receiving_engine()?)?,
            spool: Spool::create(session)?,
            gathered: Default::default(),
            seen: [false; 4],
            last_message: Vec::new(),
            scanner: Scanner::default(),
            video_bytes: 0,
            most_frames: job.frames.unwrap_or(u64::MAX),
        })
    }

    pub fn frames(&self) -> u64 {
        self.scanner.frames.min(self.most_frames)
    }

    pub fn has_enough(&self) -> bool {
        self.scanner.frames > self.most_frames
    }

    /// Takes a chunk through the session's channel.
    pub fn push(&mut self, chunk: LineChunk, session: &mut Session) -> Result<()> {
        self.take(&session.pass(chunk).into_bytes(), false)?;
        session.see_errors(&self.counts());
        Ok(())
    }

    fn counts(&self) -> [(&'static str, u64); 5] {
        let report = self.demultiplexer.report();
        [
            ("sync_losses", report.sync_losses),
            ("sync_errors", report.sync_errors),
            ("transport_errors", report.transport_errors),
            ("continuity_errors", report.continuity_errors),
            ("crc_errors", report.crc_errors),
        ]
    }

    /// `ended` says that no more bytes follow.
    fn take(&mut self, bytes: &[u8], ended: bool) -> Result<()> {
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
                return self.spool.write_video(&pes);
            }
            Stream::Sound => {
                return self
                    .spool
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

    /// A loop knows what was `sent`.
    pub fn finish(mut self, sent: Option<Length>, session: &mut Session) -> Result<()> {
        self.take(&[], true)?;
        for pes in std::mem::take(&mut self.gathered).into_iter().flatten() {
            self.write(pes)?;
        }
        if self.scanner.frames == 0 {
            return Err(Error::input(
                &session.source.path,
                "no transport stream with H.262 video was received from it",
            ));
        }
        let received = Length {
            frames: self.frames(),
            sequence: self.scanner.sequence,
        };
        sent.unwrap_or(received).report(&mut session.summary);
        session.summary.counts.extend(self.counts());
        let log = &session.log;
        for (stream, output) in [(Stream::Control, self.control), (Stream::Data, self.data)] {
            match (self.seen[stream as usize], &output, stream.name()) {
                (true, None, name) => {
                    log.note(format!("the stream has {name}: --{name}-out FILE keeps it"))
                }
                (false, Some(_), name) => log.warn(format!("the stream has no {name}")),
                _ => {}
            }
            output.map_or(Ok(()), Output::finish)?;
        }
        self.demultiplexer.finish()?;
        self.spool.finish(sent, session)
    }
}
