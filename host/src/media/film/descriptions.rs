//! What ffmpeg's `showinfo` and `ashowinfo` filters say of each frame that passes them.

use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::files::{Input, ffmpeg};
use crate::{Error, Log, Result};

/// A frame is described before it is written, so this only keeps a strange ffmpeg from hanging us.
const PATIENCE: Duration = Duration::from_secs(60);

/// Words of the form `key:value`.
pub struct Description(String);

impl Description {
    pub fn get(&self, key: &str) -> &str {
        let rest = self.0.split_once(&format!(" {key}:"));
        let value = rest.and_then(|(_, rest)| rest.split_whitespace().next());
        value.unwrap_or_default()
    }

    /// In seconds, if the filter before set the time base to `AVTB`.
    pub fn stamp(&self) -> Option<f64> {
        Some(self.get("pts").parse::<i64>().ok()? as f64 / 1e6)
    }
}

pub struct Descriptions(Receiver<Description>);

impl Descriptions {
    /// Starts a verbose `command` that reads the file `name`, and gives its standard output too.
    pub fn start(command: &mut Command, name: &Path, log: &Log) -> Result<(Self, Input)> {
        let (sender, receiver) = channel();
        let (mut frame, warnings, file) = (String::new(), log.clone(), name.to_owned());
        let listener = move |line: &str| {
            // Other threads' messages can break into a line, so its start is not to be trusted.
            if line.contains(" pts_time:") && line.contains(" fmt:") {
                frame = line.into();
            } else if line.contains("color_") && !frame.is_empty() {
                frame += line;
            } else if line.contains("[warning] New audio stream")
                || line.contains("[warning] New video stream")
            {
                let text = "a track that starts far into it is left out";
                warnings.warn(format!("{}: {text}", file.display()));
            }
            if frame.contains(" nb_samples:") || frame.contains(" color_trc:") {
                let _ = sender.send(Description(std::mem::take(&mut frame)));
            }
        };
        let output = ffmpeg::read_verbose(command, name, log, Box::new(listener))?;
        Ok((Self(receiver), output))
    }

    /// Ask only when some of the frame has arrived.
    pub fn next(&self) -> Result<Description> {
        let unsaid =
            |_| Error::Tool("this ffmpeg does not describe its frames as 5.1 to 9 do".into());
        self.0.recv_timeout(PATIENCE).map_err(unsaid)
    }
}
