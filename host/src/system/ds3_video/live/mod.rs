//! Live streams: a board stays on its line, whose clock sets the pace.

mod feed;
mod follow;
mod monitor;
mod receive;
mod send;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub use receive::receive;
pub use send::send;

use videotrunk_registers::datagram::mode;
use videotrunk_types::ds3::BIT_RATE;

use crate::board::{Board, is_udp};
use crate::job::{Engine, EngineChoice, Session, Work};
use crate::line::{Format, LineFile, LineKind};
use crate::system::Job;
use crate::{Error, Log, Result};

/// The wait between two looks at a stream, which its own thread keeps going meanwhile.
const NAP: Duration = Duration::from_millis(4);
const REMEDY: &str = "`videotrunk loop`, `encode` and `decode` work at any speed";

/// What a live stream has that other jobs do not. Clones share [`Self::stop`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Live {
    /// Send the input again each time that it ends.
    pub repeat: bool,
    stopped: Arc<AtomicBool>,
}

impl Live {
    /// Ends the stream from any thread, with its files whole. Says whether it was running until now.
    pub fn stop(&self) -> bool {
        !self.stopped.swap(true, Ordering::Relaxed)
    }

    fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }
}

/// Starts a job whose engine is a board with Ethernet.
fn start(job: &Job, work: Work, log: &Log) -> Result<(Session, Board)> {
    let wrong_engine = || Error::Usage("a live stream needs a board: give --port udp:HOST".into());
    match &job.engine {
        EngineChoice::Board(port) if is_udp(port) => job.check(&job.ds3)?,
        EngineChoice::Board(port) => {
            return Err(Error::Engine(format!(
                "the link at {port} is too slow for a live stream, which needs gigabit Ethernet \
                 and --port udp:HOST; {REMEDY}"
            )));
        }
        _ => return Err(wrong_engine()),
    }
    let mut session = job.start(&job.ds3, work, BIT_RATE, log)?;
    let Engine::Board(board) = session.sending_engine()? else {
        return Err(wrong_engine());
    };
    if board.is_stand_in() {
        log.note(
            "this board is a stand-in: a model of the codec, with its line looped back".into(),
        );
    }
    Ok((session, board))
}

/// The line file that `path` is, if its format's `name` is a DS3's.
fn line_file<'a>(path: &'a Path, name: &str) -> Option<LineFile<'a>> {
    Format::find(Format::DS3, name).map(|format| LineFile { path, format })
}

/// The mode of a stream of this line, or else of video and sound.
fn mode_of(line: Option<LineFile>) -> u8 {
    match line.map(|line| line.format.kind()) {
        None => mode::MEDIA,
        Some(LineKind::Bits) => mode::LINE_BITS,
        Some(LineKind::Symbols) => mode::LINE_RAILS,
    }
}
