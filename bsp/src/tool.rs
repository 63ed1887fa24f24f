//! Finds and runs an outside program.

use crate::Error;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub(crate) struct Tool {
    pub program: &'static str,
    pub remedy: &'static str,
}

impl Tool {
    /// The native program, or else its YoWASP build.
    pub fn find(&self) -> Result<PathBuf, Error> {
        which::which(self.program)
            .or_else(|_| which::which(format!("yowasp-{}", self.program)))
            .map_err(|_| Error::MissingTool {
                program: self.program,
                remedy: self.remedy,
            })
    }

    /// Runs it in `folder`, as a YoWASP build sees nothing outside that, and keeps what
    /// it prints in `log`, if there is one.
    pub fn run(
        &self,
        folder: &Path,
        arguments: &[impl AsRef<OsStr>],
        log: Option<&str>,
    ) -> Result<(), Error> {
        let failed = |reason| Error::Tool {
            program: self.program,
            reason,
        };
        let mut command = Command::new(self.find()?);
        command
            .args(arguments)
            .current_dir(folder)
            .stdin(Stdio::null());
        let log = log.map(|log| folder.join(log));
        if let Some(log) = &log {
            // Straight to the file, so that a long run can be watched.
            let file = File::create(log).map_err(Error::file(log))?;
            command
                .stderr(file.try_clone().map_err(Error::file(log))?)
                .stdout(file);
        }
        let output = command
            .output()
            .map_err(|error| failed(error.to_string()))?;
        if output.status.success() {
            return Ok(());
        }
        let (printed, see) = match &log {
            Some(log) => (
                fs::read(log).map_err(Error::file(log))?,
                format!(" (see {})", log.display()),
            ),
            None => ([output.stdout, output.stderr].concat(), String::new()),
        };
        let printed = String::from_utf8_lossy(&printed);
        let mut lines = printed.lines().filter(|line| !line.trim().is_empty());
        let line = lines
            .clone()
            .find(|line| line.contains("ERROR"))
            .or(lines.next_back());
        Err(failed(
            line.map_or(output.status.to_string(), str::to_owned) + &see,
        ))
    }
}
