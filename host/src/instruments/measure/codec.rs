//! Sends test signals through the DS3 codec, and reads the instruments on what comes out.

use std::ops::Range;
use std::path::Path;

use videotrunk_types::ds3_video::Decoded;

use super::{Readings, sound, video};
use crate::job::Engine;
use crate::media::composite::FrameSource;
use crate::media::ntsc::Frame;
use crate::media::{Programme, VideoReader};
use crate::system::Job;
use crate::system::ds3_video::Link;
use crate::{Error, Log, Result};

const FRAMES: u64 = 15;
/// The picture flashes white in this frame, and a click starts with it.
const FLASH_FRAME: u64 = 12;

struct Signals(Range<u64>);

impl FrameSource for Signals {
    fn next(&mut self) -> Result<Option<Box<Frame>>> {
        Ok(self
            .0
            .next()
            .map(|number| video::signal(number, number == FLASH_FRAME)))
    }
}

/// Measures the DS3 video codec, with the engine, settings and channel of `job`.
pub fn codec(job: &Job, log: &Log) -> Result<Readings> {
    let video = VideoReader::from_frames(Path::new("the test signals"), Signals(0..FRAMES), None);
    let engine = Engine::open(&job.engine)?;
    let mut link = Link::new(job, [engine.clone(), engine], log);
    let mut all = Decoded::default();
    let programme = Programme::made(video, |n| sound::signal(n, FLASH_FRAME), FRAMES);
    link.run_loop(programme, &mut |decoded| {
        all.frames.extend_from_slice(&decoded.frames);
        all.sound.extend(&decoded.sound);
        Ok(())
    })?;
    if all.frames.len() as u64 != FRAMES {
        return Err(Error::Engine(
            "the line is too badly damaged to measure".into(),
        ));
    }
    // The first and last frames lack a neighbouring field.
    let mut readings = video::readings(&all.frames[1..FRAMES as usize - 1]);
    readings.extend(sound::readings(&all.sound, video::flash(&all.frames)));
    Ok(Readings::new(readings))
}
