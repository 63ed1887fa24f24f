//! The files of a recorded connection, and the mode that they say they have.

use std::collections::VecDeque;
use std::path::PathBuf;

use videotrunk_model::system::h221::Arrivals;
use videotrunk_types::h221::{BLOCK_OCTETS, Listening};

use super::message::Message;
use super::mode::Mode;
use super::port::{Port, Unit};
use super::settings::second_file;
use super::{Lines, engine};
use crate::files::Input;
use crate::job::Engine;
use crate::line::{LineFile, LineReader};
use crate::system::Job;
use crate::{Error, Log, Result};

/// The mode is sought in this many sub-multiframes: over 5 s at the highest rate.
const MOST_BLOCKS: usize = 1600;
/// More than this many steps of difference in length is more than any skew.
const MOST_STEPS_SHORT: u64 = 70;

pub struct Capture {
    pub mode: Mode,
    /// Each file, and what has been read of it ahead.
    files: Vec<(LineReader, VecDeque<u8>)>,
    steps_short: u64,
}

impl Capture {
    pub fn open(job: &Job, line: LineFile, log: &Log) -> Result<Self> {
        let mut first = LineReader::open(line)?;
        let ahead = first.read(8 * MOST_BLOCKS * BLOCK_OCTETS)?.into_bytes();
        let settings = &job.h221;
        let input = first.input();
        let mode = match announced_mode(job, &ahead)? {
            Some(mode) if settings.connection.is_none() && settings.sound.is_none() => mode,
            Some(mode) => {
                let asked = settings.mode(None)?;
                if (asked.connection, asked.sound) != (mode.connection, mode.sound) {
                    log.warn(input.remark(format!("it says that it is {mode}, and is read so")));
                }
                mode
            }
            None => {
                let mode = settings.mode(None)?;
                let text = format!("it does not give its mode, so it is read as {mode}");
                log.note(input.remark(text));
                mode
            }
        };
        let mut files = vec![(first, ahead.into())];
        if mode.lines()[1] > 0 {
            let path = second_file(&job.input, settings.second_line.as_deref())?;
            let second = LineReader::new(Input::open(&path)?, line.format);
            files.push((second, VecDeque::new()));
        } else if settings.second_line.is_some() {
            return Err(Error::input(
                &job.input,
                "it is a connection's only line, so --second-line has no use",
            ));
        }
        Ok(Self {
            mode,
            files,
            steps_short: 0,
        })
    }

    /// The second line's file, if there is one.
    pub fn second(&self) -> Option<PathBuf> {
        self.files.get(1).map(|file| file.0.input().name().into())
    }

    /// A step of each line, until all have ended.
    pub fn step(&mut self, log: &Log) -> Result<Option<Lines>> {
        let mut lines = [Vec::new(), Vec::new()];
        for (port, (reader, ahead)) in self.files.iter_mut().enumerate() {
            let count = BLOCK_OCTETS * self.mode.lines()[port] as usize;
            let short = count.saturating_sub(ahead.len());
            ahead.extend(reader.read(8 * short)?.into_bytes());
            lines[port].extend(ahead.drain(..count.min(ahead.len())));
        }
        if lines.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        if let Some(port) = (0..self.files.len()).find(|&port| lines[port].is_empty()) {
            self.steps_short += 1;
            if self.steps_short > MOST_STEPS_SHORT {
                let input = self.files[port].0.input();
                log.warn(input.remark("it ends before the other line"));
                // As the network gives for a call that has cleared.
                lines[port] = vec![0xFF; BLOCK_OCTETS * self.mode.lines()[port] as usize];
            }
        }
        Ok(Some(lines))
    }
}

fn announced_mode(job: &Job, octets: &[u8]) -> Result<Option<Mode>> {
    let mut receiver = engine::receiver(Engine::open(&job.engine)?)?;
    let mut port = Port::default();
    let mut read = |block: &[u8]| {
        let mut arrivals = Arrivals::default();
        receiver.push_octets([block, &[]], Listening::default(), &mut arrivals);
        let [events, _] = arrivals.channels;
        events
            .into_iter()
            .find_map(|event| match port.take(event, 8) {
                Some(Unit::Message(Message::Select(selection))) => Some(selection.mode),
                _ => None,
            })
    };
    Ok(octets.chunks(BLOCK_OCTETS).find_map(&mut read))
}
