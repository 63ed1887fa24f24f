//! Writes the edges of a design whose blocks sleep.
//!
//! Each sleeper is a function, and has a bit in `awake`. A write that changes a state sets the bits
//! of its readers, and an edge calls the functions whose bits were set before it began.

use super::body::{Body, Places, Wakes};
use super::{Field, lines, register, storage, zero};
use crate::graph::Node;
use crate::netlist::Design;
use crate::sleep::{Domain, Part};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The bits to set in each word of `awake`.
type Bits = BTreeMap<usize, u64>;

fn set(bits: &Bits) -> String {
    lines(bits, |_, (word, mask)| {
        format!("self.awake[{word}] |= {mask};")
    })
}

#[derive(Default)]
pub(super) struct Sleeping {
    pub fields: Vec<Field>,
    /// By clock: the body of its edge.
    pub edges: Vec<String>,
    pub functions: String,
}

/// A clock's logic, and the first of its words in `awake`.
struct Placed {
    domain: Domain,
    first_word: usize,
}

impl Placed {
    fn bit(&self, sleeper: usize) -> (usize, u64) {
        (self.first_word + sleeper / 64, 1 << (sleeper % 64))
    }

    /// By input or state: its readers here.
    fn add_readers(&self, readers: &mut HashMap<Node, Bits>) {
        for (index, part) in self.domain.sleepers.iter().enumerate() {
            let (word, bit) = self.bit(index);
            for &read in &part.reads {
                *readers.entry(read).or_default().entry(word).or_default() |= bit;
            }
        }
    }
}

impl Design {
    pub(super) fn sleeping(&mut self, name: &str, busy: &[&str]) -> Sleeping {
        let (mut clocks, mut all_awake, mut readers) = (vec![], vec![], HashMap::new());
        for clock in self.clocks.clone() {
            let domain = self.domain(clock.node, busy);
            let first_word = all_awake.len();
            let words = domain.sleepers.chunks(64);
            all_awake.extend(words.map(|parts| u64::MAX >> (64 - parts.len())));
            let placed = Placed { domain, first_word };
            placed.add_readers(&mut readers);
            clocks.push(placed);
        }
        let mut out = Sleeping::default();
        let (kind, start) = (format!("[u64; {}]", all_awake.len()), format!("{all_awake:?}"));
        out.fields.push(Field::private("awake".into(), kind, start));
        for (clock, placed) in clocks.iter().enumerate() {
            let mut edge = self.watch_inputs(clock, placed, &mut out.fields);
            edge += &self.run_domain(name, placed, &readers, &mut out);
            out.edges.push(edge);
        }
        out
    }

    /// An input is a plain field, so each edge compares it with what the last one saw.
    fn watch_inputs(&self, clock: usize, placed: &Placed, fields: &mut Vec<Field>) -> String {
        let mut readers = HashMap::new();
        placed.add_readers(&mut readers);
        let read = (self.inputs.iter()).filter(|port| readers.contains_key(&port.node));
        lines(read, |index, port| {
            let (seen, input) = (format!("seen_{clock}_{index}"), super::field(port));
            let kind = storage(port.width).into();
            fields.push(Field::private(seen.clone(), kind, zero(port.width)));
            format!(
                "if self.{seen} != self.{input} {{\nself.{seen} = self.{input};\n{}}}",
                set(&readers[&port.node])
            )
        })
    }

    fn run_domain(
        &self,
        name: &str,
        placed: &Placed,
        readers: &HashMap<Node, Bits>,
        out: &mut Sleeping,
    ) -> String {
        let Domain { sleepers, busy } = &placed.domain;
        let mut read_later = busy.reads.clone();
        // By part: its states that a later one reads, and of which it therefore keeps the old values.
        let mut copied: Vec<BTreeSet<usize>> = vec![];
        for part in sleepers.iter().rev() {
            let is_read = |&state: &usize| read_later.contains(&self.states[state].now);
            copied.push(part.states.iter().copied().filter(is_read).collect());
            read_later.extend(&part.reads);
        }
        copied.reverse();

        let (mut old_values, mut names) = (Places::new(), vec![]);
        for (index, (part, copied)) in sleepers.iter().zip(copied).enumerate() {
            let (word, bit) = placed.bit(index);
            let mut readers = self.readers_of(part, readers);
            let mut text = String::new();
            for &state in &copied {
                // It runs once more after a change, so that the copy is right while it sleeps.
                *readers.entry(state).or_default().entry(word).or_default() |= bit;
                text += &format!("self.old_{state} = self._{state};\n");
            }
            text += &self.part_body(part, &old_values, &readers);
            for state in copied {
                let (old, width) = (format!("old_{state}"), self.states[state].width);
                old_values.insert(self.states[state].now, format!("self.{old}"));
                (out.fields).push(Field::private(old, register(width).into(), zero(width)));
            }
            let function = format!("part_{}", part.states[0]);
            out.functions +=
                &format!("fn {function}(&mut self) {{\n#[cfg(not(clippy))] {{\n{text}}}\n}}\n");
            names.push(format!("{name}::{function},"));
        }

        let words = || (placed.first_word..).zip(names.chunks(64));
        let take = lines(words(), |_, (word, _)| {
            format!("let due_{word} = std::mem::take(&mut self.awake[{word}]);")
        });
        let call = lines(words(), |_, (word, names)| {
            format!("crate::runtime::wake(self, due_{word}, &[{}]);", names.concat())
        });
        take + &call + &self.part_body(busy, &old_values, &self.readers_of(busy, readers))
    }

    fn readers_of(&self, part: &Part, readers: &HashMap<Node, Bits>) -> HashMap<usize, Bits> {
        let of = |&state: &usize| Some((state, readers.get(&self.states[state].now)?.clone()));
        part.states.iter().filter_map(of).collect()
    }

    fn part_body(&self, part: &Part, places: &Places, readers: &HashMap<usize, Bits>) -> String {
        let is_read = |(leaf, _): &(&Node, _)| part.reads.contains(leaf);
        let places = places.iter().filter(is_read);
        let places = places.map(|(&leaf, place)| (leaf, place.clone())).collect();
        let wakes: Wakes = (readers.iter().map(|(&state, bits)| (state, set(bits)))).collect();
        let mut body = Body::with_places(self, &places);
        body.wakes = wakes;
        body.steps(&part.steps);
        body.text
    }
}
