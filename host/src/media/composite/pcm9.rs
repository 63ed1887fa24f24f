//! `.pcm9`: the codec's own samples, which are never filtered or scaled.

use super::{FrameSink, FrameSource, warn_of_remainder};
use crate::files::{Input, Output};
use crate::media::ntsc::sync::{self, EDGE_TOLERANCE};
use crate::media::ntsc::{FRAME_PELS, Frame, LINE_PELS, SYNC_EDGE, frame_of};
use crate::{Log, Result};

pub struct Reader {
    input: Input,
    log: Log,
    frames: u64,
    in_sync: bool,
}

impl Reader {
    pub fn new(mut input: Input, log: &Log) -> Result<Self> {
        input.refuse_empty()?;
        Ok(Self {
            input,
            log: log.clone(),
            frames: 0,
            in_sync: true,
        })
    }
}

/// Why the coder could not lock to a frame, if it could not.
fn sync_fault(frame: &Frame) -> Option<String> {
    let Some(lines) = sync::find_lines(frame, LINE_PELS) else {
        return Some("it has no NTSC sync pulses".into());
    };
    let problem = if (lines.edge - SYNC_EDGE as f32).abs() > EDGE_TOLERANCE as f32 + 0.01 {
        format!(
            "its sync edge is at pel {:.1}, and must be within {EDGE_TOLERANCE} pels of pel {SYNC_EDGE}",
            lines.edge
        )
    } else if !sync::has_line_sync(frame) {
        format!(
            "its sync tip and blanking are at {:.0} and {:.0}, and should be at 8 and 120 on every line",
            lines.tip, lines.blanking
        )
    } else if !sync::starts_first_field(frame) {
        "it does not start with the vertical sync of line 1".into()
    } else {
        return None;
    };
    Some(format!(
        "{problem} (read as s16, its timing and levels would be taken from the signal)"
    ))
}

impl FrameSource for Reader {
    fn next(&mut self) -> Result<Option<Box<Frame>>> {
        let (pels, bytes) = self.input.words(FRAME_PELS)?;
        if pels.len() < FRAME_PELS {
            warn_of_remainder(&self.input, bytes, &self.log);
            return Ok(None);
        }
        let (frame, number) = (frame_of(pels), self.frames);
        if let Some(level @ 512..) = frame.iter().copied().max() {
            return Err(self.input.fault(format!(
                "frame {number} has a sample of {level}, and those of a .pcm9 are 0 to 511"
            )));
        }
        if number == 0
            && let Some(problem) = sync_fault(&frame)
        {
            return Err(self.input.fault(problem));
        }
        let was_in_sync = std::mem::replace(&mut self.in_sync, sync::is_in_sync(&frame));
        if was_in_sync && !self.in_sync {
            self.log.warn(
                self.input
                    .remark(format!("sync is lost or out of place from frame {number}")),
            );
        }
        self.frames += 1;
        Ok(Some(frame))
    }
}

pub struct Writer(pub Output);

impl FrameSink for Writer {
    fn write(&mut self, frame: &Frame) -> Result<()> {
        self.0.write_words(frame.iter().copied())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.0.finish()
    }
}
