//! Progress and messages on standard error, and results on standard output.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;

use crate::error::STANDARD_OUTPUT;
use crate::system::{Job, Summary};
use crate::{Error, Log, Observer, Result};

#[derive(Clone)]
pub struct Terminal {
    pub json: bool,
    quiet: bool,
    bar: ProgressBar,
}

pub fn print(bytes: &[u8]) -> Result<()> {
    io::stdout()
        .write_all(bytes)
        .and_then(|()| io::stdout().flush())
        .map_err(Error::writing(Path::new(STANDARD_OUTPUT)))
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template)
        .expect("the template is valid")
        .progress_chars("=> ")
}

impl Terminal {
    pub fn new(json: bool, quiet: bool) -> Self {
        let target = if quiet {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr()
        };
        let bar = ProgressBar::with_draw_target(None, target)
            .with_style(style("{spinner} frame {pos}, {elapsed}"));
        Self { json, quiet, bar }
    }

    pub fn log(&self) -> Log {
        Log::new(Arc::new(self.clone()))
    }

    /// Prints a command's result, as JSON or as text.
    pub fn report(&self, result: &(impl Serialize + Display)) -> Result<()> {
        self.bar.finish_and_clear();
        let text = match self.json {
            true => {
                serde_json::to_string(result).expect("a result has only strings for keys") + "\n"
            }
            false => result.to_string(),
        };
        print(text.as_bytes())
    }

    /// The same for a check. Whether it `passed` holds even if nobody reads the result.
    pub fn report_check(&self, result: &(impl Serialize + Display), passed: bool) -> Result<bool> {
        match self.report(result) {
            Err(error) if !error.is_closed_pipe() => Err(error),
            _ => Ok(passed),
        }
    }

    /// The same for a job whose real result is its files. The text stays off standard output if
    /// one of those is `piped`.
    pub fn summarise(&self, summary: &(impl Serialize + Display), piped: bool) -> Result<()> {
        self.bar.finish_and_clear();
        match (self.json, self.quiet, piped) {
            (false, true, _) => {}
            (false, false, true) => self.say(summary.to_string().trim_end()),
            _ => self.report(summary)?,
        }
        Ok(())
    }

    /// Runs a job, and shows its summary.
    pub fn run(&self, job: &Job, work: &dyn Fn(&Log) -> Result<Summary>) -> Result<()> {
        let piped = job.is_piped();
        if piped && self.json {
            return Err(Error::Usage(
                "--json needs standard output, so no output can be a pipe".into(),
            ));
        }
        match work(&self.log()) {
            Err(error) if error.is_closed_pipe() && job.outputs().len() > 1 => Err(Error::Tool(
                "standard output was closed before the end, so the job's files were not written"
                    .into(),
            )),
            summary => self.summarise(&summary?, piped),
        }
    }

    pub fn fail(&self, error: &Error) {
        self.bar.finish_and_clear();
        self.say(&format!("error: {error}"));
    }

    fn say(&self, text: &str) {
        // With standard error closed there is nobody left to tell.
        let _ = self.bar.suspend(|| writeln!(io::stderr(), "{text}"));
    }
}

impl Observer for Terminal {
    fn progress(&self, frames: u64, total: Option<u64>) {
        if let Some(total) = total {
            if self.bar.length().is_none() {
                self.bar
                    .set_style(style("[{bar:40}] frame {pos} of {len}, {eta} left"));
            }
            self.bar.set_length(total.max(frames));
        }
        self.bar.set_position(frames);
    }

    fn status(&self, text: &str) {
        if self.bar.is_hidden() && !self.quiet {
            self.say(text);
        }
        self.bar.set_style(style("{msg}"));
        self.bar.set_message(text.to_owned());
    }

    fn note(&self, text: &str) {
        if !self.quiet {
            self.say(&format!("note: {text}"));
        }
    }

    fn warning(&self, text: &str) {
        self.say(&format!("warning: {text}"));
    }
}
