//! What must come again within a time, on the stream's own clock.
//!
//! A packet's time is known only from the PCRs on both sides of it, so events wait for the next.
//! While no PCR comes, the time stamps of the PES packets stand in.

use std::collections::{HashMap, VecDeque};

use videotrunk_types::h222::{STAMP_WRAP, SYSTEM_CLOCK_HZ};

pub const MILLISECOND: u64 = SYSTEM_CLOCK_HZ / 1000;
/// A longer step of a clock is a jump, and no time that has passed.
pub const LONGEST_STEP: u64 = 10_000 * MILLISECOND;
/// The time stamps stand in when they have gone on for this long without a PCR.
pub const OVERDUE: u64 = 1000 * MILLISECOND;
/// Events that may wait for a clock: five seconds at 80 Mbit/s.
const MOST_EVENTS: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Watch {
    Pat,
    /// By the program's number.
    Pmt(u16),
    Pid(u16),
    Pts(u16),
}

impl Watch {
    /// Its place among the counts, and its limit.
    fn rule(self) -> (usize, u64) {
        let (place, milliseconds) = match self {
            Self::Pat => (0, 500),
            Self::Pmt(_) => (1, 500),
            Self::Pid(_) => (2, 5000),
            Self::Pts(_) => (3, 700),
        };
        (place, milliseconds * MILLISECOND)
    }
}

#[derive(Clone, Copy)]
pub enum Event {
    Expected,
    Seen,
    Dropped,
}

/// Times are in ticks of the system clock, and places are offsets in the stream.
pub struct Deadlines {
    events: VecDeque<(u64, Watch, Event)>,
    last_seen: HashMap<Watch, u64>,
    /// Of the PAT, the PMTs, the PIDs and the PTSs.
    pub missed: [u64; 4],
    pub offset: u64,
    pub now: u64,
    /// Each PID's last stamp, and the time by its stamps. The latest of those is `stamped`.
    stamps: HashMap<u16, (u64, u64)>,
    stamped: u64,
    /// Each step of `stamped` since the clock last moved, and their sum.
    steps: VecDeque<(u64, u64)>,
    unclocked: u64,
    /// The time that has been taken from stamps since the last PCR.
    borrowed: u64,
    pub has_borrowed: bool,
    /// Some of the stream had neither PCRs nor stamps.
    pub was_blind: bool,
}

impl Default for Deadlines {
    fn default() -> Self {
        Self {
            events: VecDeque::new(),
            last_seen: HashMap::from([(Watch::Pat, 0)]),
            missed: [0; 4],
            offset: 0,
            now: 0,
            stamps: HashMap::new(),
            stamped: 0,
            steps: VecDeque::new(),
            unclocked: 0,
            borrowed: 0,
            has_borrowed: false,
            was_blind: false,
        }
    }
}

impl Deadlines {
    pub fn push(&mut self, offset: u64, watch: Watch, event: Event) {
        self.events.push_back((offset, watch, event));
        if self.events.len() > MOST_EVENTS {
            self.was_blind = true;
            self.borrow();
            self.advance(offset, 0);
        }
    }

    /// Takes a PCR that is `ticks` after the one before.
    pub fn push_pcr(&mut self, offset: u64, ticks: u64) {
        let ticks = ticks.saturating_sub(std::mem::take(&mut self.borrowed));
        (self.steps, self.unclocked) = Default::default();
        self.advance(offset, ticks);
    }

    /// Takes a decoding time. `may_be_overdue` unless the bytes show that the last PCR is recent.
    pub fn push_stamp(&mut self, offset: u64, pid: u16, stamp: u64, may_be_overdue: bool) {
        let (last, time) = self.stamps.entry(pid).or_insert((stamp, self.stamped));
        let step = stamp.wrapping_sub(std::mem::replace(last, stamp)) % STAMP_WRAP * 300;
        *time = if step <= LONGEST_STEP {
            *time + step
        } else {
            self.stamped
        };
        if *time > self.stamped {
            self.steps.push_back((offset, *time - self.stamped));
            self.unclocked += *time - std::mem::replace(&mut self.stamped, *time);
        }
        if may_be_overdue && self.borrowed + self.unclocked > OVERDUE {
            self.borrow();
        }
    }

    /// Moves the clock by the stamps.
    pub fn borrow(&mut self) {
        while let Some((offset, ticks)) = self.steps.pop_front() {
            self.advance(offset, ticks);
            self.has_borrowed = true;
        }
        self.borrowed += std::mem::take(&mut self.unclocked);
    }

    /// What came after the clock's last step is at least that late.
    pub fn finish(&mut self) {
        self.advance(u64::MAX, 0);
    }

    fn advance(&mut self, offset: u64, ticks: u64) {
        let pace = ticks as f64 / offset.saturating_sub(self.offset).max(1) as f64;
        while let Some((at, watch, event)) = self.events.pop_front_if(|event| event.0 <= offset) {
            let time =
                self.now + ticks.min((at.saturating_sub(self.offset) as f64 * pace).round() as u64);
            let last = self.last_seen.entry(watch).or_insert(time);
            match (event, watch) {
                (Event::Expected, _) => continue,
                // A stream that has stopped is a missing PID, so only a late stamp counts here.
                (_, Watch::Pts(_)) => self.missed[3] += u64::from(time - *last > watch.rule().1),
                _ => expire(&mut self.missed, watch, last, time),
            }
            *last = time;
            if let Event::Dropped = event {
                self.last_seen.remove(&watch);
            }
        }
        (self.offset, self.now) = (offset, self.now + ticks);
        for (&watch, last) in &mut self.last_seen {
            if !matches!(watch, Watch::Pts(_)) {
                expire(&mut self.missed, watch, last, self.now);
            }
        }
    }
}

/// Counts each time that the limit has passed since `last`.
fn expire(missed: &mut [u64; 4], watch: Watch, last: &mut u64, now: u64) {
    let (place, limit) = watch.rule();
    let count = (now - *last).saturating_sub(1) / limit;
    missed[place] += count;
    *last += count * limit;
}
