//! Runs the program as a user would, in a folder of its own.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

/// A folder that goes when the test ends.
pub struct Scratch {
    folder: TempDir,
    /// Where its commands look for programs.
    search_path: OsString,
}

/// How a command ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the program is installed");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Checks for `status`, and for one line of error that has `cause` in it.
    #[track_caller]
    pub fn assert_refused(&self, status: i32, cause: &str) {
        let errors: Vec<_> = self
            .stderr
            .lines()
            .filter(|line| line.starts_with("error: "))
            .collect();
        assert!(
            self.status == Some(status) && errors.len() == 1 && errors[0].contains(cause),
            "{self:?}"
        );
    }
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            folder: TempDir::new().unwrap(),
            search_path: env::var_os("PATH").unwrap(),
        }
    }
}

impl Scratch {
    /// A folder whose commands use the second ffmpeg, which `tests/install` fetches.
    pub fn with_current_ffmpeg() -> Self {
        let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/tools/ffmpeg/bin");
        assert!(
            programs.join("ffmpeg").exists(),
            "run tests/install for the second ffmpeg"
        );
        let mut scratch = Self::default();
        let folders = std::iter::once(programs).chain(env::split_paths(&scratch.search_path));
        scratch.search_path = env::join_paths(folders).unwrap();
        scratch
    }

    fn program() -> PathBuf {
        let test = env::current_exe().unwrap();
        test.ancestors()
            .nth(2)
            .unwrap()
            .join("videotrunk-under-test")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Every file in the folder, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The program, with `arguments` split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(Self::program());
        command
            .current_dir(self.folder.path())
            .env("PATH", &self.search_path)
            .args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs a command that must succeed, and gives what `--json` prints.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let run = self.run(&format!("--json {arguments}"));
        assert_eq!(run.status, Some(0), "{arguments}: {}", run.stderr);
        serde_json::from_str(&run.stdout).unwrap()
    }

    /// Runs a command that must fail with `status`, name `cause`, and leave no file behind.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, status: i32, cause: &str) {
        let before = self.names();
        self.run(arguments).assert_refused(status, cause);
        assert_eq!(self.names(), before);
    }

    /// Runs a bash script, in which `$VT` is the program.
    pub fn try_shell(&self, script: &str) -> Run {
        let mut command = Command::new("bash");
        Run::of(
            command
                .current_dir(self.folder.path())
                .env("PATH", &self.search_path)
                .env("VT", Self::program())
                .args(["-eo", "pipefail", "-c", script]),
        )
    }

    /// The same for a script that must succeed. Gives its standard output.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let run = self.try_shell(script);
        assert_eq!(run.status, Some(0), "{script}: {}", run.stderr);
        run.stdout
    }
}
