//! A bit-error-ratio test, with the board's PRBS in the payload of its DS3.

use std::thread::sleep;
use std::time::{Duration, Instant};

use serde::Serialize;
use videotrunk_registers::register;

use super::link::Values;
use super::status::parse;
use super::{Board, lock};
use crate::{Error, Result};

const POLL: Duration = Duration::from_millis(20);
const LOCK_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BertPlan {
    /// "prbs15", "prbs23" or "qrss".
    pub pattern: String,
    /// By the host's clock.
    pub duration: Duration,
    /// Errors to put in on purpose, to prove the counter.
    pub inject: u32,
}

impl Default for BertPlan {
    fn default() -> Self {
        Self {
            pattern: "prbs23".into(),
            duration: Duration::from_secs(10),
            inject: 0,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct BertResult {
    pub bits: u64,
    pub errors: u64,
    pub injected: u32,
    pub error_ratio: f64,
    pub code_violations: u64,
    pub framing_errors: u64,
    pub parity_errors: u64,
    /// The checker was seen out of lock, so some bits went unchecked.
    pub lost_lock: bool,
}

fn is_locked(counters: &Values) -> bool {
    counters.of(register::state) >> register::state.code("prbs-locked") & 1 == 1
}

impl Board {
    /// Tests whatever path the `loopback` setting and the far end give. The payload goes back to
    /// what it was when the board is closed.
    pub fn bert(&self, plan: &BertPlan) -> Result<BertResult> {
        if !["prbs15", "prbs23", "qrss"].contains(&plan.pattern.as_str()) {
            return Err(Error::Usage(format!(
                "the patterns are prbs15, prbs23 and qrss, not {}",
                plan.pattern
            )));
        }
        let (payload, pattern) = parse("payload", &plan.pattern)?;
        self.put_on_line()?;
        self.remember(payload)?;
        lock(&self.shared.link).write(payload, pattern)?;
        let mut before = self.wait_for_lock()?;

        let mut result = BertResult::default();
        let mut toggle = lock(&self.shared.link).read_one(register::inject_error)?;
        let start = Instant::now();
        loop {
            let is_last = result.injected == plan.inject && start.elapsed() >= plan.duration;
            if result.injected < plan.inject {
                toggle ^= 1;
                lock(&self.shared.link).write(register::inject_error, toggle)?;
                result.injected += 1;
            }
            sleep(POLL);
            let now = self.counters()?;
            let since = |register| u64::from(now.of(register).wrapping_sub(before.of(register)));
            result.bits += since(register::prbs_bits);
            result.errors += since(register::prbs_errors);
            result.code_violations += since(register::code_violations);
            result.framing_errors += since(register::framing_errors);
            result.parity_errors += since(register::parity_errors);
            result.error_ratio = result.errors as f64 / result.bits.max(1) as f64;
            result.lost_lock |= !is_locked(&now) || since(register::prbs_bits) == 0;
            before = now;
            if is_last {
                return Ok(result);
            }
        }
    }

    /// Waits for a stretch of lock, as the change of payload itself makes errors.
    fn wait_for_lock(&self) -> Result<Values> {
        let start = Instant::now();
        let mut before = self.counters()?;
        while start.elapsed() < LOCK_PATIENCE {
            sleep(POLL);
            let now = self.counters()?;
            if is_locked(&before)
                && is_locked(&now)
                && before.of(register::prbs_bits) != now.of(register::prbs_bits)
            {
                return Ok(now);
            }
            before = now;
        }
        Err(Error::Engine(
            "the pattern does not come back: loop the line at the far end, or set loopback=local"
                .into(),
        ))
    }
}
