//! Opens a DS1 or DS3 however it was saved, as a stream of plain bits or symbols.
//!
//! The start of the file is read in every way that could be right, and the deframers say which way
//! stays in frame.

mod analyser;
mod bytes;
mod judge;
mod payload;
mod settings;

use std::path::Path;

use serde::Serialize;
pub use settings::{BitOrder, Capture, Edge, Packing, RailCode, Trunk};

use super::{Format, LineEngine, LineFile, LineReader};
use crate::files::Input;
use crate::{Error, Log, Result};

/// The extensions of files whose content alone says which line they hold.
const CAPTURES: [&str; 5] = ["bin", "txt", "csv", "vcd", "sr"];

/// How a capture was read.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// What was taken from where, in words.
    pub description: String,
    /// The flags for each other reading that fits as well.
    pub also_fits: Vec<String>,
    /// It is just what its extension says.
    #[serde(skip)]
    is_plain: bool,
    #[serde(skip)]
    pub(super) has_no_f_bits: bool,
}

impl Reading {
    pub(crate) fn lines(&self) -> Vec<String> {
        let others = self.also_fits.iter();
        let others = others.map(|flags| format!("it also fits with {flags}"));
        [self.description.clone()]
            .into_iter()
            .chain(others)
            .collect()
    }

    /// Says how the file was read, unless there is nothing to say.
    pub(crate) fn note(&self, input: &Input, log: &Log) {
        if !self.is_plain || !self.also_fits.is_empty() {
            log.note(input.remark(format!("read as {}", self.lines().join("; "))));
        }
    }
}

/// A line that is to be read. A capture is already open, as its content gave its format.
pub struct LineInput<'a> {
    pub file: LineFile<'a>,
    capture: &'a Capture,
    engine: LineEngine,
    opened: Option<LineReader>,
}

impl<'a> LineInput<'a> {
    /// Takes a file whose format is called `name`, and which must hold one of `formats`.
    pub fn find(
        path: &'a Path,
        name: &str,
        formats: &[Format],
        capture: &'a Capture,
        engine: LineEngine,
        log: &Log,
    ) -> Result<Self> {
        let trunks = [Trunk::Ds1, Trunk::Ds3].into_iter();
        let trunks: Vec<_> = trunks
            .filter(|trunk| formats.contains(&trunk.bits()))
            .collect();
        let (format, opened) = if let Some(format) = Format::find(formats, Format::read_as(name)) {
            if Trunk::of_bits(format).is_none() && *capture != Capture::default() {
                return Err(Error::Usage(format!(
                    "a .{name} file can be read in only one way, so it takes no flags for a capture"
                )));
            }
            (format, None)
        } else if CAPTURES.contains(&name) && !trunks.is_empty() {
            let reader = capture.open(path, name, &trunks, engine, log)?;
            (reader.format(), Some(reader))
        } else {
            let (path, known) = (path.display(), Format::list(formats));
            let captures = match trunks.is_empty() {
                true => String::new(),
                false => format!(", or a capture in .{}", CAPTURES.join(", .")),
            };
            return Err(Error::Usage(format!(
                "{path} must be a line, which is one of {known}{captures}"
            )));
        };
        Ok(Self {
            file: LineFile { path, format },
            capture,
            engine,
            opened,
        })
    }

    /// Opens it for a caller that reports its [`Reading`].
    pub fn open_quietly(self, log: &Log) -> Result<LineReader> {
        let reader = match (self.opened, Trunk::of_bits(self.file.format)) {
            (Some(reader), _) => reader,
            (None, Some(trunk)) => {
                let name = self.file.format.extension;
                self.capture
                    .open(self.file.path, name, &[trunk], self.engine, log)?
            }
            (None, None) => LineReader::open_any(self.file, log)?,
        };
        Ok(reader.decoded_by(self.engine))
    }

    /// Opens it, and notes how it is read if that is not plain.
    pub fn open(self, log: &Log) -> Result<LineReader> {
        let reader = self.open_quietly(log)?;
        if let Some(reading) = reader.reading() {
            reading.note(reader.input(), log);
        }
        Ok(reader)
    }
}

impl Capture {
    fn open(
        &self,
        path: &Path,
        name: &str,
        trunks: &[Trunk],
        engine: LineEngine,
        log: &Log,
    ) -> Result<LineReader> {
        let trunks = match self.line {
            Some(trunk) if trunks.contains(&trunk) => &[trunk],
            Some(trunk) => {
                let (path, other) = (path.display(), trunks[0]);
                return Err(Error::Usage(format!(
                    "--line says {trunk}, but here {path} must be a {other}"
                )));
            }
            None => trunks,
        };
        let is_analysers = ["csv", "vcd", "sr"].contains(&name);
        self.check(is_analysers)?;
        let mut input = Input::open(path)?;
        input.refuse_empty()?;
        match is_analysers {
            true => analyser::open(input, name, self, trunks, engine, log),
            false => bytes::open(input, name == "txt", self, trunks, engine),
        }
    }
}

/// Gathers bits into bytes, with the first in the MSB. Fewer than eight at the end are left out.
#[derive(Default)]
struct Packer {
    byte: u8,
    count: u8,
}

impl Packer {
    fn push(&mut self, bit: bool, bytes: &mut Vec<u8>) {
        (self.byte, self.count) = (self.byte << 1 | u8::from(bit), (self.count + 1) % 8);
        if self.count == 0 {
            bytes.push(self.byte);
        }
    }
}
