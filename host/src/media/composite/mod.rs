//! Files of composite samples.

mod only_ntsc;
pub mod pcm9;
pub mod s16;
pub mod tbc;

use crate::files::Input;
use crate::media::ntsc::{FRAME_PELS, Frame, LINE_PELS};
use crate::{Log, Result};

pub use only_ntsc::OnlyNtsc;

/// Anything that gives NTSC frames.
pub trait FrameSource: Send {
    fn next(&mut self) -> Result<Option<Box<Frame>>>;
}

/// Anything that takes them.
pub trait FrameSink: Send {
    fn write(&mut self, frame: &Frame) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<()>;
}

/// About how many frames a file of 16-bit samples has.
pub fn frames_in(input: &Input) -> Option<u64> {
    input.size().map(|size| size / (2 * FRAME_PELS as u64))
}

/// Says that a file ended with `bytes` that make no whole frame.
fn warn_of_remainder(input: &Input, bytes: usize, log: &Log) {
    if bytes > 0 {
        let lines = bytes as f64 / (2 * LINE_PELS) as f64;
        log.warn(input.remark(format!(
            "it ends inside a frame, whose {bytes} bytes ({lines:.1} lines) were left out"
        )));
    }
}
