//! Runs ffmpeg and ffprobe, for compressed media.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::thread::JoinHandle;

use serde::Deserialize;

use super::{Input, Outputs};
use crate::{Error, Log, Result};

/// The first complaint names the cause, so no more than this is kept.
const COMPLAINT_BYTES: u64 = 4096;

/// A path in a form that ffmpeg cannot take for an option or a protocol.
pub fn file_url(path: &Path) -> OsString {
    let mut url = OsString::from("file:");
    url.push(path);
    url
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

/// Finds out now, and not after the whole job, if ffmpeg is missing for `subject`.
pub fn require(subject: &Path) -> Result<()> {
    Process::writer(command().arg("-version"), subject)?.finish()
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

/// The video encoder's settings. Its defaults would lose more than a trunk does.
pub fn video_settings(extension: &str) -> &'static [&'static str] {
    match extension {
        "mp4" | "m4v" | "mov" | "mkv" => &["-crf", "14", "-preset", "superfast"],
        "webm" => &["-crf", "20", "-b:v", "0", "-cpu-used", "5"],
        "ogv" => &["-q:v", "9"],
        _ => &["-q:v", "2"],
    }
}

/// A running ffmpeg. Dropping it ends it.
pub struct Process {
    child: Child,
    complaints: Option<JoinHandle<String>>,
    /// The user's file that it works on.
    subject: PathBuf,
}

impl Process {
    fn spawn(command: &mut Command, subject: &Path, stdin: Stdio, stdout: Stdio) -> Result<Self> {
        command.stdin(stdin).stdout(stdout).stderr(Stdio::piped());
        let spawned = command.spawn();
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
        let complaints = child.stderr.take().map(|mut stderr| {
            std::thread::spawn(move || {
                let mut text = Vec::new();
                let _ = (&mut stderr).take(COMPLAINT_BYTES).read_to_end(&mut text);
                let _ = io::copy(&mut stderr, &mut io::sink());
                String::from_utf8_lossy(&text).into_owned()
            })
        });
        Ok(Self {
            child,
            complaints,
            subject: subject.into(),
        })
    }

    /// Starts a command that writes `subject` from its standard input.
    pub fn writer(command: &mut Command, subject: &Path) -> Result<Self> {
        Self::spawn(command, subject, Stdio::piped(), Stdio::null())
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
        let text = self.complaints.take().and_then(|thread| thread.join().ok());
        let text = text.unwrap_or_default();
        let first = text.lines().map(tidy).find(|line| !line.is_empty());
        let complaint = first.map(|line| format!("ffmpeg says \"{line}\""));
        match complaint {
            _ if status.success() => Ok(complaint),
            Some(complaint) => Err(io::Error::other(complaint)),
            None => Err(io::Error::other(format!("ffmpeg stopped ({status})"))),
        }
    }
}

/// A line of ffmpeg's without the addresses and file names that it adds.
fn tidy(line: &str) -> &str {
    let line = line
        .strip_prefix('[')
        .and_then(|rest| rest.split_once("] "))
        .map_or(line, |(_, rest)| rest);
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

struct Reader(Process, Log);

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(process, log) = self;
        let stdout = process.child.stdout.as_mut();
        let count = stdout.map_or(Ok(0), |stdout| stdout.read(buffer))?;
        if count == 0
            && !buffer.is_empty()
            && let Some(complaint) = process.wait()?
        {
            log.warn(format!(
                "{} is damaged: {complaint}",
                process.subject.display()
            ));
        }
        Ok(count)
    }
}

/// The standard output of a command that reads `subject`. Its failure is a failed read.
pub fn read(command: &mut Command, subject: &Path, log: &Log) -> Result<Input> {
    let process = Process::spawn(command, subject, Stdio::null(), Stdio::piped())?;
    Ok(Input::from_reader(subject, Reader(process, log.clone())))
}

/// The same, with its standard input, which another thread must feed.
pub fn filter(command: &mut Command, subject: &Path, log: &Log) -> Result<(ChildStdin, Input)> {
    let mut process = Process::spawn(command, subject, Stdio::piped(), Stdio::piped())?;
    let stdin = process.child.stdin.take();
    let stdin = stdin.ok_or_else(|| Error::Tool("ffmpeg has no standard input".into()))?;
    Ok((
        stdin,
        Input::from_reader(subject, Reader(process, log.clone())),
    ))
}

/// What ffprobe says of a file.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Probe {
    streams: Vec<Stream>,
    format: Container,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Container {
    duration: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Stream {
    pub index: usize,
    pub width: u64,
    pub height: u64,
    pub color_space: String,
    codec_type: String,
    start_time: String,
    duration: String,
    disposition: Disposition,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Disposition {
    attached_pic: u8,
}

impl Stream {
    /// Whether it is known to be shorter than an NTSC frame.
    pub fn is_still(&self) -> bool {
        self.duration
            .parse()
            .is_ok_and(|seconds: f64| seconds < 1.0 / 30.0)
    }

    /// In seconds, on the file's own clock.
    pub fn start(&self) -> f64 {
        self.start_time.parse().unwrap_or(0.0)
    }
}

impl Probe {
    pub fn of(path: &Path) -> Result<Self> {
        // These give better messages than ffprobe's.
        let mut file = Input::open(path)?;
        if file.size().is_none() {
            return Err(Error::Usage(format!(
                "{} is not a plain file: a pipe must carry y4m, WAV or one of the raw formats",
                file.name().display()
            )));
        }
        file.refuse_empty()?;
        let entries = "format=duration:stream=index,codec_type,width,height,color_space,start_time,duration:stream_disposition=attached_pic";
        let mut command = Command::new("ffprobe");
        add_input(
            command.args(["-v", "error", "-of", "json", "-show_entries", entries]),
            path,
        );
        let json = read(&mut command, path, &Log::default())?.bytes(1 << 24)?;
        serde_json::from_slice(&json).map_err(|error| {
            Error::Tool(format!(
                "ffprobe's answer for {} makes no sense: {error}",
                path.display()
            ))
        })
    }

    /// The first moving picture. Cover art does not count.
    pub fn video(&self) -> Option<&Stream> {
        self.streams
            .iter()
            .find(|stream| stream.codec_type == "video" && stream.disposition.attached_pic == 0)
    }

    pub fn sound(&self) -> Option<&Stream> {
        self.streams
            .iter()
            .find(|stream| stream.codec_type == "audio")
    }

    pub fn seconds(&self) -> Option<f64> {
        self.format.duration.parse().ok()
    }
}
