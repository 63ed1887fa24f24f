//! Video and sound on telephone trunks: the host library and command line.

pub mod engine;
mod error;
pub mod line;

pub use error::{Error, Result};
