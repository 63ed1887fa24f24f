//! The spells of a line's alarms.

use serde::Serialize;
use videotrunk_types::{Alarm, AlarmEvent, AlarmLog};

/// One spell of an alarm, in seconds from the start of the line.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AlarmSpell {
    /// The alarm's name, such as `LOS`.
    pub alarm: &'static str,
    /// When it was raised.
    pub start: f64,
    /// `None` if it still stood at the end.
    pub end: Option<f64>,
}

impl AlarmSpell {
    pub(crate) fn of(event: &AlarmEvent) -> Self {
        Self {
            alarm: event.alarm.name(),
            start: event.start,
            end: event.end,
        }
    }

    /// Each alarm once, in the order of its first spell.
    pub(crate) fn names(spells: &[Self]) -> Vec<&'static str> {
        let mut names = Vec::new();
        for spell in spells {
            if !names.contains(&spell.alarm) {
                names.push(spell.alarm);
            }
        }
        names
    }
}

/// Logs the levels of `N` alarms, at little cost while none changes.
pub struct Alarms<const N: usize> {
    kinds: [Alarm; N],
    levels: [bool; N],
    bit_rate: f64,
    log: AlarmLog,
}

impl<const N: usize> Alarms<N> {
    pub fn new(kinds: [Alarm; N], bit_rate: f64) -> Self {
        Self {
            kinds,
            levels: [false; N],
            bit_rate,
            log: AlarmLog::default(),
        }
    }

    pub fn set(&mut self, levels: [bool; N], position: u64) {
        if levels != self.levels {
            self.levels = levels;
            for (kind, level) in self.kinds.into_iter().zip(levels) {
                self.log.set(kind, level, position as f64 / self.bit_rate);
            }
        }
    }

    pub fn events(&self) -> &[AlarmEvent] {
        self.log.events()
    }
}
