//! The engine that runs the synthesisable coder and decoder, clock by clock.

use videotrunk_sim::ds3_video::{
    CLOCK_PERIOD, CoderBench, DecoderBench, DecoderErrors, DecoderOutput,
};

use super::hardware::{
    CoderPort, DecoderPort, HardwareCoder, HardwareDecoder, coder_setup, decoder_setup,
};
use super::{Coder, Decoder, Engine, Settings, SlotFormat, SlotRecord, SoundSample};
use crate::Result;
use crate::job::{End, Vcd, Waveform};
use crate::line::LineKind;

/// The slot formats, by their code on the cores' ports.
const SLOT_FORMATS: [SlotFormat; 4] = [
    SlotFormat::Sof,
    SlotFormat::Sync,
    SlotFormat::Video,
    SlotFormat::Vidaux,
];

/// The hardware itself, compiled from its rust-hdl description.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rtl;

impl Engine for Rtl {
    fn name(&self) -> &'static str {
        "rtl"
    }

    fn coder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Coder>> {
        coder(settings, line, None)
    }

    fn decoder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Decoder>> {
        decoder(settings, line, None)
    }
}

pub fn coder(settings: &Settings, line: LineKind, vcd: Option<Vcd>) -> Result<Box<dyn Coder>> {
    let setup = coder_setup(settings, line);
    let mut bench = CoderBench::new(setup);
    let mut waveform = Waveform::create(vcd, bench.core(), CLOCK_PERIOD)?;
    bench.trace(waveform.trace.take());
    let port = Box::new(Simulated { bench, waveform });
    Ok(Box::new(HardwareCoder::new(port, setup)))
}

pub fn decoder(settings: &Settings, line: LineKind, vcd: Option<Vcd>) -> Result<Box<dyn Decoder>> {
    let setup = decoder_setup(settings, line);
    let mut bench = DecoderBench::new(setup);
    let mut waveform = Waveform::create(vcd, bench.core(), CLOCK_PERIOD)?;
    bench.trace(waveform.trace.take());
    let port = Box::new(Simulated { bench, waveform });
    Ok(Box::new(HardwareDecoder::new(port, setup)))
}

struct Simulated<Bench> {
    bench: Bench,
    waveform: Waveform,
}

impl CoderPort for Simulated<CoderBench> {
    fn run(&mut self, video: &[u16], sound: &[SoundSample], line: &mut Vec<u8>) -> Result<()> {
        self.waveform.blame(self.bench.run(video, sound, line))
    }

    fn lock_changes(&mut self) -> Vec<(u64, bool)> {
        self.bench.take_lock_changes()
    }

    fn last_slots(&self) -> Vec<SlotRecord> {
        let record = |&(format, fifo_level): &(u8, u16)| SlotRecord {
            format: SLOT_FORMATS[usize::from(format)],
            fifo_level,
        };
        self.bench.last_frame_slots().iter().map(record).collect()
    }
}

impl End for Simulated<CoderBench> {
    fn finish(mut self: Box<Self>) -> Result<()> {
        self.waveform.trace = self.bench.take_waveform();
        self.waveform.finish()
    }
}

impl DecoderPort for Simulated<DecoderBench> {
    fn run(&mut self, line: &[u8], out: &mut DecoderOutput) -> Result<()> {
        self.waveform.blame(self.bench.run(line, out))
    }

    fn errors(&mut self) -> Result<DecoderErrors> {
        Ok(self.bench.errors())
    }

    fn last_slot(&self) -> Result<u16> {
        Ok(self.bench.last_slot())
    }
}

impl End for Simulated<DecoderBench> {
    fn finish(mut self: Box<Self>) -> Result<()> {
        self.waveform.trace = self.bench.take_waveform();
        self.waveform.finish()
    }
}
