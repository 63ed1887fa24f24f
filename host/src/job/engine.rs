//! How every system picks an engine for an end of its line, and finishes with it.

use super::Vcd;
use crate::Result;
use crate::board::Board;

/// An engine, by the name that `--engine` takes.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum EngineChoice {
    /// The synthesisable coder and decoder, clock by clock
    #[default]
    Rtl,
    /// The plain-Rust model, which is faster than real time
    Model,
    /// The board at this port, which `--port` names
    #[value(skip)]
    Board(String),
}

/// An engine that is ready to run an end.
#[derive(Clone)]
pub enum Engine {
    /// The compiled cores, and where their signals go.
    Rtl(Option<Vcd>),
    Model,
    Board(Board),
}

impl Engine {
    /// Opens the engine, with no trace.
    pub fn open(choice: &EngineChoice) -> Result<Self> {
        Ok(match choice {
            EngineChoice::Rtl => Self::Rtl(None),
            EngineChoice::Model => Self::Model,
            EngineChoice::Board(port) => Self::Board(Board::open(port)?),
        })
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Rtl(_) => "rtl",
            Self::Model => "model",
            Self::Board(_) => "board",
        }
    }

    /// For an end that has several cores. Only the first to ask is traced.
    pub fn share(&mut self) -> Self {
        match self {
            Self::Rtl(vcd) => Self::Rtl(vcd.take()),
            other => other.clone(),
        }
    }
}

/// One end of a line, on any engine.
pub trait End {
    /// Stops it, and completes its waveform if it has one.
    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}
