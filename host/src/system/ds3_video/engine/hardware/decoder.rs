//! A decoder core as a [`Decoder`]: its frames, the start of its sound, and its alarms.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use videotrunk_network::words::rails;
use videotrunk_sim::ds3_video::{DecoderErrors, DecoderOutput, DecoderSetup, SoundRecord};
use videotrunk_types::ds3_video::{Concealment, Decoded, DecoderReport, SOUND_RATE, SoundSample};
use videotrunk_types::ntsc::{FRAME_PELS, Frame, LINE_PELS};
use videotrunk_types::{Alarm, AlarmLog};

use super::packing;
use crate::Result;
use crate::job::End;
use crate::line::{LineChunk, LineKind};
use crate::system::ds3_video::Settings;
use crate::system::ds3_video::engine::Decoder;

/// The sound that goes with the first pel is within half a multiframe of it, and a little more.
const MARK_REACH: usize = 64;
/// A frame that ends this near the end of the line may lack its last corrections.
const DOUBTFUL_PELS: usize = 4 * LINE_PELS;
/// It has them all if the line ends in one of these slots of the next frame.
const SLOTS_AFTER_A_FRAME: RangeInclusive<u16> = 265..=300;
/// Enough silence on the line to empty the picture's buffer and the sound's: 1.1 ms.
const FLUSH_CLOCKS: usize = 49_152;
const SETS_PER_FRAME: f64 = SOUND_RATE as f64 * 1001.0 / 30_000.0;

/// Each alarm is logged once it has first been clear.
const ALARMS: [(u16, Alarm); 6] = [
    (SoundRecord::LOS, Alarm::Los),
    (SoundRecord::OOF, Alarm::Oof),
    (SoundRecord::AIS, Alarm::Ais),
    (SoundRecord::RAI, Alarm::Rai),
    (SoundRecord::SLOT_LOSS, Alarm::SlotLoss),
    (SoundRecord::SOUND_OOF, Alarm::SoundOof),
];

/// A decoder core and its streams.
pub trait DecoderPort: End + Send {
    /// Runs to the end of `line`, or nearly, and adds to `out`.
    fn run(&mut self, line: &[u8], out: &mut DecoderOutput) -> Result<()>;

    fn errors(&mut self) -> Result<DecoderErrors>;

    /// The number of the last time slot with a good flag.
    fn last_slot(&self) -> Result<u16>;
}

pub fn decoder_setup(settings: &Settings, line: LineKind) -> DecoderSetup {
    DecoderSetup {
        black_on_loss: settings.concealment == Concealment::Black,
        packing: packing(line),
    }
}

/// Cuts the decoder's samples into frames.
struct Frames {
    filling: Vec<u16>,
    /// A whole frame, kept until the line is known to go on past it.
    doubtful: Option<Box<Frame>>,
}

impl Frames {
    fn push(&mut self, mut video: &[u16], frames: &mut Vec<Box<Frame>>) {
        let is_mid_frame = |sample: &u16| sample & DecoderOutput::MID_FRAME != 0;
        while let [first, rest @ ..] = video {
            if is_mid_frame(first) {
                self.filling.resize(262 * LINE_PELS, first & 511);
            }
            // A stretch ends with its line, or before the next mark.
            let rest = &rest[..rest
                .len()
                .min(LINE_PELS - 1 - self.filling.len() % LINE_PELS)];
            let length = 1 + rest.iter().position(is_mid_frame).unwrap_or(rest.len());
            let stretch;
            (stretch, video) = video.split_at(length);
            (self.filling).extend(stretch.iter().map(|sample| sample & 511));
            if self.filling.len() == FRAME_PELS {
                let whole = std::mem::replace(&mut self.filling, Vec::with_capacity(FRAME_PELS));
                self.doubtful = whole.try_into().ok();
            } else if self.filling.len() >= DOUBTFUL_PELS && self.doubtful.is_some() {
                frames.extend(self.doubtful.take());
            }
        }
    }
}

/// Drops the sound from before the first frame.
#[derive(Default)]
struct SoundStart {
    /// The records around the first pel, until they have all come.
    recent: VecDeque<SoundRecord>,
    since_first_pel: usize,
}

impl SoundStart {
    fn push(&mut self, record: SoundRecord, sound: &mut Vec<SoundSample>) {
        if self.since_first_pel == MARK_REACH {
            return sound.push(record.samples);
        }
        self.recent.push_back(record);
        if self.recent.len() > 2 * MARK_REACH {
            self.recent.pop_front();
        }
        self.since_first_pel += usize::from(record.flags & SoundRecord::SHOWING != 0);
        if self.since_first_pel == MARK_REACH {
            let mark = self
                .recent
                .iter()
                .position(|record| record.flags & SoundRecord::MARK != 0);
            let first = mark.unwrap_or(self.recent.len() - MARK_REACH);
            let records = self.recent.drain(..).skip(first);
            sound.extend(records.map(|record| record.samples));
        }
    }
}

/// Turns the flags that come with the sound into a report.
#[derive(Default)]
struct Watch {
    records: u64,
    records_shown: u64,
    ever_clear: u16,
    alarms: AlarmLog,
    concealed_frames: u64,
    last_concealed: Option<u64>,
}

impl Watch {
    fn push(&mut self, flags: u16) {
        self.records += 1;
        self.ever_clear |= !flags;
        for (flag, alarm) in ALARMS {
            let seconds = self.records as f64 / f64::from(SOUND_RATE);
            self.alarms
                .set(alarm, flags & self.ever_clear & flag != 0, seconds);
        }
        if flags & SoundRecord::SHOWING != 0 {
            let frame = (self.records_shown as f64 / SETS_PER_FRAME) as u64;
            // The record that the first pel falls in also covers the time before it.
            let concealed = flags & SoundRecord::CONCEALED != 0 && self.records_shown > 0;
            if concealed && self.last_concealed.replace(frame) != Some(frame) {
                self.concealed_frames += 1;
            }
            self.records_shown += 1;
        }
    }
}

/// A [`Decoder`] on any [`DecoderPort`].
pub struct HardwareDecoder {
    port: Box<dyn DecoderPort>,
    setup: DecoderSetup,
    /// Symbols that do not yet fill a byte.
    symbols: Vec<i8>,
    frames: Frames,
    sound: SoundStart,
    watch: Watch,
    errors: DecoderErrors,
}

impl HardwareDecoder {
    pub fn new(port: Box<dyn DecoderPort>, setup: DecoderSetup) -> Self {
        Self {
            port,
            setup,
            symbols: Vec::new(),
            frames: Frames {
                filling: Vec::new(),
                doubtful: None,
            },
            sound: SoundStart::default(),
            watch: Watch::default(),
            errors: DecoderErrors::default(),
        }
    }

    fn run(&mut self, line: &[u8]) -> Result<Decoded> {
        let (mut output, mut decoded) = (DecoderOutput::default(), Decoded::default());
        self.port.run(line, &mut output)?;
        self.errors = self.port.errors()?;
        self.frames.push(&output.video, &mut decoded.frames);
        for record in output.sound {
            self.watch.push(record.flags);
            self.sound.push(record, &mut decoded.sound);
        }
        Ok(decoded)
    }
}

impl Decoder for HardwareDecoder {
    fn push(&mut self, line: &LineChunk) -> Result<Decoded> {
        match line {
            LineChunk::Bits(bytes) => self.run(bytes),
            LineChunk::Symbols(symbols) => {
                self.symbols.extend(symbols);
                let bytes: Vec<u8> = self.symbols.as_chunks().0.iter().map(rails).collect();
                self.symbols.drain(..4 * bytes.len());
                self.run(&bytes)
            }
        }
    }

    fn error_count(&self) -> u64 {
        self.errors.framing + self.errors.parity
    }

    fn finish(mut self: Box<Self>) -> Result<(Decoded, DecoderReport)> {
        let errors = self.errors;
        let mut report = DecoderReport::default();
        report.code_violations = errors.code_violations;
        report.framing_errors = errors.framing;
        report.parity_errors = errors.parity;
        report.corrected_flags = errors.corrected_flags;
        report.missed_flags = errors.missed_flags;
        report.sound_crc_errors = errors.sound_crc;
        report.sound_parity_errors = errors.sound_parity;
        report.concealed_frames = self.watch.concealed_frames;
        report.alarms = self.watch.alarms.events().to_vec();

        let flush = vec![0; FLUSH_CLOCKS / self.setup.packing.clocks_per_byte() as usize];
        let mut decoded = self.run(&flush)?;
        decoded.frames.extend(self.frames.doubtful.take());
        if !SLOTS_AFTER_A_FRAME.contains(&self.port.last_slot()?) {
            decoded.frames.clear();
        }
        self.port.finish()?;
        Ok((decoded, report))
    }
}
