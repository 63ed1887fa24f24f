//! A transport stream's rate, and the accuracy of its PCRs.
//!
//! Each PCR is judged against the one before, so a lost packet spoils only one.

use videotrunk_types::h222::SYSTEM_CLOCK_HZ;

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
    pub fn push(&mut self, bytes: u64, ticks: u64) {
        self.waiting.push((bytes, ticks));
        if self.waiting.len() == 2 * BATCH {
            self.judge(BATCH);
        }
    }

    /// How long `bytes` take at the latest rate, or 0 before there is one.
    pub fn ticks_for(&self, bytes: u64) -> u64 {
        let latest = self.waiting.last();
        latest.map_or(0, |latest| bytes * latest.1 / latest.0)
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
