//! What passes between the two ends of any system: chunks of line, and a channel that damages them.

pub(crate) mod alarms;
mod capture;
mod channel;
pub(crate) mod codes;
mod engine;
mod format;
pub(crate) mod framing;
mod marks;
mod packet_size;
pub(crate) mod programs;
mod reader;
mod writer;

pub(crate) use alarms::{AlarmSpell, Alarms, FrameSearch};
pub(crate) use capture::LineInput;
pub use capture::{BitOrder, Capture, Edge, Packing, RailCode, Reading, Trunk};
pub use channel::{Channel, ChannelReport, Event, Fault, Impairments};
pub(crate) use codes::Code;
pub use engine::LineEngine;
pub(crate) use engine::Receive;
pub(crate) use format::{Format, LineFile};
pub(crate) use marks::{ErrorMarks, Mark};
pub(crate) use reader::LineReader;
pub(crate) use writer::LineWriter;

use bitvec::prelude::{BitVec, Msb0};

/// The bits of `bytes`, each from its MSB.
pub(crate) fn bits_of(bytes: &[u8]) -> impl Iterator<Item = bool> {
    let bits = |byte: &u8| std::array::from_fn::<_, 8, _>(|at| byte << at >= 0x80);
    bytes.iter().flat_map(bits)
}

/// The two ways to hold a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    /// Plain bits.
    Bits,
    /// The pulses of a line code.
    Symbols,
}

/// A stretch of line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineChunk {
    /// Eight bits a byte, with the first in the MSB.
    Bits(Vec<u8>),
    /// Line symbols: -1, 0 or 1.
    Symbols(Vec<i8>),
}

impl LineChunk {
    /// How many bit periods it lasts.
    pub fn periods(&self) -> u64 {
        match self {
            Self::Bits(bytes) => 8 * bytes.len() as u64,
            Self::Symbols(symbols) => symbols.len() as u64,
        }
    }

    /// Packs bits that fill a whole number of bytes.
    pub(crate) fn of_bits(bits: impl Iterator<Item = bool>) -> Self {
        Self::Bits(bits.collect::<BitVec<u8, Msb0>>().into_vec())
    }

    /// As a line file holds it.
    pub(crate) fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Bits(bytes) => bytes,
            Self::Symbols(symbols) => symbols.into_iter().map(i8::cast_unsigned).collect(),
        }
    }
}
