//! The kinds of line file, and how one is picked.

use std::path::Path;

use super::{Code, LineKind};
use crate::files::format_name;
use crate::{Error, Result};

/// A kind of line file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub extension: &'static str,
    /// `None` for plain bits.
    pub code: Option<Code>,
}

impl Format {
    pub const DS3: &[Self] = &[Self::new("ds3", None), Self::new("b3zs", Some(Code::B3zs))];
    pub const DS1: &[Self] = &[
        Self::new("t1", None),
        Self::new("b8zs", Some(Code::B8zs)),
        Self::new("ami", Some(Code::Ami)),
    ];
    pub const H221: &[Self] = &[Self::new("h221", None)];
    pub const H222: &[Self] = &[Self::new("ts", None)];

    const fn new(extension: &'static str, code: Option<Code>) -> Self {
        Self { extension, code }
    }

    /// Whether a file with this extension is a line and no video. A transport stream is both.
    pub fn is_only_a_line(extension: &str) -> bool {
        Self::find(&[Self::DS3, Self::DS1, Self::H221].concat(), extension).is_some()
    }

    /// The extension that a file is read as. Recorders have their own for a transport stream.
    pub fn read_as(extension: &str) -> &str {
        match extension {
            "m2ts" | "mts" | "m2t" | "trp" => "ts",
            _ => extension,
        }
    }

    pub fn find(formats: &[Self], extension: &str) -> Option<Self> {
        let mut formats = formats.iter().copied();
        formats.find(|format| format.extension == extension)
    }

    /// The extensions, for a message.
    pub fn list(formats: &[Self]) -> String {
        let extensions: Vec<_> = formats.iter().map(|format| format.extension).collect();
        format!(".{}", extensions.join(", ."))
    }

    pub fn kind(self) -> LineKind {
        self.code.map_or(LineKind::Bits, |_| LineKind::Symbols)
    }
}

/// A file or pipe, and its format.
#[derive(Clone, Copy)]
pub struct LineFile<'a> {
    pub path: &'a Path,
    pub format: Format,
}

impl<'a> LineFile<'a> {
    /// Picks one of `formats`, by the name that is `given` or else by the extension.
    pub fn input(path: &'a Path, given: Option<&str>, formats: &[Format]) -> Result<Self> {
        let name = format_name(path, given, "--input-format")?;
        Self::named(path, Format::read_as(&name), formats)
    }

    /// The same for a file that is to be written.
    pub fn output(path: &'a Path, given: Option<&str>, formats: &[Format]) -> Result<Self> {
        Self::named(path, &format_name(path, given, "--output-format")?, formats)
    }

    fn named(path: &'a Path, name: &str, formats: &[Format]) -> Result<Self> {
        let format = Format::find(formats, name).ok_or_else(|| {
            let (path, known) = (path.display(), Format::list(formats));
            Error::Usage(format!("{path} must be a line, here one of {known}"))
        })?;
        Ok(Self { path, format })
    }
}
