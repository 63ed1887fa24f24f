//! Watches a live stream once a second: its status line, its counts, and whether its link keeps up.

use std::time::{Duration, Instant};

use videotrunk_network::words::FRAME_WORDS;
use videotrunk_registers::datagram::{RING_WORDS, mode};
use videotrunk_registers::{Register, register};
use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::{Alarm, AlarmLog};

use super::REMEDY;
use crate::board::{Board, Values};
use crate::job::Summary;
use crate::media::picture::FRAME_RATE;
use crate::{Error, Log, Result};

const INTERVAL: Duration = Duration::from_secs(1);
/// A link is too slow if it is to blame for this many intervals in a row.
const MOST_SLOW_INTERVALS: u32 = 3;

/// Each alarm, with the bit of `state` that shows it and whether that is then set. The last two are
/// the decoder's.
const ALARMS: [(Alarm, &str, bool); 6] = [
    (Alarm::Los, "los", true),
    (Alarm::Oof, "ds3-in-frame", false),
    (Alarm::Ais, "ais", true),
    (Alarm::Rai, "rai", true),
    (Alarm::SlotLoss, "slots-locked", false),
    (Alarm::SoundOof, "sound-in-frame", false),
];
/// The first three are the line's, and the rest the decoder's.
const ERRORS: [Register; 7] = [
    register::code_violations,
    register::framing_errors,
    register::parity_errors,
    register::corrected_flags,
    register::missed_flags,
    register::sound_crc_errors,
    register::sound_parity_errors,
];

/// The words of a stream of this mode in a second.
pub fn word_rate(mode: u8) -> f64 {
    match mode {
        mode::LINE_BITS => BIT_RATE / 24.0,
        mode::LINE_RAILS => BIT_RATE / 12.0,
        _ => FRAME_WORDS as f64 * FRAME_RATE,
    }
}

/// How far a stream has come.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub frames: u64,
    pub lost_frames: u64,
    /// The words that the link has carried, and those in the board's ring.
    pub words_moved: u64,
    pub level: u32,
    /// The board is suffering: it has lost frames since the last look, or is about to.
    pub is_short: bool,
}

pub struct Monitor {
    board: Board,
    mode: u8,
    log: Log,
    first: Values,
    counted: Values,
    alarms: AlarmLog,
    /// An alarm is logged once it has first been clear.
    ever_clear: [bool; ALARMS.len()],
    /// The names of those that stood at the last look.
    pub standing: Vec<&'static str>,
    looked: Instant,
    before: Progress,
    /// Since the last look, the link has at some time had to wait for this computer.
    pub host_was_late: bool,
    slow_intervals: u32,
}

impl Monitor {
    pub fn new(board: &Board, mode: u8, log: &Log) -> Result<Self> {
        let first = board.counters()?;
        let mut monitor = Self {
            board: board.clone(),
            mode,
            log: log.clone(),
            counted: first.clone(),
            first,
            alarms: AlarmLog::default(),
            ever_clear: Default::default(),
            standing: Vec::new(),
            looked: Instant::now(),
            before: Progress::default(),
            host_was_late: false,
            slow_intervals: 0,
        };
        monitor.see_alarms(0);
        Ok(monitor)
    }

    fn see_alarms(&mut self, frames: u64) {
        let state = self.counted.of(register::state);
        let count = if self.mode == mode::MEDIA {
            ALARMS.len()
        } else {
            ALARMS.len() - 2
        };
        self.standing.clear();
        for (&(alarm, bit, level), ever_clear) in ALARMS[..count].iter().zip(&mut self.ever_clear) {
            let stands = (state >> register::state.code(bit) & 1 == 1) == level;
            *ever_clear |= !stands;
            self.alarms
                .set(alarm, stands && *ever_clear, frames as f64 / FRAME_RATE);
            self.standing.extend(stands.then_some(alarm.name()));
        }
    }

    fn errors(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let count = if self.mode == mode::MEDIA {
            ERRORS.len()
        } else {
            3
        };
        ERRORS[..count]
            .iter()
            .map(|&error| (error.name, self.counted.since(&self.first, error)))
    }

    /// Call it often. It fails if the link cannot keep up.
    pub fn watch(&mut self, now: Progress) -> Result<()> {
        if self.looked.elapsed() < INTERVAL {
            return Ok(());
        }
        // By the board's own clock, as a virtual one may run slow.
        let earlier = std::mem::replace(&mut self.counted, self.board.counters()?);
        let clocks = self.counted.since(&earlier, register::host_clocks) as f64;
        let seconds = clocks / f64::from(self.board.identity().host_clock_hz);
        let moved = (now.words_moved - self.before.words_moved) as f64;
        let share = moved / seconds / word_rate(self.mode);
        let is_short = now.is_short || now.lost_frames > self.before.lost_frames;
        let is_slow = is_short && !self.host_was_late && share > 0.0 && share < 0.95;
        self.slow_intervals = if is_slow { self.slow_intervals + 1 } else { 0 };
        (self.looked, self.before, self.host_was_late) = (Instant::now(), now, false);
        if self.slow_intervals >= MOST_SLOW_INTERVALS {
            return Err(Error::Engine(format!(
                "the link is too slow for a live stream: it carries {:.0} % of what that needs. \
                 Use gigabit Ethernet all the way; {REMEDY}",
                100.0 * share
            )));
        }

        self.see_alarms(now.frames);
        let seconds = (now.frames as f64 / FRAME_RATE) as u64;
        let alarms = if self.standing.is_empty() {
            "none".into()
        } else {
            self.standing.join(" ")
        };
        self.log.status(&format!(
            "{}:{:02}:{:02}  frame {}  buffer {:3.0} %  alarms {alarms}  errors {}  lost frames {}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            now.frames,
            100.0 * f64::from(now.level) / f64::from(RING_WORDS),
            self.errors().map(|(_, count)| count).sum::<u64>(),
            now.lost_frames
        ));
        Ok(())
    }

    /// Puts what it has seen in the summary.
    pub fn finish(mut self, now: Progress, summary: &mut Summary) {
        // If the board has gone, the last look must do.
        if let Ok(counted) = self.board.counters() {
            self.counted = counted;
        }
        summary.frames = now.frames;
        summary.line_bits = ((now.frames + now.lost_frames) as f64 / FRAME_RATE * BIT_RATE) as u64;
        summary.counts.extend(self.errors());
        summary.counts.insert("lost_frames", now.lost_frames);
        summary.add_alarms(self.alarms.events());
    }
}
