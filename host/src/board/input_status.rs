//! What a board's genlock finds at its ADC.

use std::fmt::{self, Display};

use serde::Serialize;
use videotrunk_registers::analog::{ADC_RATE, register};
use videotrunk_types::ntsc::SAMPLE_RATE;

use super::link::Values;
use super::status::bits;

/// How the picture at the ADC stands, with `adc-mode=genlock`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InputStatus {
    /// "burst", "lines" or "none": what the pels are locked to.
    pub lock: &'static str,
    /// Whether it has a burst.
    pub colour: bool,
    /// The share of the ADC's range that sync to white takes, by the height of sync.
    pub level: f64,
    /// The gain in use, as `adc-gain` takes it.
    pub gain: u16,
    /// Why the coder sends black: "no-signal", "pal", "progressive", "off-rate" or "unlocked".
    pub problem: Option<&'static str>,
}

impl InputStatus {
    pub(super) fn new(now: &Values) -> Self {
        let state = bits(register::input_state, now.of(register::input_state));
        let is = |name| state.contains(&name);
        let sync_steps = f64::from(now.of(register::input_sync)) * SAMPLE_RATE / ADC_RATE / 2.0;
        let problems = [
            ("pal", is("pal")),
            ("no-signal", !is("signal")),
            ("progressive", is("progressive")),
            ("off-rate", is("off-rate")),
            ("unlocked", !is("locked")),
        ];
        Self {
            lock: match (is("locked"), is("burst-locked")) {
                (false, _) => "none",
                (true, true) => "burst",
                (true, false) => "lines",
            },
            colour: is("colour"),
            level: if is("signal") {
                sync_steps * 140.0 / 40.0 / 4096.0
            } else {
                0.0
            },
            gain: now.of(register::input_gain) as u16,
            problem: problems
                .into_iter()
                .find_map(|(name, holds)| holds.then_some(name)),
        }
    }
}

impl Display for InputStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let finding = match (self.problem, self.lock, self.colour) {
            (Some("no-signal"), ..) => {
                return writeln!(
                    f,
                    "input      no sync, so black is sent; check the cable, adc-polarity, adc-order and adc-edge"
                );
            }
            (Some("pal"), ..) => "625 lines (PAL or SECAM), so black is sent",
            (Some("progressive"), ..) => "fields of 262 or 263 whole lines, so black is sent",
            (Some("off-rate"), ..) => {
                "lines over 273 ppm slow or 429 ppm fast against the transmit clock, so black is sent"
            }
            (Some(_), ..) => "sync, but no lock yet, so black is sent",
            (None, "burst", _) => "locked to the burst",
            (None, _, true) => "locked to the lines, with the chroma turned to match",
            (None, _, false) => "locked to the lines, in monochrome",
        };
        let (percent, gain) = (100.0 * self.level, self.gain);
        writeln!(
            f,
            "input      {finding}; {percent:.0} % of the ADC's range, gain {gain}"
        )
    }
}
