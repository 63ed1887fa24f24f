//! Warns of a signal that has NTSC's lines and another system's colour.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::FrameSource;
use crate::media::ntsc::{Frame, IRE, line};
use crate::{Log, Result};

const BURST: Range<usize> = 100..128;
const LINES: Range<usize> = 30..94;
/// Half of a burst's own level, as a root mean square. Anything weaker may be noise.
const LEAST_BURST: f32 = 7.0 * IRE;
/// One frame in this many is looked at.
const STRIDE: u64 = 8;

pub struct OnlyNtsc {
    frames: Box<dyn FrameSource>,
    name: PathBuf,
    log: Log,
    count: u64,
}

impl OnlyNtsc {
    pub fn new(frames: Box<dyn FrameSource>, name: &Path, log: &Log) -> Self {
        Self {
            frames,
            name: name.into(),
            log: log.clone(),
            count: 0,
        }
    }
}

/// NTSC's burst inverts from each line to the next, and no other system's does.
fn has_other_burst(frame: &Frame) -> bool {
    let burst = |number: usize| {
        let levels = line(frame, number)[BURST].iter().map(|&pel| f32::from(pel));
        let mean = levels.clone().sum::<f32>() / BURST.len() as f32;
        levels.map(move |level| level - mean)
    };
    let (mut power, mut likeness) = (0.0, 0.0);
    for (here, below) in LINES.flat_map(|number| burst(number).zip(burst(number + 1))) {
        power += here * here;
        likeness += here * below;
    }
    power > LEAST_BURST.powi(2) * (LINES.len() * BURST.len()) as f32 && likeness > -0.3 * power
}

impl FrameSource for OnlyNtsc {
    fn next(&mut self) -> Result<Option<Box<Frame>>> {
        let frame = self.frames.next()?;
        if self.count.is_multiple_of(STRIDE) && frame.as_deref().is_some_and(has_other_burst) {
            self.log.warn(format!(
                "{}: its burst is not NTSC's, so its colours will be wrong: it may be PAL-M, PAL-60 or NTSC 4.43",
                self.name.display()
            ));
        }
        self.count += 1;
        Ok(frame)
    }
}
