//! A capture's bytes, as the genlock's twelve bits.

use std::path::Path;

use crate::files::{Input, ffmpeg, is_pipe};
use crate::media::ntsc::survey::Lines;
use crate::{Error, Log, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    U8,
    S8,
    U16,
    S16,
    Flac,
}

impl Encoding {
    /// By the extensions of cxadc and cvbs-decode. With no rate, an `.s16` is at 4fsc.
    pub fn of(format: &str, has_rate: bool) -> Option<Self> {
        Some(match format {
            "u8" | "r8" => Self::U8,
            "s8" => Self::S8,
            "u16" | "r16" => Self::U16,
            "s16" | "raw" if has_rate => Self::S16,
            "flac" | "cvbs" => Self::Flac,
            _ => return None,
        })
    }

    fn bytes(self) -> usize {
        if matches!(self, Self::U8 | Self::S8) {
            1
        } else {
            2
        }
    }
}

pub struct Samples {
    pub input: Input,
    encoding: Encoding,
    log: Log,
    /// A sample times the first, less the second, is in sixteenths of the genlock's steps.
    scale: (i32, i32),
}

impl Samples {
    pub fn open(path: &Path, encoding: Encoding, log: &Log) -> Result<Self> {
        let mut input = Input::open(path)?;
        if encoding == Encoding::Flac && is_pipe(path) {
            return Err(Error::Usage(
                "a pipe cannot be flac: decode it first, and give --input-format s16".into(),
            ));
        }
        input.refuse_empty()?;
        if encoding == Encoding::Flac {
            let mut command = ffmpeg::command();
            // With no -ar, the rate in its header, which is seldom the real one, changes nothing.
            ffmpeg::add_input(&mut command, path)
                .args(["-map", "a:0", "-ac", "1", "-f", "s16le", "-"]);
            input = ffmpeg::read(&mut command, path, log)?;
        }
        Ok(Self {
            input,
            encoding,
            log: log.clone(),
            scale: (1, 0),
        })
    }

    /// How many it has, if that is known.
    pub fn count(&self) -> Option<u64> {
        Some(self.input.size()? / self.encoding.bytes() as u64)
    }

    /// The next `count`, or fewer at the end, on the scale of sixteen bits.
    pub fn read(&mut self, count: usize) -> Result<Vec<i16>> {
        let middle = match self.encoding {
            Encoding::U8 | Encoding::U16 => 0x8000,
            _ => 0,
        };
        let signed = |word: u16| (word ^ middle).cast_signed();
        if self.encoding.bytes() == 1 {
            let bytes = self.input.bytes(count)?;
            return Ok(bytes
                .into_iter()
                .map(|byte| signed(u16::from(byte) << 8))
                .collect());
        }
        let (words, bytes) = self.input.words(count)?;
        if bytes % 2 == 1 {
            self.log.warn(
                self.input
                    .remark("its last byte is half a sample, and was left out"),
            );
        }
        Ok(words.into_iter().map(signed).collect())
    }

    /// Centres the signal, and amplifies one that uses few of the sixteen bits. `lines` were found
    /// in the samples times `sign`.
    pub fn scale_for(&mut self, sign: f32, lines: &Lines) {
        let height = lines.blanking - lines.tip;
        // This leaves room for sixteen times the height of sync, if the file has that much.
        let gain = (4096.0 / height).clamp(1.0, 256.0) as i32;
        let centre = if gain > 1 {
            lines.blanking + height
        } else {
            0.0
        };
        self.scale = (sign as i32 * gain, centre as i32 * gain);
    }

    pub fn codes(&self, samples: &[i16]) -> Vec<u16> {
        let (gain, centre) = self.scale;
        let code = |&sample: &i16| ((i32::from(sample) * gain - centre) >> 4) + 2048;
        samples
            .iter()
            .map(|sample| code(sample).clamp(0, 4095) as u16)
            .collect()
    }
}
