//! What `inspect` prints.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use videotrunk_types::{Alarm, AlarmEvent, AlarmLog};

use crate::line::AlarmSpell;

/// The table lists no more of anything. The JSON has all.
const MOST_ROWS: usize = 30;

/// A part of the report that only some signals have.
pub(super) trait Section: Serialize {
    /// Its key in the JSON.
    const KEY: &str;
    /// Its heading in the table.
    const LABEL: &str;

    fn lines(&self) -> Vec<String>;
}

/// What is on a line. `--json` prints it with these names, and the sections that only some signals
/// have are in its serialised and printed forms.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The kind of line: `ds3`, `t1`, `h221` or `ts`.
    pub system: &'static str,
    /// What the line carries, as a word for scripts.
    pub signal: &'static str,
    /// The same, as a phrase for people.
    pub description: String,
    /// The line's length in bit periods.
    pub line_bits: u64,
    /// The line's length in seconds.
    pub seconds: f64,
    /// The first bit that was in frame, which starts a frame.
    pub locked_at_bit: Option<u64>,
    /// The time of that bit.
    pub locked_at_seconds: Option<f64>,
    /// Framing bits or words that are wrong.
    pub framing_errors: u64,
    /// Frames whose parity or CRC is wrong.
    pub parity_errors: u64,
    /// `None` for a file of plain bits.
    pub code_violations: Option<u64>,
    /// The names of the alarms that were seen.
    pub alarms: Vec<&'static str>,
    /// When each stood.
    pub alarm_spells: Vec<AlarmSpell>,
    /// What could not be checked, and why.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) warnings: Vec<String>,
    #[serde(flatten)]
    pub(super) sections: BTreeMap<&'static str, serde_json::Value>,
    /// Of a line that tells its own rate.
    #[serde(skip)]
    pub(super) bit_rate: Option<f64>,
    #[serde(skip)]
    pub(super) rows: Vec<(&'static str, Vec<String>)>,
}

impl Inspection {
    /// The `signal` of a line with nothing known on it.
    pub(super) const UNKNOWN: &str = "unknown";

    /// Whether the line has a frame, a test pattern or an alarm signal.
    pub fn is_recognised(&self) -> bool {
        self.signal != Self::UNKNOWN || self.alarms.contains(&"LOS")
    }

    pub(super) fn name_signal(&mut self, signal: &'static str, description: impl Into<String>) {
        (self.signal, self.description) = (signal, description.into());
    }

    pub(super) fn add<S: Section>(&mut self, section: S) {
        self.rows.push((S::LABEL, section.lines()));
        self.sections.insert(
            S::KEY,
            serde_json::to_value(section).expect("a section has only strings for keys"),
        );
    }

    pub(super) fn add_if(&mut self, section: Option<impl Section>) {
        if let Some(section) = section {
            self.add(section);
        }
    }

    /// A line that never locked was out of frame throughout, however short it is.
    pub(super) fn note_unframed(&mut self) {
        if self.locked_at_bit.is_none() {
            self.alarm_spells
                .retain(|spell| spell.alarm != Alarm::Oof.name());
            let mut log = AlarmLog::default();
            log.set(Alarm::Oof, true, 0.0);
            self.add_alarms(log.events());
        }
    }

    pub(super) fn add_alarms<'a>(&mut self, events: impl IntoIterator<Item = &'a AlarmEvent>) {
        let spells = &mut self.alarm_spells;
        spells.extend(events.into_iter().map(AlarmSpell::of));
        spells.sort_by(|a, b| a.start.total_cmp(&b.start));
        self.alarms = AlarmSpell::names(spells);
    }
}

pub(super) fn milliseconds(seconds: f64) -> String {
    format!("{:.3} ms", seconds * 1e3)
}

impl fmt::Display for Inspection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lock = self.locked_at_bit.zip(self.locked_at_seconds);
        let code = self
            .code_violations
            .map(|count| format!(", code {count}"))
            .unwrap_or_default();
        let spells = self.alarm_spells.iter().map(|spell| {
            let end = spell.end.map_or("the end".into(), milliseconds);
            let start = milliseconds(spell.start);
            format!("{} from {start} to {end}", spell.alarm)
        });
        let alarms = match self.alarms.is_empty() {
            true => vec!["none".into()],
            false => spells.collect(),
        };
        let length = format!("{} bits ({})", self.line_bits, milliseconds(self.seconds));
        let lock = lock.map(|(bit, time)| format!("at bit {bit} ({})", milliseconds(time)));
        let (framing, parity) = (self.framing_errors, self.parity_errors);
        let errors = format!("framing {framing}, parity {parity}{code}");
        let common = [
            ("signal", vec![self.description.clone()]),
            ("length", vec![length]),
            ("locked", vec![lock.unwrap_or("never".into())]),
            ("errors", vec![errors]),
            ("alarms", alarms),
        ];
        for (label, lines) in common.iter().chain(&self.rows) {
            let more = (lines.len() > MOST_ROWS)
                .then(|| format!("and {} more, which --json lists", lines.len() - MOST_ROWS));
            for (number, line) in lines.iter().take(MOST_ROWS).chain(&more).enumerate() {
                writeln!(out, "{:<9} {line}", if number == 0 { label } else { "" })?;
            }
        }
        Ok(())
    }
}
