//! The library's errors. Each reads as one sentence that names the cause.

use std::io;
use std::path::{Path, PathBuf};

/// What messages call it.
pub(crate) const STANDARD_OUTPUT: &str = "standard output";

/// The result of anything in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request itself is wrong, whatever the files hold.
    #[error("{0}")]
    Usage(String),
    /// A file could not be read.
    #[error("cannot read {}: {source}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// A file does not hold what it should.
    #[error("{}: {problem}", path.display())]
    Input {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// An outside program is missing, or failed.
    #[error("{0}")]
    Tool(String),
    /// The simulation or the board failed.
    #[error("{0}")]
    Engine(String),
}

impl Error {
    /// For `map_err` on a read of `path`.
    pub fn reading(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        // A reader that is made of the library's own parts wraps their errors.
        |source| {
            source.downcast().unwrap_or_else(|source| Self::Read {
                path: path.into(),
                source,
            })
        }
    }

    /// For `map_err` on a write to `path`.
    pub fn writing(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        |source| Self::Write {
            path: path.into(),
            source,
        }
    }

    /// Whether the reader of standard output has gone away, as `head` does when it has enough.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Write { path, source }
            if path == Path::new(STANDARD_OUTPUT) && source.kind() == io::ErrorKind::BrokenPipe)
    }

    /// A fault in what `path` holds.
    pub fn input(path: &Path, problem: impl Into<String>) -> Self {
        Self::Input {
            path: path.into(),
            problem: problem.into(),
        }
    }
}

#[doc(hidden)]
impl From<videotrunk_fft::ResampleError> for Error {
    fn from(error: videotrunk_fft::ResampleError) -> Self {
        Self::Engine(error.to_string())
    }
}
