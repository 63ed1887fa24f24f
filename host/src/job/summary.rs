//! What a job did.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use videotrunk_types::AlarmEvent;

use crate::line::{AlarmSpell, ChannelReport};

/// The closing summary of a job. `--json` prints it with these names.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The system's name.
    pub system: &'static str,
    /// `rtl`, `model` or `board`.
    pub engine: &'static str,
    /// Frames of video.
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
    /// When each stood.
    pub alarm_spells: Vec<AlarmSpell>,
    /// What the channel did.
    pub channel: ChannelReport,
    /// The files that were written.
    pub outputs: Vec<String>,
    /// The choices that were made for the user.
    pub notes: Vec<String>,
    /// What was wrong with the input.
    pub warnings: Vec<String>,
}

impl Summary {
    pub(crate) fn add_alarms(&mut self, events: &[AlarmEvent]) {
        self.alarm_spells.extend(events.iter().map(AlarmSpell::of));
        self.alarms = AlarmSpell::names(&self.alarm_spells);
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
        let describe = |&name: &&str| {
            let spells = self.alarm_spells.iter();
            match spells.filter(|spell| spell.alarm == name).count() {
                ..=1 => name.to_owned(),
                count => format!("{name} ({count} times)"),
            }
        };
        let alarms: Vec<_> = self.alarms.iter().map(describe).collect();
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
