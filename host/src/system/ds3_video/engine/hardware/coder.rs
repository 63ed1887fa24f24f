//! A coder core as a [`Coder`]: its pre-roll, its lead-in and its tail.

use videotrunk_network::words::symbols;
use videotrunk_sim::ds3_video::{CoderSetup, Packing};
use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ds3_video::{
    BlockRule, DEFAULT_LIP_SYNC_STEPS, SOUND_RATE, SlotRecord, SoundSample,
};
use videotrunk_types::ntsc::{FRAME_PELS, Frame, LINE_PELS, black_frame};
use videotrunk_types::{Alarm, AlarmLog};

use super::packing;
use crate::Result;
use crate::job::End;
use crate::line::{LineChunk, LineKind};
use crate::system::ds3_video::Settings;
use crate::system::ds3_video::engine::{Coder, CoderReport};

const SAMPLE_HZ: f64 = 315e6 / 22.0;
/// The sound samples in an ESF multiframe.
const MULTIFRAME_SETS: i64 = 96;
/// 57 ms: time to lock, and then to fill both field stores and the lip-sync delay, so that
/// the line does not depend on what a board's memories held.
const PRE_ROLL_SETS: i64 = 19 * MULTIFRAME_SETS;
/// The end of the pre-roll that is kept, for a decoder to lock on.
const LEAD_IN_LINES: usize = 250;
const TAIL_LINES: usize = 300;
/// A core stops a little short of the end of its input.
const PADDING_LINES: usize = 20;
const TAIL_SETS: usize = 1024;

/// A coder core and its streams.
pub trait CoderPort: End + Send {
    /// Runs until the video or the sound runs short, keeps the rest, and adds to `line`.
    fn run(&mut self, video: &[u16], sound: &[SoundSample], line: &mut Vec<u8>) -> Result<()>;

    /// The clocks at which the video lock came and went since the last call, if it can see them.
    fn lock_changes(&mut self) -> Vec<(u64, bool)> {
        Vec::new()
    }

    /// The time slots of the last whole frame, if it can see them.
    fn last_slots(&self) -> Vec<SlotRecord> {
        Vec::new()
    }
}

pub fn coder_setup(settings: &Settings, line: LineKind) -> CoderSetup {
    let coder = &settings.coder;
    let step = |hz: f64, ppm: f64| {
        let ratio = hz * (1e6 + ppm) / (BIT_RATE * (1e6 + coder.line_ppm));
        (ratio * 2_f64.powi(32)).round() as u32
    };
    CoderSetup {
        video_step: step(SAMPLE_HZ, coder.video_ppm),
        sound_step: step(SOUND_RATE.into(), coder.sound_ppm),
        lip_sync: coder.lip_sync_steps,
        example_rule: coder.block_rule == BlockRule::Example,
        packing: packing(line),
    }
}

/// A [`Coder`] on any [`CoderPort`].
pub struct HardwareCoder {
    port: Box<dyn CoderPort>,
    setup: CoderSetup,
    /// Until it has been run.
    pre_roll: Option<(Vec<u16>, Vec<SoundSample>)>,
    samples_in: usize,
    bytes_out: u64,
    /// The byte of the core's line with which ours starts.
    first_byte: u64,
    alarms: AlarmLog,
}

impl HardwareCoder {
    /// Prepares the pre-roll: black and silence, for so long that the first real sound sample starts
    /// a multiframe and meets the first pel. Another lip-sync delay moves it from that start.
    pub fn new(port: Box<dyn CoderPort>, setup: CoderSetup) -> Self {
        let steps = f64::from(setup.lip_sync) - f64::from(DEFAULT_LIP_SYNC_STEPS);
        let shift = (steps * 1536.0 / 193.0).round() as i64;
        let sets = PRE_ROLL_SETS + shift.max(shift.rem_euclid(MULTIFRAME_SETS));
        let samples_per_set = f64::from(setup.video_step) / f64::from(setup.sound_step);
        let samples = ((sets + 1) as f64 * samples_per_set) as usize;
        let black = black_frame();
        let start = FRAME_PELS - samples % FRAME_PELS;
        let video = black.iter().cycle().skip(start).take(samples);
        let mut coder = Self {
            port,
            setup,
            pre_roll: Some((video.copied().collect(), vec![[0; 4]; sets as usize])),
            samples_in: samples,
            bytes_out: 0,
            first_byte: 0,
            alarms: AlarmLog::default(),
        };
        coder.first_byte = coder.byte_at(samples - LEAD_IN_LINES * LINE_PELS);
        coder
    }

    /// The byte of line that leaves as this video sample goes in.
    fn byte_at(&self, sample: usize) -> u64 {
        let clock = ((sample as u128) << 32) / u128::from(self.setup.video_step);
        clock as u64 / u64::from(self.setup.packing.clocks_per_byte())
    }

    /// Runs the core, and gives its line from the lead-in up to `end_byte`.
    fn run(&mut self, video: &[u16], sound: &[SoundSample], end_byte: u64) -> Result<LineChunk> {
        let mut bytes = Vec::new();
        if let Some((video, sound)) = self.pre_roll.take() {
            self.port.run(&video, &sound, &mut bytes)?;
        }
        self.port.run(video, sound, &mut bytes)?;
        self.samples_in += video.len();
        let start = self.bytes_out;
        self.bytes_out += bytes.len() as u64;
        bytes.truncate((end_byte.clamp(start, self.bytes_out) - start) as usize);
        let early = self.first_byte.saturating_sub(start) as usize;
        bytes.drain(..bytes.len().min(early));

        let first_clock = self.first_byte * u64::from(self.setup.packing.clocks_per_byte());
        for (clock, locked) in self.port.lock_changes() {
            let seconds = clock.saturating_sub(first_clock) as f64 / BIT_RATE;
            self.alarms.set(Alarm::VideoLoss, !locked, seconds);
        }
        Ok(match self.setup.packing {
            Packing::Bits => LineChunk::Bits(bytes),
            Packing::Rails => LineChunk::Symbols(bytes.into_iter().flat_map(symbols).collect()),
        })
    }
}

impl Coder for HardwareCoder {
    fn push(&mut self, frame: &Frame, sound: &[SoundSample]) -> Result<LineChunk> {
        self.run(frame, sound, u64::MAX)
    }

    fn finish(mut self: Box<Self>, tail: &Frame) -> Result<(LineChunk, CoderReport)> {
        let end_byte = self.byte_at(self.samples_in + TAIL_LINES * LINE_PELS);
        let video = &tail[..(TAIL_LINES + PADDING_LINES) * LINE_PELS];
        let line = self.run(video, &[[0; 4]; TAIL_SETS], end_byte)?;
        let report = CoderReport {
            alarms: self.alarms.events().to_vec(),
            slots: self.port.last_slots(),
        };
        self.port.finish()?;
        Ok((line, report))
    }
}
