//! Writes the edges of a design whose blocks sleep.
//!
//! Each sleeper is a function, and has a bit in `awake`. A write that changes a state sets the bits
//! of its readers, and an edge calls the functions whose bits were set before it began.

use super::body::{Body, Places, Wakes};
use super::{Field, lines, register, storage, zero};
use crate::graph::{Node, ones};
use crate::netlist::Design;
use crate::sleep::{Domain, Part};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The tests for sleepers that are due make a tree, with so many branches at each level.
const GROUPS: usize = 4;

/// The bits to set in each word of `awake`.
type Bits = BTreeMap<usize, u64>;

/// Sets `bits` if the variable `changes` is true. A branch would often be foreseen wrongly.
fn wake(bits: &Bits) -> String {
    lines(bits, |_, (word, mask)| {
        format!("woken[{word}] |= std::hint::select_unpredictable(changes, {mask}, 0);")
    })
}

/// `body`, with a variable in which it gathers the bits that it sets.
fn gathering<'a>(body: &str, bits: impl Iterator<Item = &'a Bits>) -> String {
    let words: BTreeSet<usize> = bits.flat_map(Bits::keys).copied().collect();
    let count = words.last().map_or(0, |last| last + 1);
    let store = lines(words, |_, word| {
        format!("self.awake[{word}] |= woken[{word}];")
    });
    format!("let mut woken = [0_u64; {count}];\n{body}{store}")
}

/// Calls the functions whose bits are set in `due`, passing over idle groups with one test.
fn calls(due: &str, functions: &[String], first_bit: usize) -> String {
    let mask = ones(functions.len() as u32) << first_bit;
    let inner = match functions {
        [function] => format!("self.{function}();\n"),
        _ => {
            let size = functions.len().div_ceil(GROUPS);
            lines(functions.chunks(size), |index, group| {
                calls(due, group, first_bit + index * size)
            })
        }
    };
    format!("if {due} & {mask} != 0 {{\n{inner}}}")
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
    pub(super) fn sleeping(&mut self, busy: &[&str]) -> Sleeping {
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
        let (kind, start) = (
            format!("[u64; {}]", all_awake.len()),
            format!("{all_awake:?}"),
        );
        out.fields.push(Field::private("awake".into(), kind, start));
        for (clock, placed) in clocks.iter().enumerate() {
            let mut edge = self.take_due(clock, placed, &mut out.fields);
            edge += &self.run_domain(placed, &readers, &mut out);
            out.edges.push(edge);
        }
        out
    }

    /// Takes the bits of the sleepers that are due. An input is a plain field, so each edge compares it with what the last one saw.
    fn take_due(&self, clock: usize, placed: &Placed, fields: &mut Vec<Field>) -> String {
        let mut readers = HashMap::new();
        placed.add_readers(&mut readers);
        let read = (self.inputs.iter()).filter(|port| readers.contains_key(&port.node));
        let compare = lines(read, |index, port| {
            let (seen, input) = (format!("seen_{clock}_{index}"), super::field(port));
            let kind = storage(port.width).into();
            fields.push(Field::private(seen.clone(), kind, zero(port.width)));
            format!(
                "if self.{seen} != self.{input} {{\nself.{seen} = self.{input};\n{}}}",
                lines(&readers[&port.node], |_, (word, mask)| format!(
                    "due_{word} |= {mask};"
                ))
            )
        });
        let words = (placed.first_word..).take(placed.domain.sleepers.len().div_ceil(64));
        lines(words, |_, word| {
            format!("let mut due_{word} = std::mem::take(&mut self.awake[{word}]);")
        }) + &compare
    }

    fn run_domain(
        &self,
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
            out.functions += &format!(
                "#[inline(never)]\nfn {function}(&mut self) {{\n#[cfg(not(clippy))] {{\n{text}}}\n}}\n"
            );
            names.push(function);
        }

        let words = (placed.first_word..).zip(names.chunks(64));
        lines(words, |_, (word, names)| {
            calls(&format!("due_{word}"), names, 0)
        }) + &self.part_body(busy, &old_values, &self.readers_of(busy, readers))
    }

    fn readers_of(&self, part: &Part, readers: &HashMap<Node, Bits>) -> HashMap<usize, Bits> {
        let of = |&state: &usize| Some((state, readers.get(&self.states[state].now)?.clone()));
        part.states.iter().filter_map(of).collect()
    }

    fn part_body(&self, part: &Part, places: &Places, readers: &HashMap<usize, Bits>) -> String {
        let is_read = |(leaf, _): &(&Node, _)| part.reads.contains(leaf);
        let places = places.iter().filter(is_read);
        let places = places.map(|(&leaf, place)| (leaf, place.clone())).collect();
        let wakes: Wakes = (readers.iter().map(|(&state, bits)| (state, wake(bits)))).collect();
        let mut body = Body::with_places(self, &places);
        body.wakes = wakes;
        body.steps(&part.steps);
        gathering(&body.text, readers.values())
    }
}
