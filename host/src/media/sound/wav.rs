//! WAV, including the kind that comes down a pipe with no sizes in its header.

use crate::Log;
use crate::Result;
use crate::files::{Input, Output, limits};

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// What a writer that cannot seek puts for a size.
const UNKNOWN_SIZE: u32 = u32::MAX;

/// Turns a sample's bytes into a level from -1 to 1.
type Decode = fn(&[u8]) -> f32;

pub struct Reader {
    input: Input,
    log: Log,
    pub rate: u32,
    pub channels: usize,
    /// The speakers that they are for, or 0.
    pub mask: u32,
    sample_bytes: usize,
    decode: Decode,
    /// Bytes of sound still to come, if the header says.
    remaining: Option<u64>,
}

fn number<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|i| bytes[at + i])
}

fn decoder(tag: u16, bytes: usize) -> Option<Decode> {
    Some(match (tag, bytes) {
        (PCM, 1) => |b| (f32::from(b[0]) - 128.0) / 128.0,
        (PCM, 2) => |b| f32::from(i16::from_le_bytes(number(b, 0))) / 32_768.0,
        (PCM, 3) => |b| i32::from_le_bytes([0, b[0], b[1], b[2]]) as f32 / 2_147_483_648.0,
        (PCM, 4) => |b| i32::from_le_bytes(number(b, 0)) as f32 / 2_147_483_648.0,
        (FLOAT, 4) => |b| f32::from_le_bytes(number(b, 0)),
        (FLOAT, 8) => |b| f64::from_le_bytes(number(b, 0)) as f32,
        _ => return None,
    })
}

impl Reader {
    /// Reads the header. Gives `None` if the sound is compressed.
    pub fn new(mut input: Input, log: &Log) -> Result<Option<Self>> {
        input.refuse_empty()?;
        let start = input.bytes(12)?;
        if !(start.starts_with(b"RIFF") || start.starts_with(b"RF64")) || !start.ends_with(b"WAVE")
        {
            return Err(input.fault("it is not a WAV file: it does not start with RIFF and WAVE"));
        }
        let (mut format, mut header_bytes) = (Vec::new(), 12);
        let size = loop {
            let chunk = input.bytes(8)?;
            if chunk.len() < 8 {
                return Err(input.fault("it ends before its sound begins"));
            }
            let size = u32::from_le_bytes(number(&chunk, 4));
            if chunk.starts_with(b"data") {
                break size;
            }
            let padded = u64::from(size).next_multiple_of(2);
            header_bytes = limits::WAV_HEADER.check(header_bytes + 8 + padded, input.name())?;
            match chunk.starts_with(b"fmt ") {
                true => format = input.bytes(padded as usize)?,
                false => input.skip(padded)?,
            }
        };
        if format.len() < 16 {
            return Err(input.fault("it has no format chunk before its sound"));
        }
        let word = |at: usize| u16::from_le_bytes(number(&format, at));
        let channels = limits::CHANNELS.check(word(2).into(), input.name())? as usize;
        let rate = limits::SAMPLE_RATE
            .check(u32::from_le_bytes(number(&format, 4)).into(), input.name())?
            as u32;
        let (tag, mask) = if word(0) == EXTENSIBLE && format.len() >= 26 {
            (word(24), u32::from_le_bytes(number(&format, 20)))
        } else {
            (word(0), 0)
        };
        let sample_bytes = usize::from(word(14))
            .div_ceil(8)
            .max(usize::from(word(12)) / channels);
        // Streaming writers put 0, or something near 2 or 4 GiB, for a size that they do not know.
        let remaining =
            (size != 0 && size != UNKNOWN_SIZE && size >> 16 != 0x7FFF).then_some(size.into());
        Ok(decoder(tag, sample_bytes).map(|decode| Self {
            input,
            log: log.clone(),
            rate,
            channels,
            mask,
            sample_bytes,
            decode,
            remaining,
        }))
    }

    pub fn input_mut(&mut self) -> &mut Input {
        &mut self.input
    }

    /// Up to `count` samples of each of the first `channels`, as a row for each. Fewer mean the end.
    pub fn read(&mut self, count: usize, channels: usize) -> Result<Vec<Vec<f32>>> {
        let block = self.channels * self.sample_bytes;
        let wanted = self
            .remaining
            .unwrap_or(u64::MAX)
            .min((count * block) as u64);
        let bytes = self.input.bytes(wanted as usize)?;
        self.remaining = self
            .remaining
            .map(|remaining| remaining - bytes.len() as u64);
        if let (Some(missing), true) = (self.remaining, (bytes.len() as u64) < wanted) {
            self.log.warn(self.input.remark(format!(
                "it ends {missing} bytes sooner than its header says"
            )));
            self.remaining = Some(0);
        }
        // A wild float would otherwise spread through the resampler.
        let level = |bytes: &[u8]| {
            Some((self.decode)(bytes))
                .filter(|x| !x.is_nan())
                .map_or(0.0, |x| x.clamp(-2.0, 2.0))
        };
        let row = |channel: usize| {
            let sample = |block: &[u8]| level(&block[channel * self.sample_bytes..]);
            bytes.chunks_exact(block).map(sample).collect()
        };
        Ok((0..channels).map(row).collect())
    }
}

/// Writes 16-bit PCM.
pub struct Writer {
    output: Output,
    rate: u32,
    channels: u16,
    bytes: u64,
}

impl Writer {
    pub fn new(output: Output, rate: u32, channels: u16) -> Result<Self> {
        let mut writer = Self {
            output,
            rate,
            channels,
            bytes: 0,
        };
        writer.output.write(&writer.header(UNKNOWN_SIZE))?;
        Ok(writer)
    }

    /// Takes the channels' samples in turn.
    pub fn write(&mut self, samples: &[i16]) -> Result<()> {
        self.bytes += 2 * samples.len() as u64;
        self.output
            .write_words(samples.iter().map(|sample| sample.cast_unsigned()))
    }

    pub fn finish(self) -> Result<()> {
        let header = self.header(u32::try_from(self.bytes).unwrap_or(UNKNOWN_SIZE));
        self.output.finish_with_header(&header)
    }

    fn header(&self, size: u32) -> Vec<u8> {
        let block = 2 * self.channels;
        let parts: [&[u8]; 12] = [
            b"RIFF",
            &size.saturating_add(36).to_le_bytes(),
            b"WAVEfmt ",
            &16_u32.to_le_bytes(),
            &PCM.to_le_bytes(),
            &self.channels.to_le_bytes(),
            &self.rate.to_le_bytes(),
            &(self.rate * u32::from(block)).to_le_bytes(),
            &block.to_le_bytes(),
            &16_u16.to_le_bytes(),
            b"data",
            &size.to_le_bytes(),
        ];
        parts.concat()
    }
}
