//! Test patterns: the sequences of ITU-T O.150, and the fixed patterns and loop codes of ANSI T1.403.

mod checker;
mod fixed;
mod generator;
mod sequence;

pub use checker::{PatternChecker, PrbsChecker};
pub(crate) use fixed::repeated;
pub use generator::{PatternGenerator, PrbsGenerator};
