//! Outputs that appear whole or not at all.
//!
//! Each is written under a hidden name in its own folder, and all are renamed once the job is done.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::is_pipe;
use crate::error::STANDARD_OUTPUT;
use crate::{Error, Result};

/// The hidden files of every job in this process.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file, and ends the process with `status`. For a signal handler.
pub fn abandon_outputs(status: i32) -> ! {
    // The lock is kept, so that no other thread makes or renames a file meanwhile.
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(status)
}

/// Makes a panic remove every unfinished file, as it runs no destructor in a release build.
pub fn abandon_outputs_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        // This thread may be the one that has the lock.
        if let Ok(paths) = UNFINISHED.try_lock() {
            paths.iter().for_each(|path| drop(fs::remove_file(path)));
        }
    }));
}

/// The outputs of one job. Dropping it removes those that were not committed.
#[derive(Default)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    /// As the user named them.
    names: Vec<PathBuf>,
    hidden: Vec<PathBuf>,
    /// From a hidden file to its place.
    renames: Vec<(PathBuf, PathBuf)>,
}

impl Outputs {
    /// Refuses any later output that is the same file as `input`.
    pub fn protect(&mut self, input: &Path) {
        self.inputs.push(input.into());
    }

    /// Starts an output: a file, or a device, or standard output for `-`.
    pub fn create(&mut self, path: &Path) -> Result<Output> {
        let (name, target) = if is_pipe(path) {
            if self.names.iter().any(|name| is_pipe(name)) {
                return Err(Error::Usage(
                    "only one output can be standard output".into(),
                ));
            }
            self.names.push(path.into());
            (STANDARD_OUTPUT.into(), Target::Stdout(io::stdout()))
        } else if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            self.names.push(path.into());
            (
                path.into(),
                Target::Device(File::create(path).map_err(Error::writing(path))?),
            )
        } else {
            (
                path.into(),
                Target::File(File::create(self.stage(path, "")?).map_err(Error::writing(path))?),
            )
        };
        Ok(Output {
            name,
            writer: BufWriter::with_capacity(1 << 16, target),
        })
    }

    /// The same, if the user has named one.
    pub fn create_if_named(&mut self, path: &Option<PathBuf>) -> Result<Option<Output>> {
        path.as_deref().map(|path| self.create(path)).transpose()
    }

    /// Writes a whole output.
    pub fn write(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let mut output = self.create(path)?;
        output.write(bytes)?;
        output.finish()
    }

    /// Starts an output that something else will write, and gives the hidden name to write to.
    pub fn stage(&mut self, path: &Path, extension: &str) -> Result<PathBuf> {
        let is_same = |input: &PathBuf| match is_pipe(input) {
            true => same_file::Handle::stdin().is_ok_and(|stdin| {
                same_file::Handle::from_path(path).is_ok_and(|file| file == stdin)
            }),
            false => input.is_file() && same_file::is_same_file(input, path).unwrap_or(false),
        };
        if is_pipe(path) || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(Error::Usage(format!(
                "{} is not a plain file, which this format needs",
                path.display()
            )));
        } else if self.inputs.iter().any(is_same) {
            return Err(Error::Usage(format!(
                "{} is an input, so it cannot be an output",
                path.display()
            )));
        }
        let place = resolve(path).map_err(Error::writing(path))?;
        if self.renames.iter().any(|(_, other)| *other == place) {
            return Err(Error::Usage(format!(
                "{} is named for two outputs",
                path.display()
            )));
        }
        let hidden = self.scratch(path, extension)?;
        if let Ok(old) = fs::metadata(&place) {
            fs::set_permissions(&hidden, old.permissions()).map_err(Error::writing(path))?;
        }
        self.names.push(path.into());
        self.renames.push((hidden.clone(), place));
        Ok(hidden)
    }

    /// Makes an empty hidden file in the folder of `path`, which goes when the job ends.
    pub fn scratch(&mut self, path: &Path, extension: &str) -> Result<PathBuf> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let place = resolve(path).map_err(Error::writing(path))?;
        let mut unfinished = unfinished();
        loop {
            let number = MADE.fetch_add(1, Ordering::Relaxed);
            let name = format!(".videotrunk-{}-{number}", std::process::id());
            let hidden = place.with_file_name(name).with_extension(extension);
            match File::create_new(&hidden) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => continue,
                result => result.map_err(Error::writing(path))?,
            };
            unfinished.push(hidden.clone());
            self.hidden.push(hidden.clone());
            return Ok(hidden);
        }
    }

    /// Puts every output in its place, and gives their names.
    pub fn commit(self) -> Result<Vec<String>> {
        let _no_interruption = unfinished();
        for (hidden, place) in &self.renames {
            fs::rename(hidden, place).map_err(Error::writing(place))?;
        }
        let names = self.names.iter();
        Ok(names.map(|name| name.display().to_string()).collect())
    }
}

impl Drop for Outputs {
    fn drop(&mut self) {
        self.hidden
            .iter()
            .for_each(|path| drop(fs::remove_file(path)));
        unfinished().retain(|path| !self.hidden.contains(path));
    }
}

/// The absolute place of a file that may not exist yet, with links followed.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|error| {
        let path = std::path::absolute(path)?;
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
        Ok(fs::canonicalize(folder)?.join(name))
    })
}

enum Target {
    File(File),
    Device(File),
    Stdout(io::Stdout),
}

impl Target {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::File(file) | Self::Device(file) => file,
            Self::Stdout(stdout) => stdout,
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// An output that is being written.
pub struct Output {
    name: PathBuf,
    writer: BufWriter<Target>,
}

impl Output {
    /// Writes to a file from [`Outputs::scratch`]. Messages call it `name`.
    pub fn scratch(hidden: &Path, name: &Path) -> Result<Self> {
        let file = File::create(hidden).map_err(Error::writing(name))?;
        Ok(Self {
            name: name.into(),
            writer: BufWriter::new(Target::File(file)),
        })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer
            .write_all(bytes)
            .map_err(Error::writing(&self.name))
    }

    /// Writes 16-bit words, low byte first.
    pub fn write_words(&mut self, words: impl IntoIterator<Item = u16>) -> Result<()> {
        let pairs: Vec<_> = words.into_iter().map(u16::to_le_bytes).collect();
        self.write(pairs.as_flattened())
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().map_err(Error::writing(&self.name))
    }

    /// Finishes, with `header` written over the start unless that has gone down a pipe.
    pub fn finish_with_header(mut self, header: &[u8]) -> Result<()> {
        self.writer.flush().map_err(Error::writing(&self.name))?;
        let Target::File(file) = self.writer.get_mut() else {
            return Ok(());
        };
        file.rewind()
            .and_then(|()| file.write_all(header))
            .map_err(Error::writing(&self.name))
    }
}

#[cfg(test)]
mod tests {
    use std::{env, process};

    use super::*;

    /// The hook is the whole process's, so the test runs itself again to panic.
    #[test]
    fn a_panic_removes_unfinished_files() {
        if let Some(folder) = env::var_os("PANIC_IN") {
            abandon_outputs_on_panic();
            // As in a release build, no destructor runs.
            let mut outputs = std::mem::ManuallyDrop::new(Outputs::default());
            outputs
                .write(&Path::new(&folder).join("out"), b"half")
                .unwrap();
            panic!("with {} unfinished", fs::read_dir(folder).unwrap().count());
        }
        let folder = env::temp_dir().join(format!("videotrunk-panic-{}", process::id()));
        fs::create_dir(&folder).unwrap();
        let mut again = process::Command::new(env::current_exe().unwrap());
        let run = again
            .arg("a_panic_removes_unfinished_files")
            .env("PANIC_IN", &folder)
            .output();
        let printed = run.map(|run| [run.stdout, run.stderr].concat()).unwrap();
        assert!(String::from_utf8_lossy(&printed).contains("with 1 unfinished"));
        fs::remove_dir(folder).expect("nothing is left in it");
    }
}
