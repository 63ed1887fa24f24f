//! Reads a live stream's input, a little ahead of the line.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::Instant;

use videotrunk_network::words;
use videotrunk_types::ds3_video::SoundSample;
use videotrunk_types::ntsc::Frame;

use crate::line::{Format, LineChunk, LineFile, LineReader};
use crate::media::sound::SOUND_RATE;
use crate::media::{Fit, Source};
use crate::{Log, Result};

/// A frame's time, to the nearest whole word of either kind of line.
const PIECE_PERIODS: usize = 1_492_680;
/// After a line's last word, to flush the board's line code.
const FLUSH_BYTES: usize = 6;

/// A still or a short clip is repeated from memory, as opening it takes longer than playing it.
const MOST_KEPT_FRAMES: u64 = 60;

#[derive(Clone)]
pub struct Shot {
    pub frame: Box<Frame>,
    pub sound: Vec<SoundSample>,
    /// Its subcarrier is the reverse of what its place in the input would give.
    pub is_turned: bool,
}

/// A frame's time of the input.
pub enum Piece {
    Video(Shot),
    Line(Vec<u32>),
}

pub struct Feed {
    /// Each with when it was read. The sender goes when the input ends.
    pub pieces: Receiver<Result<(Piece, Instant)>>,
    /// Whether frames are wanted turned, as an odd number have been dropped or repeated.
    pub turn: Arc<AtomicBool>,
}

struct Reader {
    source: Source,
    log: Log,
    pieces: SyncSender<Result<(Piece, Instant)>>,
    turn: Arc<AtomicBool>,
    count: u64,
    /// Every frame so far, while they are few and are to be repeated.
    kept: Option<Vec<Shot>>,
}

impl Feed {
    /// `line` is the format of an input that is a line. The thread is not joined, as it may be
    /// waiting on a pipe; it ends at its next piece.
    pub fn start(source: Source, line: Option<Format>, repeat: bool, log: &Log) -> Self {
        let ((sender, pieces), turn) = (sync_channel(1), Arc::<AtomicBool>::default());
        let mut reader = Reader {
            source,
            log: log.clone(),
            pieces: sender,
            turn: turn.clone(),
            count: 0,
            kept: repeat.then(Vec::new),
        };
        thread::spawn(move || {
            let mut unsent = Vec::new();
            loop {
                let pass = match line {
                    Some(format) => reader.read_line(format, &mut unsent, repeat),
                    None => reader.read_video(),
                };
                match pass {
                    Ok(true) if repeat => reader.log = reader.log.warnings_only(),
                    Ok(_) => break,
                    Err(error) => break drop(reader.pieces.send(Err(error))),
                }
            }
        });
        Self { pieces, turn }
    }
}

impl Reader {
    /// Says whether more is wanted.
    fn give(&mut self, piece: Piece) -> bool {
        self.count += 1;
        self.pieces.send(Ok((piece, Instant::now()))).is_ok()
            && Some(self.count) != self.source.most_frames
    }

    /// Reads the input once, and says whether more is wanted.
    fn read_video(&mut self) -> Result<bool> {
        // An even number, so that the subcarrier goes on.
        if let Some(kept) = self
            .kept
            .take_if(|kept| !kept.is_empty() && kept.len() % 2 == 0)
        {
            return Ok(kept
                .into_iter()
                .cycle()
                .all(|shot| self.give(Piece::Video(shot))));
        }
        let mut programme = self
            .source
            .programme(Fit::Letterbox, SOUND_RATE, &self.log)?;
        let mut is_turned = self.count % 2 == 1;
        loop {
            if is_turned != self.turn.load(Ordering::Relaxed) {
                is_turned ^= programme.video.turn_subcarrier();
            }
            let Some((frame, sound)) = programme.next(1.0)? else {
                return programme.finish().map(|()| true);
            };
            let shot = Shot {
                frame,
                sound,
                is_turned,
            };
            self.kept.take_if(|_| self.count >= MOST_KEPT_FRAMES);
            self.kept
                .iter_mut()
                .for_each(|kept| kept.push(shot.clone()));
            if !self.give(Piece::Video(shot)) {
                return Ok(false);
            }
        }
    }

    /// The same for a line. `unsent` holds the bytes that do not yet fill a word.
    fn read_line(&mut self, format: Format, unsent: &mut Vec<u8>, repeat: bool) -> Result<bool> {
        let mut reader = LineReader::open(LineFile {
            path: &self.source.path,
            format,
        })?;
        loop {
            let chunk = reader.read(PIECE_PERIODS)?;
            let is_last = chunk.periods() < PIECE_PERIODS as u64;
            match chunk {
                LineChunk::Bits(bytes) => unsent.extend(bytes),
                LineChunk::Symbols(mut symbols) => {
                    symbols.resize(symbols.len().next_multiple_of(4), 0);
                    unsent.extend(symbols.as_chunks().0.iter().map(words::rails));
                }
            }
            if is_last && !repeat {
                unsent.resize(unsent.len() + FLUSH_BYTES, 0);
            }
            let is_wanted = self.give(Piece::Line(words::of_line(unsent)));
            if is_last || !is_wanted {
                return Ok(is_wanted);
            }
        }
    }
}
