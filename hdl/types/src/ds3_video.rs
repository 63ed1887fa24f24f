//! What goes into the DS3 video codec, and what comes out.

use crate::AlarmEvent;
use crate::ntsc::Frame;

/// One sample of each of the four sound channels.
pub type SoundSample = [i16; 4];
/// Sound samples a second.
pub const SOUND_RATE: u32 = 32_000;
/// The lip-sync delay that matches the picture's, in steps of 64 DS1 words (0.249 ms).
pub const DEFAULT_LIP_SYNC_STEPS: u8 = 65;

/// How the coder picks a block's amplitude and signs. Every decoder reads both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockRule {
    /// Filters the error to the band that the channel can correct, then takes the amplitude that
    /// leaves the least squared error.
    #[default]
    LeastSquares,
    /// The example in the specification.
    Example,
}

/// The coder's settings. The offsets are those of its three clocks, in parts per million.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CoderSettings {
    pub block_rule: BlockRule,
    /// The delay of the sound, in steps of 64 DS1 words.
    pub lip_sync_steps: u8,
    pub line_ppm: f64,
    pub video_ppm: f64,
    pub sound_ppm: f64,
}

impl Default for CoderSettings {
    fn default() -> Self {
        Self {
            block_rule: BlockRule::default(),
            lip_sync_steps: DEFAULT_LIP_SYNC_STEPS,
            line_ppm: 0.0,
            video_ppm: 0.0,
            sound_ppm: 0.0,
        }
    }
}

/// The format of a time slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotFormat {
    /// Line 1, with its HBI.
    Sof,
    /// A line with its HBI.
    Sync,
    /// A line without its HBI.
    Video,
    /// 24 DS1 words, then a line without its HBI.
    Vidaux,
}

impl SlotFormat {
    /// Every format. `format as usize` is its index here.
    pub const ALL: [Self; 4] = [Self::Sof, Self::Sync, Self::Video, Self::Vidaux];

    /// The name in the specification.
    pub fn name(self) -> &'static str {
        ["SOF", "SYNC", "VIDEO", "VIDAUX"][self as usize]
    }

    /// Words in the slot, with its flag.
    pub fn words(self) -> usize {
        [458, 458, 382, 406][self as usize]
    }
}

/// A time slot's format, and the words in the FIFO when it was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotRecord {
    pub format: SlotFormat,
    pub fifo_level: u16,
}

/// What the decoder shows when it has no picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Concealment {
    /// The last picture.
    #[default]
    Freeze,
    Black,
}

/// Whole frames, and sound that starts with the first of them.
#[derive(Debug, Default)]
pub struct Decoded {
    pub frames: Vec<Box<Frame>>,
    pub sound: Vec<SoundSample>,
}

/// What a decoder met on the line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DecoderReport {
    /// B3ZS code violations. A line of bits has none.
    pub code_violations: u64,
    /// Wrong F and M bits.
    pub framing_errors: u64,
    /// M-frames with wrong parity.
    pub parity_errors: u64,
    /// Flags with one or two wrong bits.
    pub corrected_flags: u64,
    /// Flags with more.
    pub missed_flags: u64,
    /// DS1 multiframes with a wrong CRC.
    pub sound_crc_errors: u64,
    /// Sound samples with wrong parity.
    pub sound_parity_errors: u64,
    /// Frames that were frozen or black.
    pub concealed_frames: u64,
    /// Alarms from the first lock on.
    pub alarms: Vec<AlarmEvent>,
}
