//! A DS1 that carries a test pattern.

use videotrunk_types::Pattern;

use crate::instruments::engine::pattern::{SendFrame, sender};
use crate::line::LineEngine;

/// A test pattern or loop code on one DS1 of a [`Mux`](super::Mux).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TestPattern {
    /// Its place, from 1 to 28.
    pub tributary: usize,
    /// What it carries.
    pub pattern: Pattern,
    /// Sends the opposite polarity to the standard's.
    pub invert: bool,
}

impl TestPattern {
    /// A pattern in the standard's polarity.
    pub fn new(tributary: usize, pattern: Pattern) -> Self {
        Self {
            tributary,
            pattern,
            invert: false,
        }
    }

    pub(super) fn name(&self) -> String {
        format!(
            "{}{}",
            self.pattern.name(),
            if self.invert { ", inverted" } else { "" }
        )
    }

    /// The endless DS1.
    pub(super) fn sender(&self, frame: Frame, engine: LineEngine) -> SendFrame {
        let esf = (frame != Frame::None).then_some(frame == Frame::Esf);
        sender(engine, self.pattern, self.invert, esf)
    }
}

/// The frame of a DS1 that carries a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Frame {
    /// The extended superframe
    #[default]
    Esf,
    /// The superframe
    Sf,
    /// The pattern fills every bit
    None,
}
