//! Cuts the genlock's pels into frames.

use videotrunk_types::genlock::Pel;

use super::{FrontEnd, Samples};
use crate::media::composite::FrameSource;
use crate::media::ntsc::{
    FRAME_PELS, Frame, LINE_PELS, SAMPLE_RATE, blank_frame, following_still, frame_of,
};
use crate::{Log, Result};

/// The pels before line 10, by which a field's sync has numbered its lines.
const FIELD_SYNC: usize = 9 * LINE_PELS;
/// Lines 10 to 262.
const FIELD_BODY: usize = 253 * LINE_PELS;
/// Where line 273 starts.
const SECOND_BODY: usize = 272 * LINE_PELS;
/// The most pels that two fields can have.
const TWO_FIELDS: usize = 528 * LINE_PELS;
/// The search for the first frame gives up after this many, which is ten seconds.
const SEARCH_FRAMES: usize = 300;

pub struct Frames {
    samples: Samples,
    front_end: FrontEnd,
    /// The samples that are read at a time.
    stride: usize,
    log: Log,
    has_ended: bool,
    pels: Vec<Pel>,
    /// The pels before those, and how many of them no frame stands for.
    passed: usize,
    skipped: usize,
    frames: usize,
}

impl Frames {
    /// `first` are the samples that have been read already.
    pub fn new(
        samples: Samples,
        first: &[i16],
        mut front_end: FrontEnd,
        rate: f64,
        log: &Log,
    ) -> Self {
        let mut pels = Vec::new();
        front_end(&samples.codes(first), &mut pels);
        Self {
            samples,
            front_end,
            stride: (rate / SAMPLE_RATE * (FRAME_PELS / 4) as f64) as usize,
            log: log.clone(),
            has_ended: false,
            pels,
            passed: 0,
            skipped: 0,
            frames: 0,
        }
    }

    fn fill(&mut self) -> Result<()> {
        while self.pels.len() < 2 * TWO_FIELDS && !self.has_ended {
            let samples = self.samples.read(self.stride)?;
            let mut codes = self.samples.codes(&samples);
            self.has_ended = codes.len() < self.stride;
            if self.has_ended {
                // These bring the last pels out of the filters.
                codes.extend([codes.last().copied().unwrap_or(2048); 256]);
            }
            (self.front_end)(&codes, &mut self.pels);
        }
        Ok(())
    }

    fn pass(&mut self, count: usize) {
        self.pels.drain(..count);
        self.passed += count;
    }

    /// Whether a field's line 10 starts at `at`, and the next `count` pels are in lock.
    fn is_locked_from(&self, at: usize, count: usize) -> bool {
        self.pels.get(at..at + count).is_some_and(|pels| {
            (pels[0].line, pels[0].pel) == (10, 0) && pels.iter().all(|pel| pel.locked)
        })
    }

    /// The frame that starts at `start`, and its length in the capture.
    fn frame_at(&self, start: usize) -> Option<(Box<Frame>, usize)> {
        let body = start + FIELD_SYNC;
        if !self.is_locked_from(body, FIELD_BODY) {
            return None;
        }
        let is_field = |&lines: &usize| self.is_locked_from(body + lines * LINE_PELS, FIELD_BODY);
        if let Some(lines) = (261..=264).find(is_field) {
            let length = lines * LINE_PELS;
            // A shorter field may follow, so the next frame is looked for from a line earlier.
            return Some((
                self.interlace([body, body + length]),
                2 * length - LINE_PELS,
            ));
        }
        let is_whole = self.is_locked_from(body, FRAME_PELS - FIELD_SYNC)
            && self.pels[start + FRAME_PELS - 1].line == 525;
        let levels = || self.pels[start..][..FRAME_PELS].iter().map(|pel| pel.level);
        is_whole.then(|| (frame_of(levels()), FRAME_PELS))
    }

    /// Puts two fields of whole lines into a standard raster.
    fn interlace(&self, bodies: [usize; 2]) -> Box<Frame> {
        self.log.warn(self.samples.input.remark(
            "its fields are not interlaced, as a games console's are not, so each pair was fitted into 525 lines",
        ));
        let mut frame = blank_frame(0);
        for (from, to) in bodies.into_iter().zip([FIELD_SYNC, SECOND_BODY]) {
            for (level, pel) in frame[to..][..FIELD_BODY].iter_mut().zip(&self.pels[from..]) {
                *level = pel.level;
            }
            // The lines that are added must not invert the subcarrier.
            if (self.passed + from + self.frames * FRAME_PELS + to) % 4 >= 2 {
                let inverted = following_still(&frame);
                frame[to..][..FIELD_BODY].copy_from_slice(&inverted[to..][..FIELD_BODY]);
            }
        }
        frame
    }

    fn remark(&self, pels: usize, which: &str) -> String {
        let lines = pels / LINE_PELS;
        (self.samples.input).remark(format!("the {lines} lines {which} were left out"))
    }
}

impl FrameSource for Frames {
    fn next(&mut self) -> Result<Option<Box<Frame>>> {
        loop {
            self.fill()?;
            let reach = self.pels.len().min(FRAME_PELS);
            let found = (0..reach).find_map(|start| Some((start, self.frame_at(start)?)));
            let gap = found.as_ref().map_or(reach, |&(start, _)| start);
            let is_over = found.is_none() && self.has_ended && self.pels.len() < FRAME_PELS;
            if self.frames > 0 && !is_over && self.skipped + gap > FRAME_PELS / 2 {
                // Black takes the place of what is passed over, so that the sound stays in step.
                self.log.warn(self.samples.input.remark(format!(
                    "sync is lost or jumps in frame {}, which is black",
                    self.frames
                )));
                self.pass(gap);
                self.skipped = (self.skipped + gap).saturating_sub(FRAME_PELS);
                self.frames += 1;
                return Ok(Some(blank_frame(self.frames as u64 - 1)));
            }
            if let Some((start, (frame, length))) = found {
                if self.frames == 0 {
                    let which = "in which the genlock found its first whole frame";
                    self.log.note(self.remark(self.passed + start, which));
                }
                self.pass(self.pels.len().min(start + length));
                (self.frames, self.skipped) = (self.frames + 1, 0);
                return Ok(Some(frame));
            }
            if self.frames == 0 && (is_over || self.passed > SEARCH_FRAMES * FRAME_PELS) {
                return Err(self.samples.input.fault(
                    "the genlock found no whole frame in it: it needs up to three fields of steady sync to lock, and then a frame",
                ));
            } else if is_over {
                if self.pels.len() > 2 * LINE_PELS {
                    self.log
                        .note(self.remark(self.pels.len(), "after its last whole frame"));
                }
                self.pass(self.pels.len());
                return Ok(None);
            }
            self.pass(gap);
            self.skipped += gap;
        }
    }
}
