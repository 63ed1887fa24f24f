//! A bit-error-ratio test, with the board's test pattern in the payload of its DS3.

use std::fmt;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde::Serialize;
use videotrunk_registers::register;

use super::Board;
use super::link::Values;
use super::status::parse;
use crate::{Error, Result};

const POLL: Duration = Duration::from_millis(20);
const LOCK_PATIENCE: Duration = Duration::from_secs(5);
/// More than it takes to find the new frame, in which a slow virtual board may be seen to lock briefly.
const SETTLING_BITS: u64 = 50_000;

/// What a bit-error-ratio test is to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BertPlan {
    /// One of [`Self::PATTERNS`].
    pub pattern: String,
    /// Sends and expects the opposite polarity to the standard's.
    pub invert: bool,
    /// By the host's clock.
    pub duration: Duration,
    /// Errors to put in on purpose, to prove the counter.
    pub inject: u32,
}

impl BertPlan {
    /// The names of the patterns that a board has.
    pub const PATTERNS: &[&str] = register::test_pattern.names;
}

impl Default for BertPlan {
    fn default() -> Self {
        Self {
            pattern: "prbs23".into(),
            invert: false,
            duration: Duration::from_secs(10),
            inject: 0,
        }
    }
}

/// What a bit-error-ratio test counted.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct BertResult {
    /// Bits that were checked.
    pub bits: u64,
    /// Bits that were wrong, with those that were put in.
    pub errors: u64,
    /// Errors that were put in on purpose.
    pub injected: u32,
    /// `errors` over `bits`.
    pub error_ratio: f64,
    /// Violations of B3ZS.
    pub code_violations: u64,
    /// Wrong F and M bits.
    pub framing_errors: u64,
    /// M-frames with wrong P bits.
    pub parity_errors: u64,
    /// The checker was seen out of lock, so some bits went unchecked.
    pub lost_lock: bool,
}

impl BertResult {
    /// Whether it held its lock, and found only the errors that it put in.
    pub fn has_passed(&self) -> bool {
        self.errors == u64::from(self.injected) && !self.lost_lock
    }
}

impl fmt::Display for BertResult {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "bits     {}", self.bits)?;
        writeln!(
            f,
            "errors   {} ({} put in), a ratio of {:.1e}",
            self.errors, self.injected, self.error_ratio
        )?;
        writeln!(
            f,
            "line     {} code violations, {} framing errors, {} parity errors",
            self.code_violations, self.framing_errors, self.parity_errors
        )?;
        let lock = if self.lost_lock {
            "lost for a time"
        } else {
            "held"
        };
        writeln!(f, "lock     {lock}")
    }
}

fn is_locked(counters: &Values) -> bool {
    counters.of(register::state) >> register::state.code("prbs-locked") & 1 == 1
}

impl Board {
    /// Tests whatever path the `loopback` setting and the far end give. The payload goes back to
    /// what it was when the board is closed.
    pub fn bert(&self, plan: &BertPlan) -> Result<BertResult> {
        let Some(pattern) = (0..)
            .zip(BertPlan::PATTERNS)
            .find(|found| *found.1 == plan.pattern)
        else {
            let (known, name) = (BertPlan::PATTERNS.join(", "), &plan.pattern);
            return Err(Error::Usage(format!(
                "the patterns are {known}, not {name}"
            )));
        };
        if self.is_stand_in() {
            return Err(Error::Engine(
                "this board is a stand-in, which has no PRBS: serve it without `--engine model`"
                    .into(),
            ));
        }
        self.put_on_line()?;
        self.choose_pattern(&plan.pattern, pattern.0, plan.invert)?;
        let mut before = self.wait_for_lock()?;

        let mut result = BertResult::default();
        let mut toggle = self.read(register::inject_error)?;
        let start = Instant::now();
        loop {
            let is_last = result.injected == plan.inject && start.elapsed() >= plan.duration;
            if result.injected < plan.inject {
                toggle ^= 1;
                self.write(register::inject_error, toggle)?;
                result.injected += 1;
            }
            sleep(POLL);
            let now = self.counters()?;
            let since = |register| now.since(&before, register);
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

    fn choose_pattern(&self, name: &str, number: u32, invert: bool) -> Result<()> {
        // The first three have a payload of their own, which every gateware knows.
        if let (Ok((_, payload)), false) = (parse("payload", name), invert) {
            return self.borrow_payload(payload);
        }
        let settings = [
            (register::test_pattern, number),
            (register::test_polarity, invert.into()),
        ];
        self.borrow(&settings)?;
        for (register, value) in settings {
            if self.read(register)? != value {
                return Err(Error::Engine(
                    "this board's gateware has only prbs15, prbs23 and qrss, in one polarity: build and flash it again".into(),
                ));
            }
        }
        self.borrow_payload(register::payload.code("pattern") as u32)
    }

    /// Waits for a stretch of lock, as the change of payload itself makes errors.
    fn wait_for_lock(&self) -> Result<Values> {
        let start = Instant::now();
        let mut before = self.counters()?;
        while start.elapsed() < LOCK_PATIENCE {
            sleep(POLL);
            let now = self.counters()?;
            if !is_locked(&before) || !is_locked(&now) {
                before = now;
            } else if now.since(&before, register::prbs_bits) >= SETTLING_BITS {
                return Ok(now);
            }
        }
        Err(Error::Engine(
            "the pattern does not come back: loop the line at the far end, or set loopback=local"
                .into(),
        ))
    }
}
