//! Sound, control and data on their way to the multiplexer.

use std::collections::VecDeque;

use videotrunk_types::h222::{Piece, Stream};

use super::SECOND;
use crate::Result;
use crate::files::Input;

/// Of sound and of data: 64 kbit/s.
pub const BYTES_A_SECOND: u64 = 8000;

/// A stream of plain bytes, read a PES packet ahead.
#[derive(Default)]
pub struct Bytes {
    input: Option<Input>,
    held: VecDeque<u8>,
    pub sent: u64,
}

impl Bytes {
    pub fn new(input: Option<Input>) -> Result<Self> {
        let mut bytes = Self {
            input,
            ..Self::default()
        };
        bytes.take(0)?;
        Ok(bytes)
    }

    pub fn take(&mut self, most: usize) -> Result<Piece> {
        let (remaining, ahead) = (self.held.len(), Stream::Data.pes_bytes());
        let bytes: Vec<_> = self.held.drain(..most.min(remaining)).collect();
        self.sent += bytes.len() as u64;
        if let Some(input) = self.input.as_mut().filter(|_| self.held.len() <= ahead) {
            self.held.extend(input.bytes(2 * ahead)?);
        }
        Ok(Piece {
            bytes,
            stamp: None,
            ends: self.held.is_empty(),
            remaining,
        })
    }

    pub fn has_ended(&self) -> bool {
        self.held.is_empty()
    }

    pub fn is_due(&self, now: u64) -> bool {
        !self.held.is_empty() && self.sent * SECOND < now * BYTES_A_SECOND
    }
}
