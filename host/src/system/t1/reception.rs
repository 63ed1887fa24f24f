//! Writes what a receiver gives to a job's files.

use std::path::Path;

use bitvec::prelude::*;
use videotrunk_model::g711::SAMPLE_RATE;
use videotrunk_model::h130::{Channel, Condition, Event};

use super::ends::{Receiver, Watch};
use crate::files::{Output, Outputs, format_name};
use crate::h261::Recording;
use crate::line::LineChunk;
use crate::picture::Look;
use crate::system::{Job, Summary};
use crate::{Error, Log, Result};

/// A warning of interruption that stands for more supermultiframes than this is no lead-in.
const LONGEST_LEAD_IN: u32 = 8;

pub struct Reception {
    receiver: Box<dyn Receiver>,
    log: Log,
    watch: Watch,
    events: Vec<Event>,
    recording: Recording,
    alaw: Option<Output>,
    /// For each channel.
    data: Vec<Option<Output>>,
    /// Channels that had data and no file.
    unkept: [bool; 4],
    boundaries: u32,
    started: bool,
    had_video: bool,
}

impl Reception {
    pub fn create(
        job: &Job,
        receiver: Box<dyn Receiver>,
        look: Look,
        outputs: &mut Outputs,
        log: &Log,
    ) -> Result<Self> {
        let is_alaw = |path: &&Path| format_name(path, None, "").is_ok_and(|name| name == "alaw");
        let audio_out = job.audio_out.as_deref();
        let linear = audio_out.filter(|path| !is_alaw(path));
        let mut recording = Recording::create(job, linear, look, SAMPLE_RATE, outputs, log)?;
        let mut create = |path: Option<&Path>| path.map(|path| outputs.create(path)).transpose();
        let alaw = create(audio_out.filter(is_alaw))?;
        recording.sound_is_kept = alaw.is_some();
        let data = job
            .t1
            .channels()
            .map(|channel| create(channel.output.as_deref()));
        Ok(Self {
            receiver,
            log: log.clone(),
            watch: Watch::default(),
            events: Vec::new(),
            recording,
            alaw,
            data: data.into_iter().collect::<Result<_>>()?,
            unkept: [false; 4],
            boundaries: 0,
            started: false,
            had_video: false,
        })
    }

    pub fn frames(&self) -> u64 {
        self.recording.frames()
    }

    pub fn has_enough(&self) -> bool {
        self.recording.has_enough()
    }

    /// Says how many frames were sent.
    pub fn expect(&mut self, frames: u64) {
        self.recording.expect(frames);
    }

    pub fn push(&mut self, chunk: &LineChunk) -> Result<()> {
        match chunk {
            LineChunk::Symbols(symbols) => {
                symbols.iter().try_for_each(|&symbol| self.symbol(symbol))
            }
            LineChunk::Bits(bytes) => bytes
                .view_bits::<Msb0>()
                .iter()
                .by_vals()
                .try_for_each(|bit| self.symbol(bit.into())),
        }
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
        let write = |output: &mut Option<Output>, octet| {
            output
                .as_mut()
                .map_or(Ok(()), |output| output.write(&[octet]))
        };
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
                write(&mut self.alaw, octet)
            }
            Event::Octet(channel, octet) if self.started => {
                let output = &mut self.data[channel as usize];
                self.unkept[channel as usize] |=
                    output.is_none() && (channel != Channel::Message || octet != 0);
                write(output, octet)
            }
            _ => Ok(()),
        }
    }

    /// `line` is blamed if there was no conference.
    pub fn finish(self, line: &Path, summary: &mut Summary) -> Result<()> {
        if self.boundaries == 0 {
            return Err(Error::input(
                line,
                "no H.130 conference frame was received from it",
            ));
        }
        summary.frames = self.recording.finish(line)?;
        summary.line_bits = self.watch.position;
        self.data
            .into_iter()
            .chain([self.alaw])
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
                self.log.note(format!(
                    "the line's {name} channel has data: --{name}-out FILE keeps it"
                ));
            }
        }
        summary.add_alarms(self.watch.log.events());
        summary.counts.extend([
            ("framing_errors", status.framing_errors),
            ("multiframe_errors", status.multiframe_errors),
            ("corrected_bits", status.corrected_bits),
            ("uncorrectable_frames", status.uncorrectable_frames),
        ]);
        summary.counts.extend(
            self.receiver
                .finish()?
                .map(|count| ("code_violations", count)),
        );
        Ok(())
    }
}
