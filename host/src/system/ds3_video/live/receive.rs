//! Records the video on a board's line, or the line itself.

use std::thread::sleep;

use videotrunk_network::Direction;
use videotrunk_network::words::{self, Contents, Cutter};
use videotrunk_registers::datagram::{LINE_BLOCK_WORDS, RING_WORDS};
use videotrunk_types::ds3_video::{Decoded, SoundSample};

use super::monitor::{Monitor, Progress, word_rate};
use super::{Live, NAP, line_file, mode_of, start};
use crate::board::Stream;
use crate::job::{Summary, Work};
use crate::line::{LineChunk, LineKind, LineWriter};
use crate::media::Recorder;
use crate::media::picture::{FRAME_RATE, Look};
use crate::media::sound::samples_in;
use crate::system::Job;
use crate::{Error, Log, Result};

/// The far end's sound has a clock of its own. It may run this many samples ahead of its picture.
const MOST_SAMPLES_AHEAD: usize = 8;

enum Sink {
    Video {
        recorder: Box<Recorder>,
        /// What is left over from the last frame.
        sound: Vec<SoundSample>,
    },
    Line(LineWriter, LineKind),
}

impl Sink {
    /// Writes the piece with this number.
    fn write(&mut self, piece: Contents, number: u64) -> Result<()> {
        match self {
            Self::Line(writer, LineKind::Bits) => writer.write(LineChunk::Bits(piece.line)),
            Self::Line(writer, LineKind::Symbols) => writer.write(LineChunk::Symbols(
                piece.line.into_iter().flat_map(words::symbols).collect(),
            )),
            Self::Video { recorder, sound } => {
                let share = (samples_in(number + 1) - samples_in(number)) as usize;
                sound.extend(piece.sound.iter().map(|&(set, _)| set));
                let last = sound.last().copied().unwrap_or_default();
                sound.resize(sound.len().clamp(share, share + MOST_SAMPLES_AHEAD), last);
                recorder.write(&Decoded {
                    frames: vec![piece.frame()],
                    sound: sound.drain(..share).collect(),
                })
            }
        }
    }

    fn finish(self, log: &Log) -> Result<()> {
        match self {
            Self::Video { recorder, .. } => recorder.finish(log),
            Self::Line(writer, _) => writer.finish(),
        }
    }
}

/// Records to the job's output, which is a video or a line, from the board that is its engine.
///
/// It ends after the job's `frames`, or when it is stopped. If the board is lost, what has come is
/// kept as a whole file, and the error says so.
pub fn receive(job: &Job, live: &Live, log: &Log) -> Result<Summary> {
    let line = line_file(&job.output, &job.destination().format_name()?);
    if line.is_some() && job.audio_out.is_some() {
        return Err(Error::Usage(
            "a line keeps its own sound, so it takes no --audio-out".into(),
        ));
    }
    let (mut session, board) = start(job, Work::Decode, log)?;
    let mut sink = match line {
        Some(line) => Sink::Line(
            LineWriter::create(line, &mut session.outputs)?,
            line.format.kind(),
        ),
        None => Sink::Video {
            recorder: Box::new(Recorder::create(
                &session.destination,
                Look::default(),
                &mut session.outputs,
            )?),
            sound: Vec::new(),
        },
    };
    let mode = mode_of(line);
    let stream = Stream::open(&board, Direction::Receive, mode)?;
    let mut monitor = Monitor::new(&board, mode, log)?;

    let frames_a_piece = line.map_or(1.0, |_| {
        f64::from(LINE_BLOCK_WORDS) / word_rate(mode) * FRAME_RATE
    });
    let (mut cutter, mut pieces, mut progress) = (Cutter::default(), 0, Progress::default());
    let has_enough = |progress: &Progress| Some(progress.frames) == job.frames;
    let mut outcome = Ok(());
    while outcome.is_ok() && !has_enough(&progress) && !live.is_stopped() {
        let state = stream.with(|window| (window.output_level(), window.is_blocked()));
        let words = stream.take_output();
        // A piece at a time, so that no loss is counted from after the last.
        for words in words.chunks(LINE_BLOCK_WORDS as usize) {
            for piece in cutter.push(words) {
                sink.write(piece, pieces)?;
                pieces += 1;
            }
            progress.frames = (pieces as f64 * frames_a_piece) as u64;
            progress.lost_frames = (cutter.lost as f64 * frames_a_piece).ceil() as u64;
            if has_enough(&progress) || live.is_stopped() {
                break;
            }
        }
        progress.words_moved += words.len() as u64;
        outcome = state.and_then(|(level, is_blocked)| {
            (progress.level, progress.is_short) = (level, level > RING_WORDS / 2);
            monitor.host_was_late |= is_blocked;
            monitor.watch(progress)
        });
        sleep(NAP);
    }
    drop(stream);
    if pieces == 0 {
        outcome?;
        let alarms = match monitor.standing.join(" ") {
            alarms if alarms.is_empty() => alarms,
            alarms => format!(" (its alarms: {alarms})"),
        };
        return Err(Error::Engine(format!(
            "no whole frame came from the line{alarms}, so nothing was written"
        )));
    }

    sink.finish(log)?;
    monitor.finish(progress, &mut session.summary);
    if progress.lost_frames > 0 {
        let lost = progress.lost_frames;
        log.warn(format!(
            "{lost} frames are missing, as this computer did not take them in time"
        ));
    }
    let summary = session.finish()?;
    outcome.map_err(|error| {
        Error::Engine(format!(
            "{error}; the {} frames before that are in {}",
            summary.frames,
            job.output.display()
        ))
    })?;
    Ok(summary)
}
