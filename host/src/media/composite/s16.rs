//! `.s16`: signed samples, as hacktv writes them. Timing and levels are read from the signal.

use super::{FrameSink, FrameSource, warn_of_remainder};
use crate::files::{Input, Output};
use crate::media::ntsc::survey::Lines;
use crate::media::ntsc::{
    BLANKING, FRAME_PELS, Frame, GREATEST_LEVEL, LINE_PELS, LINES, SYNC_EDGE, SYNC_TIP,
    blank_frame, frame_of, sync,
};
use crate::media::picture::quantise;
use crate::{Log, Result};

/// hacktv's sync tip. Its blanking is 0.
const HACKTV_SYNC: f32 = -9362.0;
/// The search for the first sync gives up after this many frames, which is ten seconds.
const SEARCH_FRAMES: u64 = 300;

pub struct Reader {
    input: Input,
    log: Log,
    /// Samples from pel 20 of the next frame, once that has been found.
    samples: Vec<i16>,
    odd_byte: bool,
    /// Pels 0 to 19 of the next frame.
    porch: Vec<u16>,
    gain_and_offset: Option<(f32, f32)>,
    in_sync: bool,
    frames: u64,
    skipped: u64,
    /// What its first samples hold, if that is not NTSC at 4fsc.
    other_lines: Option<Lines>,
}

impl Reader {
    pub fn new(mut input: Input, log: &Log) -> Result<Self> {
        input.refuse_empty()?;
        Ok(Self {
            input,
            log: log.clone(),
            samples: Vec::new(),
            odd_byte: false,
            porch: Vec::new(),
            gain_and_offset: None,
            in_sync: false,
            frames: 0,
            skipped: 0,
            other_lines: None,
        })
    }

    fn fill(&mut self) -> Result<()> {
        let (words, bytes) = self
            .input
            .words((2 * FRAME_PELS).saturating_sub(self.samples.len()))?;
        self.samples.extend(words.into_iter().map(u16::cast_signed));
        self.odd_byte |= bytes % 2 == 1;
        Ok(())
    }

    fn skip(&mut self, count: usize) {
        self.samples.drain(..count.min(self.samples.len()));
    }

    /// The pels from pel 0 of a line whose sync edge is at `start`.
    fn pels(&self, start: usize, count: usize, (gain, offset): (f32, f32)) -> Vec<u16> {
        let mut pels = self.porch.clone();
        pels.resize(SYNC_EDGE, BLANKING as u16);
        let level = |&sample: &i16| quantise(f32::from(sample) * gain + offset, GREATEST_LEVEL);
        let samples = self.samples[start..].iter().take(count - SYNC_EDGE);
        pels.extend(samples.map(level));
        pels
    }

    /// Where the next frame's first sync edge is, and its levels.
    fn acquire(&self) -> Option<(usize, (f32, f32))> {
        // After a jump, only the later samples have the new timing.
        [0, LINES].into_iter().find_map(|skipped_lines| {
            let lines =
                sync::find_lines(self.samples.get(skipped_lines * LINE_PELS..)?, LINE_PELS)?;
            let (edge, levels) = (lines.edge_sample() % LINE_PELS, lines.gain_and_offset());
            let pels = self.pels(edge, 2 * FRAME_PELS, levels);
            let starts_frame = |line: &usize| {
                let rest = pels.get(line * LINE_PELS..).unwrap_or_default();
                sync::starts_first_field(rest) && rest.first_chunk().is_none_or(sync::has_line_sync)
            };
            Some((edge + (0..LINES).find(starts_frame)? * LINE_PELS, levels))
        })
    }

    /// The frame at the front, if it is whole and in sync.
    fn front(&self) -> Option<Box<Frame>> {
        let pels = self.pels(0, FRAME_PELS, self.gain_and_offset?);
        (pels.len() == FRAME_PELS)
            .then(|| frame_of(pels))
            .filter(|frame| sync::is_in_sync(frame))
    }
}

impl FrameSource for Reader {
    fn next(&mut self) -> Result<Option<Box<Frame>>> {
        loop {
            self.fill()?;
            if self.samples.len() < FRAME_PELS - SYNC_EDGE {
                if self.frames == 0 && self.skipped > 0 && self.gain_and_offset.is_none() {
                    break;
                }
                let bytes = 2 * self.samples.len() + usize::from(self.odd_byte);
                warn_of_remainder(&self.input, bytes, &self.log);
                return Ok(None);
            }
            if let (Some(frame), Some(levels)) = (self.front(), self.gain_and_offset) {
                self.porch = self
                    .pels(FRAME_PELS - SYNC_EDGE, 2 * SYNC_EDGE, levels)
                    .split_off(SYNC_EDGE);
                self.skip(FRAME_PELS);
                if self.frames == 0 && self.skipped > SYNC_EDGE as u64 {
                    let lines = self.skipped as f64 / LINE_PELS as f64;
                    self.log.warn(self.input.remark(format!(
                        "the {lines:.1} lines before its first whole frame were left out"
                    )));
                }
                (self.frames, self.in_sync) = (self.frames + 1, true);
                return Ok(Some(frame));
            }
            if std::mem::take(&mut self.in_sync) {
                self.log.warn(self.input.remark(format!(
                    "sync is lost or jumps in frame {}, which is black until it is found again",
                    self.frames
                )));
            }
            self.porch.clear();
            let found = self
                .acquire()
                .filter(|&(start, levels)| start > 0 || Some(levels) != self.gain_and_offset);
            if found.is_none() && self.skipped == 0 {
                let levels: Vec<_> = self.samples.iter().map(|&sample| sample.into()).collect();
                self.other_lines = Lines::find(&levels);
            }
            let passed = found.map_or(FRAME_PELS, |(start, _)| start);
            self.gain_and_offset = found.map(|(_, levels)| levels).or(self.gain_and_offset);
            self.skip(passed);
            self.skipped += passed as u64;
            if self.frames > 0 && passed > FRAME_PELS / 2 {
                // Black takes the place of what was passed over, so that the sound stays in step.
                self.frames += 1;
                return Ok(Some(blank_frame(self.frames - 1)));
            } else if self.frames == 0 && self.skipped > SEARCH_FRAMES * FRAME_PELS as u64 {
                break;
            }
        }
        let is_other_rate =
            |lines: &Lines| !lines.has_625() && (lines.period - LINE_PELS as f64).abs() > 0.01;
        if let Some(lines) = self.other_lines.filter(is_other_rate) {
            return Err(self.input.fault(format!(
                "its lines have {:.1} samples, not 910: if it is a raw capture of NTSC, give {}",
                lines.period,
                lines.flag()
            )));
        }
        Err(self.input.fault("it has no NTSC sync pulses: an .s16 has signed 16-bit samples, 910 to a line and 525 lines to a frame, and cannot be PAL or SECAM"))
    }
}

/// Writes hacktv's levels, with each line starting at its sync edge.
pub struct Writer {
    output: Output,
    started: bool,
}

impl Writer {
    pub fn new(output: Output) -> Self {
        Self {
            output,
            started: false,
        }
    }
}

impl FrameSink for Writer {
    fn write(&mut self, frame: &Frame) -> Result<()> {
        let gain = HACKTV_SYNC / (SYNC_TIP - BLANKING);
        let has_started = std::mem::replace(&mut self.started, true);
        let skipped = if has_started { 0 } else { SYNC_EDGE };
        let sample =
            |&pel: &u16| quantise((f32::from(pel) - BLANKING) * gain + 32_768.0, 65_535.0) ^ 0x8000;
        self.output.write_words(frame[skipped..].iter().map(sample))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.output.write_words([0; SYNC_EDGE])?;
        self.output.finish()
    }
}
