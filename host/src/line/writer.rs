//! Writes a line file: from chunks that are ready, or from bits that it codes.

use videotrunk_model::line::bits::Bits;

use super::codes::Encoder;
use super::{LineChunk, LineEngine, LineFile};
use crate::Result;
use crate::files::{Output, Outputs};

pub struct LineWriter {
    output: Output,
    encoder: Encoder,
}

impl LineWriter {
    /// For chunks that are ready.
    pub fn create(file: LineFile, outputs: &mut Outputs) -> Result<Self> {
        Self::coding(file, LineEngine::default(), outputs)
    }

    /// For bits, which `engine` puts in the file's line code.
    pub fn coding(file: LineFile, engine: LineEngine, outputs: &mut Outputs) -> Result<Self> {
        Ok(Self {
            output: outputs.create(file.path)?,
            encoder: Encoder::new(file.format.code, engine),
        })
    }

    /// Writes a chunk of the file's own kind.
    pub fn write(&mut self, chunk: LineChunk) -> Result<()> {
        self.output.write(&chunk.into_bytes())
    }

    pub fn write_bits(&mut self, bits: &Bits) -> Result<()> {
        let chunk = self.encoder.encode(bits, false);
        self.write(chunk)
    }

    pub fn finish(mut self) -> Result<()> {
        let chunk = self.encoder.encode(&Bits::default(), true);
        self.write(chunk)?;
        self.output.finish()
    }
}
