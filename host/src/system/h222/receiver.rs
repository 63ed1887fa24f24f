//! Takes a transport stream apart, into a job's outputs.

use videotrunk_types::h222::{Delivery, Stream};

use super::engine::{Demultiplexer, demultiplexer};
use super::guide::{Guide, SetAside};
use super::h262::{Length, Scanner};
use super::sender::Sent;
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
    guide: Guide,
    spool: Spool,
    control: Option<Output>,
    data: Option<Output>,
    /// Each stream's PES packet so far.
    gathered: [Option<Delivery>; 4],
    seen: [bool; 4],
    last_message: Vec<u8>,
    scanner: Scanner,
    video_bytes: u64,
    /// The PES packets of a video that is not delivered. Each is taken for a frame.
    frames_set_aside: u64,
    most_frames: u64,
}

impl Receiver {
    pub fn create(job: &Job, session: &mut Session) -> Result<Self> {
        Ok(Self {
            control: session.outputs.create_if_named(&job.control_out)?,
            data: session.outputs.create_if_named(&job.data_out)?,
            demultiplexer: demultiplexer(session.receiving_engine()?)?,
            guide: Guide::default(),
            spool: Spool::create(session)?,
            gathered: Default::default(),
            seen: [false; 4],
            last_message: Vec::new(),
            scanner: Scanner::default(),
            video_bytes: 0,
            frames_set_aside: 0,
            most_frames: job.frames.unwrap_or(u64::MAX),
        })
    }

    pub fn frames(&self) -> u64 {
        (self.scanner.frames + self.frames_set_aside).min(self.most_frames)
    }

    pub fn has_enough(&self) -> bool {
        self.scanner.frames + self.frames_set_aside > self.most_frames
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
        for SetAside {
            stream,
            unit_start,
            bytes,
        } in self.guide.push(bytes, ended)
        {
            let is_video = stream == Stream::Video;
            self.frames_set_aside += u64::from(is_video && unit_start);
            if let Some(choice) = self
                .guide
                .choice(stream)
                .filter(|_| !(is_video && self.has_enough()))
            {
                self.spool.write(stream, choice, unit_start, &bytes)?;
            }
        }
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
        let choice = self
            .guide
            .choice(pes.stream)
            .filter(|choice| choice.is_delivered);
        let output = match (pes.stream, choice) {
            (Stream::Video, _) if self.has_enough() => return Ok(()),
            (Stream::Video | Stream::Sound, None) => return Ok(()),
            (Stream::Video, Some(choice)) => {
                let wanted = (self.most_frames - self.scanner.frames) as usize;
                if let Some(next) = self.scanner.push(&pes.bytes).get(wanted) {
                    pes.bytes
                        .truncate(next.headers.saturating_sub(self.video_bytes) as usize);
                }
                self.video_bytes += pes.bytes.len() as u64;
                let dts = pes.pts.and_then(|pts| self.guide.decoding_time(pts));
                return self.spool.write_delivery(choice, &pes, dts);
            }
            (Stream::Sound, Some(choice)) => {
                // One decoder plays the whole track, and the guide tells of a change of codec.
                return match self.demultiplexer.report().mpeg_audio == (choice.name == "MPEG") {
                    true => self.spool.write_delivery(choice, &pes, None),
                    false => Ok(()),
                };
            }
            // A repeat stands in for a message that was lost.
            (Stream::Control, _) if pes.is_copy && pes.bytes == self.last_message => return Ok(()),
            (Stream::Control, _) => {
                self.last_message.clone_from(&pes.bytes);
                &mut self.control
            }
            (Stream::Data, _) => &mut self.data,
        };
        output
            .as_mut()
            .map_or(Ok(()), |output| output.write(&pes.bytes))
    }

    /// A loop knows what was `sent`.
    pub fn finish(mut self, sent: Option<Sent>, session: &mut Session) -> Result<()> {
        self.take(&[], true)?;
        for pes in std::mem::take(&mut self.gathered).into_iter().flatten() {
            self.write(pes)?;
        }
        let name = &session.source.path;
        if self.scanner.frames + self.frames_set_aside == 0 {
            return Err(Error::input(name, self.guide.why_no_video()));
        }
        let received = Length {
            frames: self.frames(),
            sequence: self.scanner.sequence,
        };
        sent.map_or(received, |sent| sent.length)
            .report(&mut session.summary);
        session.summary.counts.extend(self.counts());
        let log = &session.log;
        for text in self.guide.left_out() {
            log.warn(format!("{}: {text}", name.display()));
        }
        for stream in [Stream::Video, Stream::Sound] {
            if let Some(choice) = self
                .guide
                .choice(stream)
                .filter(|choice| !choice.is_delivered)
            {
                let (codec, kind, pid) = (&choice.name, stream.name(), choice.listing.pid);
                log.note(format!("the demultiplexer does not take the {codec} {kind} on PID {pid:#06x}, so its packets go to ffmpeg"));
            }
        }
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
        self.spool.finish(received, sent, session)
    }
}
