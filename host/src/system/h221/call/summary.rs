//! What happened in a call.

use std::fmt;

use serde::Serialize;

use super::SIDES;
use crate::job::Summary;

/// Something that a terminal or the network did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CallEvent {
    /// When, from the start of the call.
    pub seconds: f64,
    /// `caller`, `answerer` or `network`.
    pub side: &'static str,
    /// The phase of the call, from `A` to `E`.
    pub phase: &'static str,
    /// What it did, for people.
    pub event: String,
}

/// What happened in a call. `--json` prints it with these names.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CallSummary {
    /// The events, in order.
    pub timeline: Vec<CallEvent>,
    /// What the caller received.
    pub caller: Summary,
    /// What the answerer received.
    pub answerer: Summary,
}

impl fmt::Display for CallSummary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for entry in &self.timeline {
            let (seconds, side, phase) = (entry.seconds, entry.side, entry.phase);
            let event = &entry.event;
            writeln!(out, "{seconds:6.2} s  {side:<8}  {phase:<2}  {event}")?;
        }
        for (side, summary) in SIDES.into_iter().zip([&self.caller, &self.answerer]) {
            write!(out, "\nThe {side} received:\n{summary}")?;
        }
        Ok(())
    }
}
