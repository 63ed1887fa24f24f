//! Files and pipes, and ffmpeg, for any system.

pub mod ffmpeg;
mod input;
pub mod limits;
mod output;
pub mod probe;
pub mod text;

use std::path::{Path, PathBuf};

pub use input::Input;
pub use output::{Output, Outputs, abandon_outputs, abandon_outputs_on_panic};

use crate::{Error, Result};

/// Whether `path` stands for standard input or output.
pub fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name of a file's format, in lower case: the one that was given by `flag`, or its extension.
pub fn format_name(path: &Path, given: Option<&str>, flag: &str) -> Result<String> {
    match (given, path.extension()) {
        (Some(name), _) => Ok(name.trim_start_matches('.').to_lowercase()),
        (None, Some(extension)) => Ok(extension.to_string_lossy().to_lowercase()),
        (None, None) if is_pipe(path) => Err(Error::Usage(format!(
            "a pipe has no extension, so name its format with {flag}"
        ))),
        (None, None) => Ok(String::new()),
    }
}

/// `path` with `suffix` added to its whole name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
