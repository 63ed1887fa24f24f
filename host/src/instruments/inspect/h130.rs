//! An H.130 videoconference on a DS1.

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_types::ds1::BIT_RATE;
use videotrunk_types::h130::{Conditions, Event};

use super::{Inspection, Section, milliseconds};
use crate::system::h130::Watch;
use crate::system::h130::engine::{Receiver, RtlReceiver};

/// A noisy line must not fill the memory.
const MOST_CHANGES: usize = 10_000;

#[derive(Serialize)]
struct Change {
    seconds: f64,
    /// Of the video's time slots, in bit/s.
    video_rate: u32,
    conditions: Vec<&'static str>,
}

#[derive(Default, Serialize)]
struct Contents {
    /// The first conditions in force, and every change.
    changes: Vec<Change>,
    /// Of H.261, less its framing.
    video_bits: u64,
    /// By channel. The message channel's count even when it is idle.
    octets: BTreeMap<&'static str, u64>,
    multiframe_errors: u64,
    corrected_bits: u64,
    uncorrectable_frames: u64,
    longest_zero_run: u64,
}

impl Section for Contents {
    const KEY: &str = "conference";
    const LABEL: &str = "carries";

    fn lines(&self) -> Vec<String> {
        let octets = self
            .octets
            .iter()
            .map(|(name, count)| format!(", {count} octets of {name}"));
        let change = |change: &Change| {
            let (time, rate) = (milliseconds(change.seconds), change.video_rate / 1000);
            let conditions = change.conditions.join(" ");
            format!("from {time}: video slots {rate} kbit/s; {conditions}")
        };
        let totals = [
            format!(
                "{} bits of H.261{}",
                self.video_bits,
                octets.collect::<String>()
            ),
            format!(
                "{} bits corrected, {} BCH frames beyond that, {} multiframe errors",
                self.corrected_bits, self.uncorrectable_frames, self.multiframe_errors
            ),
            format!("at most {} zeros in a row", self.longest_zero_run),
        ];
        totals
            .into_iter()
            .chain(self.changes.iter().map(change))
            .collect()
    }
}

pub(super) struct H130 {
    receiver: RtlReceiver,
    watch: Watch,
    events: Vec<Event>,
    in_force: Option<Conditions>,
    zeros: u64,
    contents: Contents,
}

impl Default for H130 {
    fn default() -> Self {
        Self {
            receiver: RtlReceiver::new(None),
            watch: Watch::default(),
            events: Vec::new(),
            in_force: None,
            zeros: 0,
            contents: Contents::default(),
        }
    }
}

impl H130 {
    pub fn push(&mut self, bit: bool) {
        self.receiver.push(bit.into(), &mut self.events);
        // The reader of the line reports its loss of signal.
        self.watch.update(self.receiver.status(), false);
        let contents = &mut self.contents;
        self.zeros = (self.zeros + 1) * u64::from(!bit);
        contents.longest_zero_run = contents.longest_zero_run.max(self.zeros);
        for event in self.events.drain(..) {
            match event {
                Event::Video(_) => contents.video_bits += 1,
                Event::Octet(channel, _) => {
                    *contents.octets.entry(channel.name()).or_default() += 1
                }
                Event::Boundary(now)
                    if self.in_force != Some(now) && contents.changes.len() < MOST_CHANGES =>
                {
                    self.in_force = Some(now);
                    contents.changes.push(Change {
                        seconds: self.watch.position as f64 / BIT_RATE,
                        video_rate: now.video_rate(),
                        conditions: now.names(),
                    });
                }
                _ => {}
            }
        }
    }

    /// The report, if the line is a conference.
    pub fn finish(self) -> Option<Inspection> {
        let status = self.receiver.status();
        // The lock comes just after bit 8 of TS2, and the report wants the next F bit.
        let locked_at = self.watch.locked_at? + 176;
        let mut report = Inspection {
            system: "t1",
            locked_at_bit: Some(locked_at),
            framing_errors: status.framing_errors,
            ..Inspection::default()
        };
        report.name_signal("h130", "DS1, an H.130 videoconference");
        report.add_alarms(self.watch.alarms.events());
        report.add(Contents {
            multiframe_errors: status.multiframe_errors,
            corrected_bits: status.corrected_bits,
            uncorrectable_frames: status.uncorrectable_frames,
            ..self.contents
        });
        Some(report)
    }
}
