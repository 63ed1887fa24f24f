//! Builds and loads videotrunk's bitstreams with the open FPGA tools.

mod ecp5;
mod routed;
mod tool;

pub use ecp5::{
    BuildReport, COLORLIGHT_I9, ClockTiming, Design, Resource, Storage, ULX3S, ULX3S_T1, flash,
};

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{program} is not installed: {remedy}")]
    MissingTool {
        program: &'static str,
        remedy: &'static str,
    },
    #[error("{program} failed: {reason}")]
    Tool {
        program: &'static str,
        reason: String,
    },
    #[error("cannot use {}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error(
        "timing failed: {clock} reaches {achieved_mhz:.1} MHz and needs {required_mhz:.1}; try another --seed"
    )]
    Timing {
        clock: String,
        achieved_mhz: f64,
        required_mhz: f64,
    },
    #[error("timing failed: a hold time is missed {0}; try another --seed")]
    Hold(String),
    #[error("timing failed: the enable of the clock gate {gate} {problem}")]
    Gate { gate: String, problem: String },
}

impl Error {
    fn file(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |source| Self::File {
            path: path.into(),
            source,
        }
    }
}
