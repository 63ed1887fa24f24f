//! The test patterns of ITU-T O.150.

mod checker;
mod generator;
mod sequence;

pub use checker::PrbsChecker;
pub use generator::PrbsGenerator;
