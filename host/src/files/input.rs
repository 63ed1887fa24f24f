//! A stream of bytes with a name, from a file, a pipe or memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::is_pipe;
use crate::{Error, Result};

/// Bytes to be read once, in order.
pub struct Input {
    name: PathBuf,
    reader: BufReader<Box<dyn Read + Send>>,
    size: Option<u64>,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        if is_pipe(path) {
            return Ok(Self::from_reader("standard input", io::stdin()));
        }
        let file = File::open(path).map_err(Error::reading(path))?;
        let metadata = file.metadata().map_err(Error::reading(path))?;
        if metadata.is_dir() {
            return Err(Error::input(path, "it is a folder, not a file"));
        }
        Ok(Self {
            size: metadata.is_file().then_some(metadata.len()),
            ..Self::from_reader(path, file)
        })
    }

    /// The same, if the user has named one.
    pub(crate) fn open_if_named(path: &Option<PathBuf>) -> Result<Option<Self>> {
        path.as_deref().map(Self::open).transpose()
    }

    /// Wraps any reader. Messages call it `name`.
    pub fn from_reader(name: impl Into<PathBuf>, reader: impl Read + Send + 'static) -> Self {
        Self {
            name: name.into(),
            reader: BufReader::with_capacity(1 << 16, Box::new(reader)),
            size: None,
        }
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// The length in bytes, if this is a plain file.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// An error about what the input holds.
    pub(crate) fn fault(&self, problem: impl Into<String>) -> Error {
        Error::input(&self.name, problem)
    }

    /// A message about the input, for a warning.
    pub(crate) fn remark(&self, text: impl std::fmt::Display) -> String {
        format!("{}: {text}", self.name.display())
    }

    /// It waits for a byte, if need be.
    pub(crate) fn has_ended(&mut self) -> Result<bool> {
        let bytes = self.reader.fill_buf().map_err(Error::reading(&self.name))?;
        Ok(bytes.is_empty())
    }

    pub(crate) fn refuse_empty(&mut self) -> Result<()> {
        match self.has_ended()? {
            true => Err(self.fault("it is empty")),
            false => Ok(()),
        }
    }

    /// The next `count` bytes, or fewer at the end.
    pub(crate) fn bytes(&mut self, count: usize) -> Result<Vec<u8>> {
        // A header may claim any length, so memory beyond this is taken only as bytes arrive.
        let mut bytes = Vec::with_capacity(count.min(4 << 20));
        (&mut self.reader)
            .take(count as u64)
            .read_to_end(&mut bytes)
            .map_err(Error::reading(&self.name))?;
        Ok(bytes)
    }

    /// The next `count` little-endian words or fewer, and how many bytes were read.
    pub(crate) fn words(&mut self, count: usize) -> Result<(Vec<u16>, usize)> {
        let bytes = self.bytes(2 * count)?;
        let pairs = bytes.as_chunks().0.iter().copied();
        Ok((pairs.map(u16::from_le_bytes).collect(), bytes.len()))
    }

    /// Passes over `count` bytes.
    pub(crate) fn skip(&mut self, count: u64) -> Result<()> {
        io::copy(&mut (&mut self.reader).take(count), &mut io::sink())
            .map(drop)
            .map_err(Error::reading(&self.name))
    }

    /// Up to and including the next line feed, but at most `most` bytes.
    pub(crate) fn line(&mut self, most: u64) -> Result<Vec<u8>> {
        let mut line = Vec::new();
        (&mut self.reader)
            .take(most)
            .read_until(b'\n', &mut line)
            .map_err(Error::reading(&self.name))?;
        Ok(line)
    }

    /// The bytes that `adapt`'s reader makes of these, under the same name and size.
    pub(crate) fn adapted(self, adapt: impl FnOnce(Self) -> Box<dyn Read + Send>) -> Self {
        let (name, size) = (self.name.clone(), self.size);
        Self {
            name,
            reader: BufReader::new(adapt(self)),
            size,
        }
    }

    /// The same stream, with `head` put back in front.
    pub(crate) fn with_head(self, head: Vec<u8>) -> Self {
        self.adapted(|rest| Box::new(io::Cursor::new(head).chain(rest.reader)))
    }

    /// The blocks that `next` gives, until it gives `None`.
    pub(crate) fn from_blocks(
        name: impl Into<PathBuf>,
        next: impl FnMut() -> Result<Option<Vec<u8>>> + Send + 'static,
    ) -> Self {
        let ready = io::Cursor::default();
        Self::from_reader(name, Blocks { next, ready })
    }

    /// Says that it will be this long.
    pub(crate) fn sized(self, size: Option<u64>) -> Self {
        Self { size, ..self }
    }

    pub(crate) fn into_reader(self) -> impl BufRead {
        self.reader
    }
}

struct Blocks<F> {
    next: F,
    ready: io::Cursor<Vec<u8>>,
}

impl<F: FnMut() -> Result<Option<Vec<u8>>>> Read for Blocks<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            match (self.next)().map_err(io::Error::other)? {
                Some(block) => self.ready = io::Cursor::new(block),
                None => break,
            }
        }
        self.ready.read(buffer)
    }
}
