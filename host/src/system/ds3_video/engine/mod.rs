//! The engines that run the DS3 video codec. All give the same picture and sound, byte for byte.

mod batch;
mod board;
mod hardware;
mod model;
mod rtl;

pub use model::Model;
pub use rtl::Rtl;
pub use videotrunk_types::ds3_video::{
    Decoded, DecoderReport, SlotFormat, SlotRecord, SoundSample,
};
pub use videotrunk_types::ntsc::{FRAME_PELS, Frame};
pub use videotrunk_types::{Alarm, AlarmEvent};

use super::Settings;
use crate::Result;
use crate::board::Board;
use crate::job::{self, EngineChoice};
use crate::line::{LineChunk, LineKind};

pub(super) fn coder(
    engine: job::Engine,
    settings: &Settings,
    line: LineKind,
) -> Result<Box<dyn Coder>> {
    match engine {
        job::Engine::Rtl(vcd) => rtl::coder(settings, line, vcd),
        job::Engine::Model => Model.coder(settings, line),
        job::Engine::Board(board) => board.coder(settings, line),
    }
}

pub(super) fn decoder(
    engine: job::Engine,
    settings: &Settings,
    line: LineKind,
) -> Result<Box<dyn Decoder>> {
    match engine {
        job::Engine::Rtl(vcd) => rtl::decoder(settings, line, vcd),
        job::Engine::Model => Model.decoder(settings, line),
        job::Engine::Board(board) => board.decoder(settings, line),
    }
}

impl EngineChoice {
    /// Opens it as an engine of the DS3 video codec.
    pub fn open(&self) -> Result<Box<dyn Engine>> {
        Ok(match self {
            Self::Rtl => Box::new(Rtl),
            Self::Model => Box::new(Model),
            Self::Board(port) => Box::new(Board::open(port)?),
        })
    }
}

/// Makes the two halves of the codec. In a loop, each half runs on a thread of its own.
pub trait Engine {
    /// The name that `--engine` takes.
    fn name(&self) -> &'static str;

    /// A coder that gives chunks of this kind. Its symbols are B3ZS.
    fn coder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Coder>>;

    /// A decoder that takes chunks of this kind.
    fn decoder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Decoder>>;
}

/// The transmit half.
pub trait Coder: Send {
    /// Takes a frame and the sound that plays during it, and gives the line that is ready, which
    /// may be none. The line opens with a lead-in.
    ///
    /// The sound is one unbroken stream. Its share for a frame is right to a sample or so: a coder
    /// that runs short waits for the next call, and never fills in.
    fn push(&mut self, frame: &Frame, sound: &[SoundSample]) -> Result<LineChunk>;

    /// Ends the line with 300 lines of `tail` and silence, so that a decoder can finish the last
    /// frame.
    fn finish(self: Box<Self>, tail: &Frame) -> Result<(LineChunk, CoderReport)>;
}

/// The receive half.
pub trait Decoder: Send {
    /// Takes a chunk of any length, and gives the frames and sound that it completes.
    fn push(&mut self, line: &LineChunk) -> Result<Decoded>;

    /// Framing and parity errors so far, for a report's time line. It stays 0 if they are not known
    /// before the end.
    fn error_count(&self) -> u64 {
        0
    }

    /// Gives what is left. The caller cuts or pads the sound to the length of the picture.
    fn finish(self: Box<Self>) -> Result<(Decoded, DecoderReport)>;
}

/// What a coder did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CoderReport {
    /// The time slots of the last whole frame, from line 1. Empty if the engine cannot see them.
    pub slots: Vec<SlotRecord>,
    /// When the video input was lost.
    pub alarms: Vec<AlarmEvent>,
}
