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

    /// The summary as a table for people. A row with nothing to say is left out.
    pub(crate) fn rows(&self) -> Vec<(&'static str, String)> {
        let channel = &self.channel;
        let impairments = list(vec![
            ("bit errors", channel.errors),
            ("bursts", channel.bursts),
            ("slips", channel.slips),
            ("dropouts", channel.dropouts),
        ]);
        let errors = match list(self.counts.clone().into_iter().collect()) {
            errors if errors.is_empty() && !self.counts.is_empty() => "none".into(),
            errors => errors,
        };
        let describe = |&name: &&str| {
            let spells = self.alarm_spells.iter();
            match spells.filter(|spell| spell.alarm == name).count() {
                ..=1 => name.to_owned(),
                count => format!("{name} ({count} times)"),
            }
        };
        let alarms = match self.alarms.iter().map(describe).collect::<Vec<_>>() {
            alarms if alarms.is_empty() => "none".into(),
            alarms => alarms.join(", "),
        };
        let (system, engine, took) = (self.system, self.engine, self.elapsed_seconds);
        let pace = match self.seconds / took {
            speed if !speed.is_normal() => String::new(),
            ..0.95 => format!(
                ", which is {:.1} times as long as real time",
                took / self.seconds
            ),
            ..1.05 => ", which is real time".into(),
            speed => format!(", which is {speed:.1} times as fast as real time"),
        };
        let psnr = self.psnr_db.map(|psnr| format!("{psnr:.1} dB"));
        let mut rows = vec![
            ("system", format!("{system}, on the {engine} engine")),
            ("frames", format!("{} ({:.2} s)", self.frames, self.seconds)),
            ("took", format!("{took:.2} s{pace}")),
            ("PSNR", psnr.unwrap_or_default()),
            ("channel", impairments),
            ("errors", errors),
            ("alarms", alarms),
            ("wrote", self.outputs.join(", ")),
        ];
        rows.retain(|(_, value)| !value.is_empty());
        rows
    }
}

/// The counts that are not zero.
fn list(counts: Vec<(&str, u64)>) -> String {
    let seen = counts.into_iter().filter(|&(_, count)| count > 0);
    let item = |(name, count): (&str, u64)| format!("{} {count}", name.replace('_', " "));
    seen.map(item).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut rows = self.rows().into_iter();
        rows.try_for_each(|(name, value)| writeln!(out, "{name:<8} {value}"))
    }
}
