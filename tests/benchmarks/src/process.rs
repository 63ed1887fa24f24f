//! Runs programs, and reads what they take.

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

/// The release build of the program.
pub fn videotrunk() -> PathBuf {
    crate::checkout("target/release/videotrunk")
}

/// `program` in `folder`, with arguments that have no spaces in them.
pub fn command(folder: &Path, program: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command
        .current_dir(folder)
        .args(arguments.split_whitespace())
        .stdin(Stdio::null());
    command
}

/// Gives what the command printed, if it succeeds.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(
        output.status.success(),
        "{command:?} ended with {}:\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

/// The user and system time of a command, whose output is thrown away.
pub fn command_seconds(command: &mut Command) -> Result<f64> {
    let start = seconds(UsageWho::RUSAGE_CHILDREN)?;
    run(command.stdout(Stdio::null()))?;
    Ok(seconds(UsageWho::RUSAGE_CHILDREN)? - start)
}

/// What a process has taken.
#[derive(Clone, Copy)]
pub struct Usage {
    /// Of the processor, user and system.
    pub seconds: f64,
    /// The most memory that it has held.
    pub megabytes: f64,
}

/// With this as its first argument, the benchmark only runs the rest, and prints their [`Usage`].
pub const WATCH: &str = "--watch";

/// The system gives the peak memory of all children together, so each gets a parent of its own.
pub fn usage(folder: &Path, program: &Path, arguments: &str) -> Result<Usage> {
    let mut parent = command(folder, std::env::current_exe()?, WATCH);
    let text = run(parent.arg(program).args(arguments.split_whitespace()))?;
    let (seconds, megabytes) = text.trim().split_once(' ').context("no usage")?;
    Ok(Usage {
        seconds: seconds.parse()?,
        megabytes: megabytes.parse()?,
    })
}

pub fn watch(program: &str, arguments: &[String]) -> Result<()> {
    let seconds = command_seconds(Command::new(program).args(arguments))?;
    let kilobytes = getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss();
    println!("{seconds} {}", kilobytes as f64 / 1024.0);
    Ok(())
}

/// A process that is stopped when this goes.
pub struct Running(Child);

impl Running {
    pub fn start(folder: &Path, program: &Path, arguments: &str) -> Result<Self> {
        let mut command = command(folder, program, arguments);
        Ok(Self(command.stdout(Stdio::piped()).spawn()?))
    }

    pub fn output(&mut self) -> Result<impl BufRead + use<>> {
        Ok(BufReader::new(self.0.stdout.take().context("no output")?))
    }

    /// What it has taken so far.
    pub fn usage(&self) -> Result<Usage> {
        let read = |name| std::fs::read_to_string(format!("/proc/{}/{name}", self.0.id()));
        let (status, stat) = (read("status")?, read("stat")?);
        let peak = status
            .split("VmHWM:")
            .nth(1)
            .and_then(|rest| rest.split_whitespace().next());
        let ticks = stat.split(' ').skip(13).take(2).map(str::parse::<f64>);
        Ok(Usage {
            seconds: ticks.sum::<Result<f64, _>>()? / 100.0,
            megabytes: peak.context("no peak")?.parse::<f64>()? / 1024.0,
        })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and(self.0.wait());
    }
}

/// The user and system time of work in this process.
pub fn own_seconds(work: impl FnOnce()) -> Result<f64> {
    let start = seconds(UsageWho::RUSAGE_SELF)?;
    work();
    Ok(seconds(UsageWho::RUSAGE_SELF)? - start)
}

fn seconds(who: UsageWho) -> Result<f64> {
    let usage = getrusage(who)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

/// The least time of each of two rivals, which take turns so that both meet the same noise.
pub fn best_of(
    rounds: usize,
    mut ours: impl FnMut() -> Result<f64>,
    mut theirs: impl FnMut() -> Result<f64>,
) -> Result<(f64, f64)> {
    (0..rounds).try_fold((f64::MAX, f64::MAX), |best, _| {
        Ok((best.0.min(ours()?), best.1.min(theirs()?)))
    })
}
