//! Takes a symbol from a trace in each bit period, by its clock or by one that follows its pulses.

use std::path::{Path, PathBuf};

use super::Change;
use super::wiring::{Timing, Wiring};
use crate::Result;
use crate::files::limits;
use crate::line::Edge;

/// The share of its error that each pulse takes out of a recovered clock's phase.
const PULL: f64 = 0.25;
/// After this many periods with no pulse, the next one sets the phase alone.
const COAST: f64 = 1000.0;

pub struct Slicer {
    wiring: Wiring,
    name: PathBuf,
    /// The levels that stand until the next change.
    levels: Option<u64>,
    /// A change that waits for the symbols before it.
    waiting: Option<Change>,
    /// The time of the next symbol, from that of the latest pulse or edge.
    due: Option<f64>,
    origin: f64,
    silence: u64,
}

impl Slicer {
    pub fn new(wiring: &Wiring, name: &Path) -> Self {
        Self {
            wiring: wiring.clone(),
            name: name.into(),
            levels: None,
            waiting: None,
            due: None,
            origin: 0.0,
            silence: 0,
        }
    }

    /// Adds symbols until there are `count`, or the changes end. Plain data gives 0 and 1.
    pub fn fill(
        &mut self,
        next: &mut dyn FnMut() -> Result<Option<Change>>,
        symbols: &mut Vec<i8>,
        count: usize,
    ) -> Result<()> {
        while symbols.len() < count {
            let change = match self.waiting.take() {
                Some(change) => change,
                None => match next()? {
                    Some(change) => change,
                    None => return Ok(()),
                },
            };
            let before = *self.levels.get_or_insert(change.levels);
            if self.due.is_some_and(|due| due < change.time - self.origin) {
                symbols.push(self.symbol(before));
                self.waiting = Some(change);
                self.move_on(change.time)?;
                continue;
            }
            self.levels = Some(change.levels);
            match self.wiring.timing {
                Timing::Clock {
                    channel,
                    edge,
                    delay,
                } => {
                    let level =
                        |levels: u64| (levels >> channel & 1 == 1) == (edge == Edge::Rising);
                    if level(before) || !level(change.levels) {
                        continue;
                    } else if delay > 0.0 {
                        (self.origin, self.due) = (change.time, Some(delay));
                    } else {
                        symbols.push(self.symbol(before));
                    }
                }
                Timing::Recovered { offset } if self.starts_pulse(before, change.levels) => {
                    self.follow(change.time, offset)
                }
                Timing::Recovered { .. } => {}
            }
        }
        Ok(())
    }

    fn symbol(&self, levels: u64) -> i8 {
        let pulse = |&at: &usize| (levels >> at & 1 == 1) != self.wiring.invert;
        let data = &self.wiring.data;
        // Both rails at once are still a pulse.
        match (pulse(&data[0]), data.get(1).is_some_and(pulse)) {
            (true, _) => 1,
            (false, negative) => -i8::from(negative),
        }
    }

    fn starts_pulse(&self, before: u64, now: u64) -> bool {
        let is_low = self.wiring.invert && self.wiring.has_rails();
        let started = if is_low { before & !now } else { now & !before };
        self.wiring.data.iter().any(|at| started >> at & 1 == 1)
    }

    /// Sets the time of the symbol after the one that was due, with no change until `time`.
    fn move_on(&mut self, time: f64) -> Result<()> {
        let period = self.wiring.period;
        self.due = self
            .due
            .filter(|_| matches!(self.wiring.timing, Timing::Recovered { .. }))
            .map(|due| due + period);
        if let Some(due) = self.due.filter(|&due| due > COAST * period) {
            // A few bytes can claim any length of time, so that is checked before it is filled.
            self.silence += 1;
            let to_come = ((time - self.origin - due) / period) as u64;
            limits::SILENCE.check(self.silence.saturating_add(to_come), &self.name)?;
        }
        Ok(())
    }

    fn follow(&mut self, time: f64, offset: f64) {
        let (period, since) = (self.wiring.period, time - self.origin);
        self.origin = time;
        self.due = Some(match self.due {
            Some(due) if since < COAST * period => {
                let error = offset - (due - since);
                due - since + PULL * (error - period * (error / period).round())
            }
            _ => offset,
        });
    }
}
