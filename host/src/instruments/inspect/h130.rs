//! An H.130 videoconference on a DS1.

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_model::line::bits::{Bits, ones};
use videotrunk_model::system::h130::monitor::{self, Observed};
use videotrunk_types::ds1::BIT_RATE;
use videotrunk_types::h130::{Channel, Conditions, Status};

use super::{Inspection, Section, milliseconds};
use crate::instruments::engine::ds1::conference;
use crate::line::{LineEngine, Receive};
use crate::system::h130::Watch;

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
    receiver: Receive<Observed>,
    observed: Observed,
    /// The receiver's alarms, as far as the watch has come.
    levels: Status,
    watch: Watch,
    in_force: Option<Conditions>,
    zeros: u64,
    contents: Contents,
}

impl H130 {
    pub fn new(engine: LineEngine) -> Self {
        Self {
            receiver: conference(engine),
            observed: Observed::default(),
            levels: Status::default(),
            watch: Watch::default(),
            in_force: None,
            zeros: 0,
            contents: Contents::default(),
        }
    }

    pub fn push(&mut self, bits: &Bits) {
        let end = self.watch.position + bits.len() as u64;
        (self.receiver)(bits, &mut self.observed);
        // The reader of the line reports its loss of signal.
        for (position, change) in self.observed.changes.drain(..) {
            self.watch.hold(&self.levels, false, position);
            match change {
                monitor::Change::InFrame(in_frame) => self.levels.in_frame = in_frame,
                monitor::Change::Ais(ais) => self.levels.ais = ais,
                monitor::Change::Boundary(now)
                    if self.in_force != Some(now) && self.contents.changes.len() < MOST_CHANGES =>
                {
                    self.in_force = Some(now);
                    self.contents.changes.push(Change {
                        seconds: (position + 1) as f64 / BIT_RATE,
                        video_rate: now.video_rate(),
                        conditions: now.names(),
                    });
                }
                monitor::Change::Boundary(_) => {}
            }
        }
        self.watch.hold(&self.levels, false, end);
        self.count_zeros(bits);
    }

    fn count_zeros(&mut self, bits: &Bits) {
        let longest = &mut self.contents.longest_zero_run;
        for (number, count) in bits.numbers(0..bits.len()) {
            self.zeros += u64::from(number.leading_zeros()) + count as u64 - 64;
            *longest = self.zeros.max(*longest);
            if number != 0 {
                while has_run(!number & ones(count), *longest + 1) {
                    *longest += 1;
                }
                self.zeros = number.trailing_zeros().into();
            }
        }
    }

    /// The report, if the line is a conference.
    pub fn finish(self) -> Option<Inspection> {
        let Observed {
            status,
            video_bits,
            octets,
            ..
        } = self.observed;
        // The lock comes just after bit 8 of TS2, and the report wants the next F bit.
        let locked_at = self.watch.locked_at()? + 176;
        let mut report = Inspection {
            system: "t1",
            locked_at_bit: Some(locked_at),
            framing_errors: status.framing_errors,
            ..Inspection::default()
        };
        report.name_signal("h130", "DS1, an H.130 videoconference");
        report.add_alarms(self.watch.alarms.events());
        let octets = Channel::ALL.map(Channel::name).into_iter().zip(octets);
        report.add(Contents {
            video_bits,
            octets: octets.filter(|&(_, count)| count > 0).collect(),
            multiframe_errors: status.multiframe_errors,
            corrected_bits: status.corrected_bits,
            uncorrectable_frames: status.uncorrectable_frames,
            ..self.contents
        });
        Some(report)
    }
}

/// Whether `word` has `length` ones in a row.
fn has_run(mut word: u64, length: u64) -> bool {
    let mut run = 1;
    while run < length.min(64) {
        let more = run.min(length - run);
        word &= word >> more;
        run += more;
    }
    word != 0 && length <= 64
}
