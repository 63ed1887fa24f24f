//! Finds each stage's beats in a typical run, writes them as text, and reads that again.
//!
//! A stage's part of the text starts with `stage NAME`. Then each line is a signal's name and its
//! value in every beat, or just one value if they are all the same.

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

/// A signal's values in some clocks of a typical run, by its name. The clocks are the same for all.
pub type Samples<'a> = &'a dyn Fn(&str) -> Vec<u64>;

fn most_common(values: impl Iterator<Item = u64>) -> (u64, usize) {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    let most = counts.into_iter().max_by_key(|&(_, count)| count);
    most.unwrap_or_default()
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
                let mut values: Vec<_> = rhythm.beats.iter().map(|beat| beat[index]).collect();
                if values.iter().all(|&value| value == values[0]) {
                    values.truncate(1);
                }
                let values: String = values.iter().map(|value| format!(" {value:2}")).collect();
                text += &format!("{:52}{values}\n", self.name_of(signal));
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
        let count = all.first().map_or(0, |&any| samples(self.name_of(any)).len());
        let mut clocks = BTreeMap::<Vec<u64>, Vec<usize>>::new();
        for clock in 0..count {
            let beat = seeds.iter().map(|values| values[clock]).collect();
            clocks.entry(beat).or_default().push(clock);
        }
        let mut beats = Vec::from_iter(clocks);
        beats.retain(|(_, clocks)| clocks.len() * RAREST_BEAT >= count);
        beats.sort_by_key(|(_, clocks)| Reverse(clocks.len()));

        for signal in all {
            let is_control = width_of(self.graph.mask(signal)) <= MOST_CONTROL_BITS;
            if !is_control || signals.contains(&signal) || stage.takes.contains(&signal) {
                continue;
            }
            let values = samples(self.name_of(signal));
            let usual = |(_, clocks): &(_, Vec<usize>)| {
                let (value, times) = most_common(clocks.iter().map(|&clock| values[clock]));
                (value, clocks.len() - times)
            };
            let (usual, surprises): (Vec<_>, Vec<_>) = beats.iter().map(usual).unzip();
            if surprises.iter().sum::<usize>() * RAREST_SURPRISE <= count {
                signals.push(signal);
                (beats.iter_mut().zip(usual)).for_each(|((beat, _), value)| beat.push(value));
            }
        }
        let beats = beats.into_iter().map(|(beat, _)| beat).collect();
        Rhythm { signals, beats }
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
        let row = |line: &str| {
            let (name, values) = line.split_once(' ')?;
            let signal = *all.iter().find(|&&signal| self.name_of(signal) == name)?;
            let values: Vec<u64> = values.split(' ').flat_map(str::parse).collect();
            let fits = |value| value & !self.graph.mask(signal) == 0;
            (!values.is_empty() && values.iter().all(fits)).then_some((signal, values))
        };
        let rows = part.take_while(|line| !line.starts_with("stage "));
        let (signals, rows): (Vec<_>, Vec<_>) = rows.filter_map(row).unzip();
        let count = rows.iter().map(Vec::len).max().unwrap_or(0);
        let beat = |number: usize| rows.iter().map(|row| row[number % row.len()]).collect();
        Rhythm {
            signals,
            beats: (0..count).map(beat).collect(),
        }
    }
}
