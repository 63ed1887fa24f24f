//! A DS1 that carries a test pattern, from the compiled generator and framer.

use videotrunk_sim::cores::{Ds1Framer, PatternGenerator};
use videotrunk_types::Pattern;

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
    pub(super) fn bits(&self, frame: Frame) -> impl FnMut() -> bool + use<> {
        let (mut generator, mut framer) = (PatternGenerator::default(), Ds1Framer::default());
        (generator.pattern, generator.invert) = (self.pattern as u8, self.invert);
        (framer.enable, framer.esf) = (true, frame == Frame::Esf);
        move || {
            generator.enable = frame == Frame::None || framer.bit_index() != 0;
            generator.tick();
            framer.payload = generator.data();
            framer.tick();
            if frame == Frame::None {
                generator.data()
            } else {
                framer.data()
            }
        }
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
