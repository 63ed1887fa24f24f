//! Writes what a receiver gives to a job's files.

use videotrunk_types::g711::SAMPLE_RATE;
use videotrunk_types::h130::{Channel, Condition, Event};

use super::{Watch, engine};
use crate::files::Output;
use crate::job::Session;
use crate::line::{Code, LineChunk, bits_of};
use crate::media::h261::Recording;
use crate::media::picture::Look;
use crate::system::Job;
use crate::{Error, Result};

/// A warning of interruption that stands for more supermultiframes than this is no lead-in.
const LONGEST_LEAD_IN: u32 = 8;

pub struct Receiver {
    receiver: Box<dyn engine::Receiver>,
    has_code: bool,
    watch: Watch,
    events: Vec<Event>,
    pub recording: Recording,
    /// For each channel.
    data: Vec<Option<Output>>,
    /// Channels that had data and no file.
    unkept: [bool; 4],
    boundaries: u32,
    started: bool,
    had_video: bool,
}

impl Receiver {
    pub fn create(
        job: &Job,
        session: &mut Session,
        code: Option<Code>,
        look: Look,
    ) -> Result<Self> {
        let receiver = engine::receiver(session.receiving_engine()?, code)?;
        let (destination, outputs) = (&session.destination, &mut session.outputs);
        let recording = Recording::create(destination, outputs, look, SAMPLE_RATE, &["alaw"])?;
        let data = job.t1.channels().into_iter();
        let data = data.map(|channel| outputs.create_if_named(&channel.output));
        Ok(Self {
            receiver,
            has_code: code.is_some(),
            watch: Watch::default(),
            events: Vec::new(),
            recording,
            data: data.collect::<Result<_>>()?,
            unkept: [false; 4],
            boundaries: 0,
            started: false,
            had_video: false,
        })
    }

    /// Takes a chunk through the session's channel.
    pub fn push(&mut self, chunk: LineChunk, session: &mut Session) -> Result<()> {
        match session.pass(chunk) {
            LineChunk::Symbols(symbols) => {
                symbols.iter().try_for_each(|&symbol| self.symbol(symbol))
            }
            LineChunk::Bits(bytes) => bits_of(&bytes).try_for_each(|bit| self.symbol(bit.into())),
        }?;
        session.see_errors(&self.counts());
        Ok(())
    }

    fn counts(&self) -> [(&'static str, u64); 4] {
        let status = self.receiver.status();
        [
            ("framing_errors", status.framing_errors),
            ("multiframe_errors", status.multiframe_errors),
            ("corrected_bits", status.corrected_bits),
            ("uncorrectable_frames", status.uncorrectable_frames),
        ]
    }

    fn symbol(&mut self, symbol: i8) -> Result<()> {
        self.receiver.push(symbol, &mut self.events);
        let status = self.receiver.status();
        self.watch.update(status, self.receiver.los());
        let is_lost =
            std::mem::replace(&mut self.had_video, status.video_locked) && !status.video_locked;
        for at in 0..self.events.len() {
            self.take(self.events[at])?;
        }
        self.events.clear();
        if is_lost {
            self.recording.interrupt()?;
        }
        Ok(())
    }

    fn take(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Boundary(conditions) => {
                self.boundaries = self.boundaries.saturating_add(1);
                self.started |=
                    !conditions.has(Condition::Interruption) || self.boundaries > LONGEST_LEAD_IN;
                Ok(())
            }
            Event::Video(bit) => self.recording.write_video([bit]),
            Event::Speech { octet, sample } if self.started => {
                self.recording.write_sound(&[sample])?;
                self.recording.write_coded_sound("alaw", &[octet])
            }
            Event::Octet(channel, octet) if self.started => {
                let output = &mut self.data[channel as usize];
                self.unkept[channel as usize] |=
                    output.is_none() && (channel != Channel::Message || octet != 0);
                output
                    .as_mut()
                    .map_or(Ok(()), |output| output.write(&[octet]))
            }
            _ => Ok(()),
        }
    }

    pub fn finish(self, session: &mut Session) -> Result<()> {
        if self.boundaries == 0 {
            return Err(Error::input(
                &session.source.path,
                "no H.130 conference frame was received from it",
            ));
        }
        session.summary.counts.extend(self.counts());
        session.record(self.recording)?;
        self.data
            .into_iter()
            .flatten()
            .try_for_each(Output::finish)?;
        let status = *self.receiver.status();
        for channel in Channel::ALL
            .into_iter()
            .filter(|&channel| self.unkept[channel as usize])
        {
            // One line error is enough to disturb an idle message channel.
            if channel != Channel::Message || status.corrected_bits == 0 {
                let name = channel.name();
                session.log.note(format!(
                    "the line's {name} channel has data: --{name}-out FILE keeps it"
                ));
            }
        }
        let summary = &mut session.summary;
        summary.add_alarms(self.watch.alarms.events());
        if self.has_code {
            let count = self.receiver.code_violations();
            summary.counts.insert("code_violations", count);
        }
        self.receiver.finish()
    }
}
