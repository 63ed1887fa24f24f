//! Runs ffmpeg and ffprobe, for compressed media.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, ChildStdin, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::{Input, Outputs};
use crate::{Error, Log, Result};

/// A longer line of ffmpeg's is taken in parts.
const LINE_BYTES: u64 = 4096;

/// Hears every line of a verbose ffmpeg, on a thread of its own.
pub type Listener = Box<dyn FnMut(&str) + Send>;

/// A path in a form that ffmpeg cannot take for an option or a protocol.
fn file_url(path: &Path) -> OsString {
    let mut url = OsString::from("file:");
    url.push(path);
    url
}

static IS_SHIELDED: AtomicBool = AtomicBool::new(false);

/// Keeps Ctrl-C from every ffmpeg that is started from now on, so that it can complete its file.
pub fn shield_from_terminal() {
    IS_SHIELDED.store(true, Ordering::Relaxed);
}

/// A quiet ffmpeg that leaves the terminal alone.
pub fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command.args(["-nostdin", "-v", "error", "-y"]);
    command
}

/// Adds an input. A playlist in it cannot reach the network.
pub fn add_input<'a>(command: &'a mut Command, path: &Path) -> &'a mut Command {
    command
        .args(["-protocol_whitelist", "file", "-i"])
        .arg(file_url(path))
}

/// A file from [`Outputs`], as an argument of `command`. That runs in the file's folder, as ffmpeg
/// would take a `%` anywhere in the path of an image for a pattern.
pub fn hidden_name<'a>(command: &mut Command, hidden: &'a Path) -> &'a Path {
    match hidden.parent().zip(hidden.file_name()) {
        Some((folder, name)) => {
            command.current_dir(folder);
            Path::new(name)
        }
        None => hidden,
    }
}

/// Finds out now, and not after the whole job, if ffmpeg is missing for `subject`.
pub fn require(subject: &Path) -> Result<()> {
    let (stdin, stdout) = (Stdio::null(), Stdio::null());
    Process::spawn(command().arg("-version"), subject, stdin, stdout, None).map(drop)
}

/// Starts an output that ffmpeg will write, and gives the hidden name to write to.
pub fn stage(path: &Path, extension: &str, outputs: &mut Outputs) -> Result<PathBuf> {
    if extension.is_empty() || !extension.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Err(Error::Usage(format!(
            "{} needs an extension that names its format, such as .mp4, .y4m or .wav",
            path.display()
        )));
    }
    outputs.stage(path, extension)
}

/// A running ffmpeg. Dropping it ends it.
pub struct Process {
    child: Child,
    complaint: Option<JoinHandle<Option<String>>>,
    /// The user's file that it works on.
    subject: PathBuf,
}

impl Process {
    fn spawn(
        command: &mut Command,
        subject: &Path,
        stdin: Stdio,
        stdout: Stdio,
        listener: Option<Listener>,
    ) -> Result<Self> {
        command.stdin(stdin).stdout(stdout).stderr(Stdio::piped());
        if IS_SHIELDED.load(Ordering::Relaxed) {
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(command, 0);
            // CREATE_NEW_PROCESS_GROUP
            #[cfg(windows)]
            std::os::windows::process::CommandExt::creation_flags(command, 0x200);
        }
        let spawned = command.env("AV_LOG_FORCE_NOCOLOR", "1").spawn();
        let mut child = spawned.map_err(|error| {
            let (file, program) = (subject.display(), command.get_program().display());
            Error::Tool(match error.kind() {
                io::ErrorKind::NotFound => format!(
                    "{file} needs ffmpeg, and there is no {program} on the PATH: install ffmpeg, \
                     or use .y4m and .wav files"
                ),
                _ => format!("cannot run {program} for {file}: {error}"),
            })
        })?;
        let stderr = child.stderr.take();
        let complaint = stderr.map(|stderr| std::thread::spawn(|| listen(stderr, listener)));
        Ok(Self {
            child,
            complaint,
            subject: subject.into(),
        })
    }

    /// Starts a command that writes `hidden`, which will become `subject`.
    pub fn writer(command: &mut Command, hidden: &Path, subject: &Path) -> Result<Self> {
        let name = hidden_name(command, hidden);
        command.arg(file_url(name));
        Self::spawn(command, subject, Stdio::piped(), Stdio::null(), None)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let stdin = self.child.stdin.as_mut();
        let written = stdin.map_or(Ok(()), |stdin| stdin.write_all(bytes));
        // A closed pipe is only the symptom, so ask for the cause first.
        written
            .or_else(|error| self.wait().and(Err(error)))
            .map_err(Error::writing(&self.subject))
    }

    /// Closes its input, and waits until it has written everything.
    pub fn finish(mut self) -> Result<()> {
        match self.wait().map_err(Error::writing(&self.subject))? {
            // Some versions report a full disk and still exit with success.
            Some(text) if text.contains("Error") || text.contains("No space") => {
                Err(Error::writing(&self.subject)(io::Error::other(text)))
            }
            _ => Ok(()),
        }
    }

    /// Gives its complaint, as an error if it failed.
    fn wait(&mut self) -> io::Result<Option<String>> {
        let status = self.child.wait()?;
        let first = self.complaint.take().and_then(|thread| thread.join().ok()?);
        let complaint = first.map(|line| format!("ffmpeg says \"{line}\""));
        match complaint {
            _ if status.success() => Ok(complaint),
            Some(complaint) => Err(io::Error::other(complaint)),
            None => Err(io::Error::other(format!("ffmpeg stopped ({status})"))),
        }
    }
}

/// Gives the first complaint, which names the cause. For a `listener`, each line has its level.
fn listen(stderr: ChildStderr, mut listener: Option<Listener>) -> Option<String> {
    let (mut stderr, mut first, mut bytes) = (BufReader::new(stderr), None, Vec::new());
    while let Ok(1..) = (&mut stderr).take(LINE_BYTES).read_until(b'\n', &mut bytes) {
        let line = String::from_utf8_lossy(&bytes);
        let is_complaint = listener.as_mut().is_none_or(|listener| {
            listener(&line);
            line.contains("[error] ") || line.contains("[fatal] ")
        });
        if is_complaint && first.is_none() && !tidy(&line).is_empty() {
            first = Some(tidy(&line).to_owned());
        }
        bytes.clear();
    }
    first
}

/// A line of ffmpeg's without the addresses and file names that it adds.
fn tidy(mut line: &str) -> &str {
    while let Some((_, rest)) = line
        .strip_prefix('[')
        .and_then(|line| line.split_once("] "))
    {
        line = rest;
    }
    let line = line
        .strip_prefix("file:")
        .and_then(|rest| rest.rsplit_once(": "))
        .map_or(line, |(_, rest)| rest);
    line.split(" for 'file:").next().unwrap_or(line).trim()
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

struct Reader {
    process: Process,
    log: Log,
    feeder: Option<JoinHandle<Result<()>>>,
}

impl Reader {
    fn input(process: Process, log: &Log, feeder: Option<JoinHandle<Result<()>>>) -> Input {
        let (name, log) = (process.subject.clone(), log.clone());
        Input::from_reader(
            name,
            Self {
                process,
                log,
                feeder,
            },
        )
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stdout = self.process.child.stdout.as_mut();
        let count = stdout.map_or(Ok(0), |stdout| stdout.read(buffer))?;
        if count > 0 || buffer.is_empty() {
            return Ok(count);
        }
        if let Some(feeder) = self.feeder.take() {
            let fed = feeder.join();
            fed.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                .map_err(io::Error::other)?;
        }
        if let Some(complaint) = self.process.wait()? {
            let name = self.process.subject.display();
            self.log.warn(format!("{name} is damaged: {complaint}"));
        }
        Ok(0)
    }
}

/// The standard output of a command that reads `subject`. Its failure is a failed read.
pub fn read(command: &mut Command, subject: &Path, log: &Log) -> Result<Input> {
    let process = Process::spawn(command, subject, Stdio::null(), Stdio::piped(), None)?;
    Ok(Reader::input(process, log, None))
}

/// The same, for a [`verbose_command`] whose filters have something to say to a `listener`.
pub fn read_verbose(
    command: &mut Command,
    subject: &Path,
    log: &Log,
    listener: Listener,
) -> Result<Input> {
    let (stdin, stdout) = (Stdio::null(), Stdio::piped());
    let process = Process::spawn(command, subject, stdin, stdout, Some(listener))?;
    Ok(Reader::input(process, log, None))
}

/// An ffmpeg that tells of its work, and starts each line with its level.
pub fn verbose_command() -> Command {
    let mut command = Command::new("ffmpeg");
    command.args([
        "-nostdin",
        "-hide_banner",
        "-nostats",
        "-v",
        "repeat+level+info",
    ]);
    command
}

/// The standard output of an encoder, whose standard input a thread `feed`s. If ffmpeg stops taking
/// that, the thread should just end: ffmpeg's own complaint is the better error.
pub fn filter(
    command: &mut Command,
    subject: &Path,
    feed: Box<dyn FnOnce(ChildStdin) -> Result<()> + Send>,
) -> Result<Input> {
    let mut process = Process::spawn(command, subject, Stdio::piped(), Stdio::piped(), None)?;
    let stdin = process.child.stdin.take();
    let feeder = stdin.map(|stdin| std::thread::spawn(|| feed(stdin)));
    // It remarks on its own buffer, which is no fault of the input. The system checks the rate.
    Ok(Reader::input(process, &Log::default(), feeder))
}
