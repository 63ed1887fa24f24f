//! The host's side of a decoder.

use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ds3_video::{Decoded, DecoderReport, SoundSample};

use super::engine::Decoder;
use crate::line::{ErrorMarks, LineChunk};
use crate::media::sound::samples_in;
use crate::stage::Emit;
use crate::{Log, Result};

/// Counts what a decoder gives, and makes its sound exactly as long as its picture.
pub struct Receiver {
    most_frames: u64,
    expected: Option<u64>,
    log: Log,
    pub frames: u64,
    frames_decoded: u64,
    sound: Vec<SoundSample>,
    samples: u64,
    pub line_bits: u64,
    pub errors: ErrorMarks,
}

impl Receiver {
    pub fn new(most_frames: Option<u64>, expected: Option<u64>, log: &Log) -> Self {
        Self {
            most_frames: most_frames.unwrap_or(u64::MAX),
            expected,
            log: log.clone(),
            frames: 0,
            frames_decoded: 0,
            sound: Vec::new(),
            samples: 0,
            line_bits: 0,
            errors: ErrorMarks::default(),
        }
    }

    pub fn has_enough(&self) -> bool {
        self.frames == self.most_frames
            && (self.samples == samples_in(self.frames) || self.frames_decoded > self.frames)
    }

    pub fn push(
        &mut self,
        decoder: &mut dyn Decoder,
        chunk: &LineChunk,
        emit: Emit<Decoded>,
    ) -> Result<()> {
        let decoded = decoder.push(chunk)?;
        self.line_bits += chunk.periods();
        self.errors
            .see(decoder.error_count(), self.line_bits as f64 / BIT_RATE);
        self.pass(decoded, emit)
    }

    fn pass(&mut self, Decoded { mut frames, sound }: Decoded, emit: Emit<Decoded>) -> Result<()> {
        self.frames_decoded += frames.len() as u64;
        frames.truncate((self.frames_decoded.min(self.most_frames) - self.frames) as usize);
        self.frames += frames.len() as u64;
        self.sound.extend(sound);
        let count = self
            .sound
            .len()
            .min((samples_in(self.frames) - self.samples) as usize);
        self.samples += count as u64;
        self.log.progress(self.frames, self.expected);
        emit(Decoded {
            frames,
            sound: self.sound.drain(..count).collect(),
        })
    }

    pub fn finish(
        &mut self,
        decoder: Box<dyn Decoder>,
        emit: Emit<Decoded>,
    ) -> Result<DecoderReport> {
        let (last, report) = decoder.finish()?;
        self.pass(last, emit)?;
        while self.samples < samples_in(self.frames) {
            let (frames, sound) = (Vec::new(), vec![SoundSample::default(); 1024]);
            self.pass(Decoded { frames, sound }, emit)?;
        }
        Ok(report)
    }
}
