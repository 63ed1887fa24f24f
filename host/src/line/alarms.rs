//! The spells of a line's alarms.

use std::ops::Range;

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

/// Tells a loss of frame from the first search, which is no alarm unless it takes too long.
pub struct FrameSearch {
    /// The bits that the first search may take.
    patience: u64,
    pub locked_at: Option<u64>,
}

impl FrameSearch {
    pub fn new(seconds: f64, bit_rate: f64) -> Self {
        Self {
            patience: (seconds * bit_rate) as u64,
            locked_at: None,
        }
    }

    /// Takes bits that are all in frame, or all out of it. It gives them in one or two parts, each with
    /// whether the frame counts as lost.
    #[inline]
    pub fn push(
        &mut self,
        positions: Range<u64>,
        in_frame: bool,
    ) -> impl Iterator<Item = (Range<u64>, bool)> + use<> {
        let Range { start, end } = positions;
        let lost_from = if in_frame {
            self.locked_at.get_or_insert(start);
            end
        } else if self.locked_at.is_some() {
            start
        } else {
            (self.patience + 1).clamp(start, end)
        };
        let parts = [(start..lost_from, false), (lost_from..end, true)];
        parts.into_iter().filter(|(part, _)| !part.is_empty())
    }
}
