//! Finds each stage's beats in a typical run, writes them as text, and reads that again.
//!
//! A stage's part of the text starts with `stage NAME`. Then each line is a signal's name and its
//! value in every beat, or just one value if they are all the same. Where the name starts with `~`,
//! the signal is a bit that varies, and a value is the tenths of the time that it is high.

use super::{BatchPlan, Rhythm, Stage};
use crate::graph::{Node, width_of};
use crate::netlist::Design;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A rarer beat, as one clock in so many, is left to the general code.
const RAREST_BEAT: usize = 250;
/// A register is part of the rhythm if the beat foretells it in all but one clock in so many.
const RAREST_SURPRISE: usize = 400;
/// A wider register holds data.
const MOST_CONTROL_BITS: u32 = 8;

const FLAG: char = '~';

/// A signal's values in some clocks of a typical run, by its name. The clocks are the same for all.
pub type Samples<'a> = &'a dyn Fn(&str) -> Vec<u64>;

fn most_common(values: impl Iterator<Item = u64>) -> (u64, usize) {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    let most = counts.into_iter().max_by_key(|&(_, count)| count);
    most.unwrap_or_default()
}

fn row(name: &str, mut values: Vec<u64>) -> String {
    if values.iter().all(|&value| value == values[0]) {
        values.truncate(1);
    }
    let values: String = values.iter().map(|value| format!(" {value:2}")).collect();
    format!("{name:56}{values}\n")
}

impl Design {
    /// The text for [`BatchPlan::profile`].
    pub fn profile(&mut self, plan: &BatchPlan, samples: Samples) -> String {
        let mut text = String::new();
        for stage in self.stages(plan) {
            let mut rhythm = self.observed_rhythm(&stage, samples);
            self.prune(&stage, &mut rhythm);
            text += &format!("stage {}\n", stage.plan.name);
            for (index, &signal) in rhythm.signals.iter().enumerate() {
                let values = rhythm.beats.iter().map(|beat| beat[index]).collect();
                text += &row(self.name_of(signal), values);
            }
            for (flag, tenths) in rhythm.flags {
                text += &row(&format!("{FLAG}{}", self.name_of(flag)), tenths);
            }
        }
        text
    }

    fn observed_rhythm(&self, stage: &Stage, samples: Samples) -> Rhythm {
        let all = self.signals_of(stage);
        let seed = |name: &&str| {
            let found = all.iter().find(|&&signal| self.name_of(signal) == *name);
            *found.unwrap_or_else(|| panic!("stage `{}` has no `{name}`", stage.plan.name))
        };
        let mut signals: Vec<_> = stage.plan.rhythm.iter().map(seed).collect();
        let seeds: Vec<_> = stage.plan.rhythm.iter().map(|name| samples(name)).collect();
        let count = all
            .first()
            .map_or(0, |&any| samples(self.name_of(any)).len());
        let mut clocks = BTreeMap::<Vec<u64>, Vec<usize>>::new();
        for clock in 0..count {
            let beat = seeds.iter().map(|values| values[clock]).collect();
            clocks.entry(beat).or_default().push(clock);
        }
        let mut beats = Vec::from_iter(clocks);
        beats.retain(|(_, clocks)| clocks.len() * RAREST_BEAT >= count);
        beats.sort_by_key(|(_, clocks)| Reverse(clocks.len()));

        let mut flags = vec![];
        for signal in all {
            let width = width_of(self.graph.mask(signal));
            if width > MOST_CONTROL_BITS || signals.contains(&signal) {
                continue;
            }
            let values = samples(self.name_of(signal));
            let usual = |(_, clocks): &(_, Vec<usize>)| {
                let (value, times) = most_common(clocks.iter().map(|&clock| values[clock]));
                (value, clocks.len() - times)
            };
            let (usual, surprises): (Vec<_>, Vec<_>) = beats.iter().map(usual).unzip();
            let is_foretold = surprises.iter().sum::<usize>() * RAREST_SURPRISE <= count;
            // What a stage takes would have to be checked in every clock, where it is not even read.
            if is_foretold && !stage.takes.contains(&signal) {
                signals.push(signal);
                (beats.iter_mut().zip(usual)).for_each(|((beat, _), value)| beat.push(value));
            } else if width == 1 {
                let tenths = |(_, clocks): &(_, Vec<usize>)| {
                    let high: u64 = clocks.iter().map(|&clock| values[clock]).sum();
                    (20 * high / clocks.len() as u64).div_ceil(2)
                };
                flags.push((signal, beats.iter().map(tenths).collect()));
            }
        }
        let beats = beats.into_iter().map(|(beat, _)| beat).collect();
        Rhythm {
            signals,
            beats,
            flags,
        }
    }

    /// Drops the signals that no beat would read or write, as they would only be more to check.
    fn prune(&mut self, stage: &Stage, rhythm: &mut Rhythm) {
        for index in (stage.plan.rhythm.len()..rhythm.signals.len()).rev() {
            let mut without = rhythm.clone();
            let signal = without.signals.remove(index);
            (without.beats.iter_mut()).for_each(|values| _ = values.remove(index));
            let uses_it = |values: &Vec<u64>| {
                let beat = self.beat(stage, &without.signals, values);
                let mut roots: Vec<Node> = beat.lanes.into_flattened();
                for (state, next) in beat.writes {
                    roots.push(next);
                    // One that is written whatever happens need not be, if its value is known.
                    if self.graph.value(next).is_some() {
                        roots.push(self.states[state].now);
                    }
                }
                self.leaves(roots).contains(&signal)
            };
            if !without.beats.iter().any(uses_it) {
                *rhythm = without;
            }
        }
    }

    /// A stage's part of a profile, without the signals that it no longer has.
    pub(crate) fn rhythm(&self, stage: &Stage, profile: &str) -> Rhythm {
        let heading = format!("stage {}", stage.plan.name);
        let part = profile.lines().skip_while(|&line| line != heading).skip(1);
        let all = self.signals_of(stage);
        let (mut rows, mut flags) = (vec![], vec![]);
        for line in part.take_while(|line| !line.starts_with("stage ")) {
            let (name, values) = line.split_once(' ').unwrap_or_default();
            let values: Vec<u64> = values.split(' ').flat_map(str::parse).collect();
            let is_named = |&&signal: &&Node| self.name_of(signal) == name.trim_start_matches(FLAG);
            let Some(&signal) = all.iter().find(is_named).filter(|_| !values.is_empty()) else {
                continue;
            };
            if name.starts_with(FLAG) {
                flags.push((signal, values));
            } else if values
                .iter()
                .all(|value| value & !self.graph.mask(signal) == 0)
            {
                rows.push((signal, values));
            }
        }
        let count = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
        for (_, values) in rows.iter_mut().chain(&mut flags) {
            values.resize(count, values[0]);
        }
        let beat = |number: usize| rows.iter().map(|row| row.1[number]).collect();
        Rhythm {
            signals: rows.iter().map(|row| row.0).collect(),
            beats: (0..count).map(beat).collect(),
            flags,
        }
    }
}
