//! Writes a line file: from chunks that are ready, or from bits that it codes.

use super::codes::Encoder;
use super::{LineChunk, LineFile};
use crate::Result;
use crate::files::{Output, Outputs};

pub struct LineWriter {
    output: Output,
    encoder: Encoder,
}

impl LineWriter {
    pub fn create(file: LineFile, outputs: &mut Outputs) -> Result<Self> {
        Ok(Self {
            output: outputs.create(file.path)?,
            encoder: Encoder::new(file.format.code),
        })
    }

    /// Writes a chunk of the file's own kind.
    pub fn write(&mut self, chunk: LineChunk) -> Result<()> {
        self.output.write(&chunk.into_bytes())
    }

    /// Takes a bit, which waits for [`Self::flush`].
    pub fn push(&mut self, bit: bool) {
        self.encoder.push(bit);
    }

    pub fn flush(&mut self) -> Result<()> {
        self.output.write(&self.encoder.take(false).into_bytes())
    }

    pub fn finish(mut self) -> Result<()> {
        self.output.write(&self.encoder.take(true).into_bytes())?;
        self.output.finish()
    }
}
