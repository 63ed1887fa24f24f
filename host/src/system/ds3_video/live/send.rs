//! Plays a video, or a line, onto a board's line.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::sync::mpsc::TryRecvError;
use std::thread::sleep;

use videotrunk_network::{Direction, words};
use videotrunk_registers::register;

use super::feed::{Feed, Piece, Shot};
use super::follow::SourceClock;
use super::monitor::{Monitor, Progress, word_rate};
use super::{Live, NAP, line_file, mode_of, start};
use crate::board::{Board, Stream};
use crate::job::{Summary, Work};
use crate::media::ntsc;
use crate::media::picture::FRAME_RATE;
use crate::media::sound::samples_in;
use crate::system::Job;
use crate::{Error, Log, Result};

/// The frames that are read before any is sent. They fill the board's ring.
const FIRST_FRAMES: usize = 4;
/// The most that wait here. A source on its own clock loses one when it has the fewer.
const MOST_QUEUED: usize = 24;
const MOST_AHEAD: usize = 5;
/// The last frame is sent again when the line has fewer than this in hand, but only so many times in
/// a row. After that the board sends black.
const FEWEST_IN_HAND: f64 = 2.0;
const MOST_REPEATS: u32 = 3;
/// Time for the coder to leave a camera's raster for its own.
const RELOCKING_FRAMES: u64 = 4;

/// The input's pieces, in the order and number that the line needs.
struct Queue {
    feed: Feed,
    pieces: VecDeque<Piece>,
    /// Set once the input has ended, well or not.
    end: Option<Result<()>>,
    /// For an input that is no plain file.
    clock: Option<SourceClock>,
    last: Option<Shot>,
    repeats_in_a_row: u32,
    dropped: u64,
    repeated: u64,
    /// What has been given.
    frames: u64,
    samples: u64,
}

impl Queue {
    fn fill(&mut self) {
        while self.end.is_none() && self.pieces.len() < MOST_QUEUED {
            match self.feed.pieces.try_recv() {
                Ok(Ok((piece, time))) => {
                    self.pieces.push_back(piece);
                    let is_full = self.pieces.len() == MOST_QUEUED;
                    self.clock
                        .iter_mut()
                        .for_each(|clock| clock.see(time, is_full));
                }
                Ok(Err(error)) => self.end = Some(Err(error)),
                Err(TryRecvError::Disconnected) => self.end = Some(Ok(())),
                Err(TryRecvError::Empty) => break,
            }
        }
    }

    /// The words to send next, if there are any. The line has `in_hand` frames without them.
    fn next(&mut self, in_hand: f64) -> Option<Vec<u32>> {
        let may_drop = self.clock.as_ref().is_some_and(SourceClock::keeps_own_time);
        while may_drop && self.pieces.len() > MOST_AHEAD {
            self.pieces.pop_front();
            self.dropped += 1;
        }
        let shot = match self.pieces.pop_front() {
            Some(Piece::Line(words)) => return Some(words),
            Some(Piece::Video(shot)) => {
                self.repeats_in_a_row = 0;
                self.last.insert(shot)
            }
            None if self.end.is_none()
                && in_hand < FEWEST_IN_HAND
                && self.repeats_in_a_row < MOST_REPEATS =>
            {
                let shot = self.last.as_mut()?;
                (self.repeated, self.repeats_in_a_row) =
                    (self.repeated + 1, self.repeats_in_a_row + 1);
                shot.sound.fill([0; 4]);
                shot
            }
            None => return None,
        };
        // A frame has no whole number of samples, so repeats would slowly change the sound's rate.
        self.frames += 1;
        let due = (samples_in(self.frames) - self.samples) as usize;
        let last = shot.sound.last().copied().unwrap_or_default();
        shot.sound
            .resize(shot.sound.len().clamp(due - 1, due + 1), last);
        self.samples += shot.sound.len() as u64;
        // The subcarrier must reverse from each frame to the next, or the codec spoils a field's colour.
        let turn = (self.dropped + self.repeated) % 2 == 1;
        self.feed.turn.store(turn, Ordering::Relaxed);
        let turned = (shot.is_turned != turn).then(|| ntsc::following_still(&shot.frame));
        Some(words::of_frame(
            turned.as_ref().unwrap_or(&shot.frame),
            &shot.sound,
        ))
    }
}

/// Refuses a board that is set to send something else.
fn check_settings(board: &Board) -> Result<()> {
    let sends_back = board.read(register::loopback)? >= register::loopback.code("line") as u32;
    let remedy = match (board.read(register::payload)?, sends_back) {
        (0, false) => return Ok(()),
        (0, true) => "loopback=none",
        _ => "payload=codec",
    };
    Err(Error::Engine(format!(
        "the board is set to send something else on its line: `videotrunk board set {remedy}` changes that"
    )))
}

/// Sends the job's input, which is a video or a line, through the board that is its engine. It ends
/// once the line has carried it all.
pub fn send(job: &Job, live: &Live, log: &Log) -> Result<Summary> {
    let is_file =
        |path: &std::path::Path| !crate::files::is_pipe(path) && (path.is_file() || !path.exists());
    let line = line_file(&job.input, &job.source().format_name()?);
    if live.repeat && !job.inputs().into_iter().all(is_file) {
        return Err(Error::Usage(
            "--repeat needs files, as a pipe can be read only once".into(),
        ));
    } else if line.is_some() && job.audio.is_some() {
        return Err(Error::Usage(
            "a line has its own sound, so it takes no --audio".into(),
        ));
    }
    let (mut session, board) = start(job, Work::Encode, log)?;
    check_settings(&board)?;
    let mut queue = Queue {
        feed: Feed::start(job.source(), line.map(|line| line.format), live.repeat, log),
        pieces: VecDeque::new(),
        end: None,
        clock: (line.is_none() && !is_file(&job.input)).then(SourceClock::default),
        last: None,
        repeats_in_a_row: 0,
        dropped: 0,
        repeated: 0,
        frames: 0,
        samples: 0,
    };
    while queue.pieces.len() < FIRST_FRAMES && queue.end.is_none() && !live.is_stopped() {
        sleep(NAP);
        queue.fill();
    }
    if queue.pieces.is_empty() {
        queue.end.take().transpose()?;
    }

    let mode = mode_of(line);
    let stream = Stream::open(&board, Direction::Send, mode)?;
    let mut monitor = Monitor::new(&board, mode, log)?;
    let lead_in = match line.is_none() && board.read(register::video_source)? != 0 {
        true => RELOCKING_FRAMES,
        false => 0,
    };
    let mut pushed = 0;
    let mut push = |words: Vec<u32>| {
        pushed += words.len() as u64;
        stream.with(|window| window.push(&words)).map(|()| pushed)
    };
    let mut total = 0;
    for number in 0..lead_in {
        total = push(words::of_frame(&ntsc::blank_frame(number), &[[0; 4]; 1068]))?;
    }

    let frame_words = word_rate(mode) / FRAME_RATE;
    let (mut progress, mut before_rest) = (Progress::default(), None);
    loop {
        let (backlog, level, starved) = stream.with(|window| {
            (
                window.backlog() as u64,
                window.input_level(),
                window.starved_frames(),
            )
        })?;
        let in_hand = backlog + u64::from(level);
        let played = (total - in_hand).min(before_rest.unwrap_or(total));
        progress.frames = ((played as f64 / frame_words).round() as u64).saturating_sub(lead_in);
        (progress.lost_frames, progress.words_moved, progress.level) =
            (starved.into(), total - backlog, level);
        if live.is_stopped() || (before_rest.is_some() && in_hand == 0) {
            break;
        }
        monitor.host_was_late |= backlog == 0;
        monitor.watch(progress)?;
        queue.fill();
        let wants_more = (backlog as f64) < frame_words;
        if let Some(words) = wants_more
            .then(|| queue.next(in_hand as f64 / frame_words))
            .flatten()
        {
            total = push(words)?;
        } else if queue.pieces.is_empty() && queue.end.is_some() && before_rest.is_none() {
            before_rest = Some(total);
            total = push(words::rest())?;
        } else {
            sleep(NAP);
        }
    }
    drop(stream);
    queue.end.transpose()?;

    let summary = &mut session.summary;
    monitor.finish(progress, summary);
    summary.counts.extend([
        ("dropped_frames", queue.dropped),
        ("repeated_frames", queue.repeated),
    ]);
    for (count, what) in [
        (
            progress.lost_frames,
            "frames of the line were black, in whole or in part, as the input came too late",
        ),
        (
            queue.repeated,
            "frames were repeated, as the input fell behind the line",
        ),
        (
            queue.dropped,
            "frames were dropped, as the input's clock is faster than the line's",
        ),
    ] {
        if count > 0 {
            log.warn(format!("{count} {what}"));
        }
    }
    session.finish()
}
