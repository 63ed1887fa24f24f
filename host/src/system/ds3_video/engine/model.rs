//! The engine that runs the plain-Rust model.

use videotrunk_model::line::code::{B3zsDecoder, B3zsEncoder};
use videotrunk_model::system::ds3_video;
use videotrunk_types::{Alarm, AlarmLog};

use super::{
    Coder, CoderReport, Decoded, Decoder, DecoderReport, Engine, Frame, Settings, SoundSample,
};
use crate::Result;
use crate::line::{LineChunk, LineKind};
use crate::media::ntsc;
use crate::media::picture::FRAME_RATE;

/// The plain-Rust model: fast, and with no notion of a clock cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Model;

impl Engine for Model {
    fn name(&self) -> &'static str {
        "model"
    }

    fn coder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Coder>> {
        Ok(Box::new(ModelCoder {
            coder: ds3_video::Coder::new(settings.coder),
            b3zs: (line == LineKind::Symbols).then(B3zsEncoder::default),
            frames: 0,
            alarms: AlarmLog::default(),
        }))
    }

    fn decoder(&self, settings: &Settings, _: LineKind) -> Result<Box<dyn Decoder>> {
        Ok(Box::new(ModelDecoder {
            decoder: ds3_video::Decoder::new(settings.concealment),
            b3zs: B3zsDecoder::default(),
        }))
    }
}

struct ModelCoder {
    coder: ds3_video::Coder,
    b3zs: Option<B3zsEncoder>,
    frames: u64,
    alarms: AlarmLog,
}

impl ModelCoder {
    /// Black, in place of a frame that has no sync where it should be.
    fn stand_in(&self, frame: &Frame) -> Option<Box<Frame>> {
        (!ntsc::sync::is_in_sync(frame)).then(|| ntsc::blank_frame(self.frames))
    }
}

fn chunk(bits: Vec<u8>, b3zs: Option<&mut B3zsEncoder>) -> LineChunk {
    let Some(b3zs) = b3zs else {
        return LineChunk::Bits(bits);
    };
    let mut symbols = Vec::new();
    b3zs.push(&bits, &mut symbols);
    LineChunk::Symbols(symbols)
}

impl Coder for ModelCoder {
    fn push(&mut self, frame: &Frame, sound: &[SoundSample]) -> Result<LineChunk> {
        let mut bits = Vec::new();
        let black = self.stand_in(frame);
        // The lead-in is about half a frame.
        let seconds = (self.frames as f64 + 0.5) / FRAME_RATE;
        self.alarms.set(Alarm::VideoLoss, black.is_some(), seconds);
        self.coder
            .push(black.as_deref().unwrap_or(frame), sound, &mut bits);
        self.frames += 1;
        Ok(chunk(bits, self.b3zs.as_mut()))
    }

    fn finish(mut self: Box<Self>, tail: &Frame) -> Result<(LineChunk, CoderReport)> {
        let report = CoderReport {
            slots: self.coder.last_slots().to_vec(),
            alarms: self.alarms.events().to_vec(),
        };
        let mut bits = Vec::new();
        let black = self.stand_in(tail);
        self.coder
            .finish(black.as_deref().unwrap_or(tail), &mut bits);
        let mut line = chunk(bits, self.b3zs.as_mut());
        if let (Some(b3zs), LineChunk::Symbols(symbols)) = (self.b3zs, &mut line) {
            b3zs.finish(symbols);
        }
        Ok((line, report))
    }
}

struct ModelDecoder {
    decoder: ds3_video::Decoder,
    b3zs: B3zsDecoder,
}

impl Decoder for ModelDecoder {
    fn push(&mut self, line: &LineChunk) -> Result<Decoded> {
        let mut out = Decoded::default();
        match line {
            LineChunk::Bits(bits) => self.decoder.push(bits, &mut out),
            LineChunk::Symbols(symbols) => {
                let mut bits = Vec::new();
                self.b3zs.push(symbols, &mut bits);
                self.decoder.push(&bits, &mut out);
            }
        }
        Ok(out)
    }

    fn error_count(&self) -> u64 {
        self.decoder.error_count()
    }

    fn finish(mut self: Box<Self>) -> Result<(Decoded, DecoderReport)> {
        let (mut bits, mut out) = (Vec::new(), Decoded::default());
        self.b3zs.finish(&mut bits);
        self.decoder.push(&bits, &mut out);
        let mut report = self.decoder.finish(&mut out);
        report.code_violations = self.b3zs.code_violations();
        Ok((out, report))
    }
}
