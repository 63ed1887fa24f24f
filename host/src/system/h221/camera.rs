//! Codes a terminal's pictures for the rate that its channels have.

use super::mode::{Mode, Picture};
use crate::media::h261::{Coding, Feed, Pictures, Size};
use crate::media::picture::FRAME_RATE;
use crate::media::sound::g722::SAMPLE_RATE;
use crate::media::{Fit, Source};
use crate::{Log, Result};

/// ffmpeg's rate is only near what it is asked for, and C&I takes a little.
const HEADROOM: f64 = 0.9;

pub struct Camera {
    source: Source,
    fit: Fit,
    coding: Coding,
    pub feed: Feed,
}

impl Camera {
    /// The H.261 is coded for `narrowest` bit/s, and refused if it needs more than `widest`.
    pub fn open(
        source: Source,
        mode: Mode,
        fit: Fit,
        [narrowest, widest]: [f64; 2],
        log: &Log,
    ) -> Result<Self> {
        let coding = Coding {
            size: match mode.picture {
                Picture::Qcif => Size::Qcif,
                Picture::Cif => Size::Cif,
            },
            frame_step: mode.frame_rate.step(),
            bit_rate: (narrowest * HEADROOM) as u64,
            pipe_rate: widest,
            restart: 0,
        };
        let feed = Feed::new(Pictures::open(&source, coding, fit, SAMPLE_RATE, log)?)?;
        Ok(Self {
            source,
            fit,
            coding,
            feed,
        })
    }

    /// Skips to `seconds`, and goes on from a whole picture at a new `rate`. A stream that came
    /// coded can only skip.
    pub fn restart(&mut self, seconds: f64, rate: f64) -> Result<()> {
        let Some(next) = self.feed.next_frame() else {
            return Ok(());
        };
        let frame = next.max((seconds * FRAME_RATE) as u64);
        if self.feed.pictures.is_coded_here() {
            let coding = Coding {
                bit_rate: (rate * HEADROOM) as u64,
                pipe_rate: rate.max(self.coding.pipe_rate),
                restart: frame.div_ceil(self.coding.frame_step),
                ..self.coding
            };
            // Its notes have been given once.
            let log = Log::default();
            let mut pictures = Pictures::open(&self.source, coding, self.fit, SAMPLE_RATE, &log)?;
            pictures.sound = None;
            self.feed.switch(pictures)?;
        }
        self.feed.skip_to(frame)
    }
}
