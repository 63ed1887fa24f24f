//! What a job did.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use crate::Log;
use crate::engine::AlarmEvent;
use crate::line::ChannelReport;

/// One spell of an alarm, in seconds from the start of the line.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AlarmSpell {
    pub alarm: &'static str,
    pub start: f64,
    /// `None` if it still stood at the end.
    pub end: Option<f64>,
}

/// The closing summary of a job. `--json` prints it with these names.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    pub system: &'static str,
    pub engine: &'static str,
    pub frames: u64,
    /// How long the frames last.
    pub seconds: f64,
    /// Bit periods of line.
    pub line_bits: u64,
    /// How long the job took.
    pub elapsed_seconds: f64,
    /// Of a loop's composite output against its input.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub psnr_db: Option<f64>,
    /// The decoder's error counts, by the system's own names.
    #[serde(flatten)]
    pub counts: BTreeMap<&'static str, u64>,
    /// The names of the alarms that were seen.
    pub alarms: Vec<&'static str>,
    pub alarm_spells: Vec<AlarmSpell>,
    pub channel: ChannelReport,
    pub outputs: Vec<String>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Summary {
    pub(crate) fn add_alarms(&mut self, events: &[AlarmEvent]) {
        for event in events {
            let alarm = event.alarm.name();
            self.alarm_spells.push(AlarmSpell {
                alarm,
                start: event.start,
                end: event.end,
            });
            if !self.alarms.contains(&alarm) {
                self.alarms.push(alarm);
            }
        }
    }

    pub(crate) fn take_messages(&mut self, log: &Log) {
        let messages = log.messages().clone();
        (self.notes, self.warnings) = (messages.notes, messages.warnings);
    }

    pub(crate) fn set_outputs(&mut self, paths: &[PathBuf]) {
        self.outputs = paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
    }

    /// The summary as a table for people.
    pub(crate) fn rows(&self) -> Vec<(&'static str, String)> {
        let list = |counts: &mut dyn Iterator<Item = (&str, u64)>| {
            let seen: Vec<_> = counts
                .filter(|&(_, count)| count > 0)
                .map(|(name, count)| format!("{} {count}", name.replace('_', " ")))
                .collect();
            (!seen.is_empty()).then(|| seen.join(", "))
        };
        let ChannelReport {
            errors,
            bursts,
            slips,
            dropouts,
            ..
        } = self.channel;
        let impairments = [
            ("bit errors", errors),
            ("bursts", bursts),
            ("slips", slips),
            ("dropouts", dropouts),
        ];
        let spells = |&name: &&str| {
            (
                name.to_owned(),
                self.alarm_spells
                    .iter()
                    .filter(|spell| spell.alarm == name)
                    .count(),
            )
        };
        let alarms: Vec<_> = self
            .alarms
            .iter()
            .map(spells)
            .map(|(name, count)| {
                if count > 1 {
                    format!("{name} ({count} times)")
                } else {
                    name
                }
            })
            .collect();
        let rate = self.line_bits as f64 / self.elapsed_seconds / 1e6;
        let rows = [
            (
                "system",
                Some(format!("{}, on the {} engine", self.system, self.engine)),
            ),
            (
                "frames",
                Some(format!("{} ({:.2} s)", self.frames, self.seconds)),
            ),
            (
                "took",
                Some(format!(
                    "{:.2} s, at {rate:.1} Mbit/s of line",
                    self.elapsed_seconds
                )),
            ),
            ("PSNR", self.psnr_db.map(|psnr| format!("{psnr:.1} dB"))),
            ("channel", list(&mut impairments.into_iter())),
            (
                "errors",
                list(&mut self.counts.clone().into_iter())
                    .or((!self.counts.is_empty()).then(|| "none".into())),
            ),
            (
                "alarms",
                Some(if alarms.is_empty() {
                    "none".into()
                } else {
                    alarms.join(", ")
                }),
            ),
            (
                "wrote",
                (!self.outputs.is_empty()).then(|| self.outputs.join(", ")),
            ),
        ];
        rows.into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.rows()
            .iter()
            .try_for_each(|(name, value)| writeln!(out, "{name:<8} {value}"))
    }
}
