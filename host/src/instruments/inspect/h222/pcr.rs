//! A transport stream's rate, and the accuracy of its PCRs.
//!
//! Each PCR is judged against the one before, so a lost packet spoils only one.

use videotrunk_types::h222::{STAMP_WRAP, SYSTEM_CLOCK_HZ};

use super::deadlines::{LONGEST_STEP, MILLISECOND};

pub const PCR_WRAP: u64 = 300 * STAMP_WRAP;
pub const LONGEST_INTERVAL: u64 = 100 * MILLISECOND;
const MOST_ERROR_NS: f64 = 500.0;
/// The rate is found over this many intervals at a time, or up to twice as many at the end.
const BATCH: usize = 1024;

/// What the PCRs show.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    pub bit_rate: f64,
    pub worst_error_ns: f64,
    pub longest_gap_ms: f64,
    pub inaccurate: u64,
}

impl Timing {
    /// With another clock's faults.
    pub fn and(self, other: Self) -> Self {
        Self {
            worst_error_ns: self.worst_error_ns.max(other.worst_error_ns),
            longest_gap_ms: self.longest_gap_ms.max(other.longest_gap_ms),
            inaccurate: self.inaccurate + other.inaccurate,
            ..self
        }
    }
}

/// The PCRs of one PID.
#[derive(Default)]
pub struct Pcrs {
    /// Its offset and value.
    last: Option<(u64, u64)>,
    /// The last came too long after the one before.
    is_sparse: bool,
    pub intervals: Intervals,
    pub late: u64,
    pub jumps: u64,
    /// When the last came, by the stream's first clock.
    pub seen_at: u64,
}

impl Pcrs {
    /// Gives the ticks that have passed since the last.
    pub fn push(&mut self, offset: u64, pcr: u64, is_discontinuous: bool) -> u64 {
        let arrival = self.ticks_until(offset);
        let last = self.last.replace((offset, pcr % PCR_WRAP));
        let Some((last_offset, last_pcr)) = last.filter(|_| !is_discontinuous) else {
            return arrival.unwrap_or(0).min(LONGEST_STEP);
        };
        let ticks = (pcr + PCR_WRAP - last_pcr) % PCR_WRAP;
        let is_prompt = (1..=LONGEST_INTERVAL).contains(&ticks);
        let took_long = arrival.is_some_and(|arrival| arrival > LONGEST_INTERVAL);
        // A long step is time that has passed, unless the bytes between show it to be a jump.
        let is_jump = arrival.is_some_and(|arrival| !took_long || ticks > 4 * arrival);
        self.is_sparse =
            (LONGEST_INTERVAL + 1..=LONGEST_STEP).contains(&ticks) && (self.is_sparse || !is_jump);
        self.late += u64::from(self.is_sparse || (took_long && ticks > LONGEST_INTERVAL));
        self.jumps += u64::from(!is_prompt);
        if !(is_prompt || self.is_sparse) {
            return arrival.unwrap_or(0).min(LONGEST_STEP);
        }
        self.intervals.push(offset - last_offset, ticks);
        ticks
    }

    /// From the last to `offset` at the latest rate, once there is one.
    pub fn ticks_until(&self, offset: u64) -> Option<u64> {
        let (bytes, ticks) = self.intervals.waiting.last()?;
        Some((offset - self.last?.0).saturating_mul(*ticks) / bytes)
    }
}

/// The bytes and ticks from each PCR to the next.
#[derive(Default)]
pub struct Intervals {
    waiting: Vec<(u64, u64)>,
    /// The sum of those that have given the rate.
    total: (u64, u64),
    timing: Option<Timing>,
}

fn pace(&(bytes, ticks): &(u64, u64)) -> f64 {
    ticks as f64 / bytes as f64
}

fn add(sum: (u64, u64), interval: &(u64, u64)) -> (u64, u64) {
    (sum.0 + interval.0, sum.1 + interval.1)
}

impl Intervals {
    fn push(&mut self, bytes: u64, ticks: u64) {
        self.waiting.push((bytes, ticks));
        if self.waiting.len() == 2 * BATCH {
            self.judge(BATCH);
        }
    }

    pub fn finish(&mut self) -> Option<Timing> {
        if !self.waiting.is_empty() {
            self.judge(self.waiting.len());
        }
        self.timing
    }

    fn judge(&mut self, count: usize) {
        let batch = &self.waiting[..count];
        let mut paces: Vec<_> = batch.iter().map(pace).collect();
        paces.sort_by(f64::total_cmp);
        let is_steady = |one: &&(u64, u64)| (pace(one) / paces[count / 2] - 1.0).abs() < 1e-4;
        let is_constant = 2 * batch.iter().filter(is_steady).count() > count;
        let counted = batch.iter().filter(|one| !is_constant || is_steady(one));
        let sum = counted.fold((0, 0), add);
        self.total = add(self.total, &sum);

        let (timing, hertz) = (self.timing.get_or_insert_default(), SYSTEM_CLOCK_HZ as f64);
        timing.bit_rate = 8.0 * hertz / pace(&self.total);
        for (bytes, ticks) in self.waiting.drain(..count) {
            let error = (ticks as f64 - pace(&sum) * bytes as f64).abs() * 1e9 / hertz;
            timing.inaccurate += u64::from(error > MOST_ERROR_NS);
            timing.worst_error_ns = timing.worst_error_ns.max(error);
            timing.longest_gap_ms = timing.longest_gap_ms.max(ticks as f64 * 1e3 / hertz);
        }
    }
}
