//! The parts of the test set, each as a compiled core and as its model.
//!
//! The two forms of a part give the same plain results, so all that reports on them is written once.

pub mod ds1;
pub mod ds3;
pub mod m13;
pub mod pattern;
#[cfg(test)]
mod tests;
