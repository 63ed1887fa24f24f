//! Reads a line file: as the chunks that it holds, or as the bits that they stand for.

use videotrunk_model::line::bits::Bits;

use super::codes::Decoder;
use super::packet_size::plain_packets;
use super::{Format, LineChunk, LineEngine, LineFile, LineKind, Reading};
use crate::files::Input;
use crate::{Log, Result};

/// Bit periods in a chunk, unless the reader is paced: a few milliseconds of a DS3.
const CHUNK_PERIODS: usize = 1 << 19;

pub struct LineReader {
    input: Input,
    kind: LineKind,
    bytes_read: u64,
    chunk_periods: usize,
    decoder: Decoder,
    has_ended: bool,
    format: Format,
    reading: Option<Reading>,
}

impl LineReader {
    /// Opens a file that must not be empty.
    pub fn open(file: LineFile) -> Result<Self> {
        let mut input = Input::open(file.path)?;
        input.refuse_empty()?;
        Ok(Self::new(input, file.format))
    }

    /// The same for a file that may be a transport stream, whose packets may have other bytes between.
    pub fn open_any(file: LineFile, log: &Log) -> Result<Self> {
        let mut reader = Self::open(file)?;
        if Format::H222.contains(&file.format) {
            reader.input = plain_packets(reader.input, log);
        }
        Ok(reader)
    }

    pub fn new(input: Input, format: Format) -> Self {
        Self {
            input,
            kind: format.kind(),
            bytes_read: 0,
            chunk_periods: CHUNK_PERIODS,
            decoder: Decoder::new(format.code, LineEngine::default()),
            has_ended: false,
            format,
            reading: None,
        }
    }

    pub(super) fn of_capture(input: Input, format: Format, reading: Reading) -> Self {
        Self {
            reading: Some(reading),
            ..Self::new(input, format)
        }
    }

    /// The format of the chunks that it gives, which a capture need not have had.
    pub fn format(&self) -> Format {
        self.format
    }

    /// How a capture was read.
    pub fn reading(&self) -> Option<&Reading> {
        self.reading.as_ref()
    }

    /// Whether its bits are a DS1's 24 octets a frame, with no F bit.
    pub fn has_no_f_bits(&self) -> bool {
        self.reading
            .as_ref()
            .is_some_and(|reading| reading.has_no_f_bits)
    }

    /// Gives chunks of 10 ms at `bit_rate`, so that a report can place the errors of a slow line.
    pub fn paced(mut self, bit_rate: f64) -> Self {
        self.chunk_periods = (bit_rate / 100.0) as usize;
        self
    }

    /// Has `engine` take off any line code.
    pub fn decoded_by(mut self, engine: LineEngine) -> Self {
        self.decoder = Decoder::new(self.format.code, engine);
        self
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    pub fn kind(&self) -> LineKind {
        self.kind
    }

    /// What [`Self::next_bits`] has seen of the signal.
    pub fn decoder(&self) -> &Decoder {
        &self.decoder
    }

    fn periods_per_byte(&self) -> usize {
        match self.kind {
            LineKind::Bits => 8,
            LineKind::Symbols => 1,
        }
    }

    /// The file's length in bit periods, if that is known.
    pub fn periods(&self) -> Option<u64> {
        Some(self.input.size()? * self.periods_per_byte() as u64)
    }

    /// The next `periods` of the line, or fewer at its end.
    pub fn read(&mut self, periods: usize) -> Result<LineChunk> {
        let bytes = self.input.bytes(periods / self.periods_per_byte())?;
        let start = self.bytes_read;
        self.bytes_read += bytes.len() as u64;
        if self.kind == LineKind::Bits {
            return Ok(LineChunk::Bits(bytes));
        }
        let excess = |byte: &u8| byte.wrapping_add(1);
        // The plain maximum vectorises, and the search for the place does not.
        if bytes.iter().map(excess).max() > Some(2)
            && let Some(at) = bytes.iter().position(|byte| excess(byte) > 2)
        {
            return Err(self.input.fault(format!(
                "byte {} is {}, and a line symbol is -1, 0 or 1",
                start + at as u64,
                bytes[at].cast_signed()
            )));
        }
        let symbols = bytes.into_iter().map(u8::cast_signed);
        Ok(LineChunk::Symbols(symbols.collect()))
    }

    pub fn next_chunk(&mut self) -> Result<Option<LineChunk>> {
        let chunk = self.read(self.chunk_periods)?;
        Ok((chunk.periods() > 0).then_some(chunk))
    }

    /// The next stretch of bits, which may be empty, with any line code taken off.
    pub fn next_bits(&mut self) -> Result<Option<Bits>> {
        if self.has_ended {
            return Ok(None);
        }
        let chunk = self.next_chunk()?;
        self.has_ended = chunk.is_none();
        Ok(Some(match chunk {
            Some(chunk) => self.decoder.decode(&chunk),
            None => self.decoder.finish(),
        }))
    }
}
