//! Lets each block of a design sleep until something that it reads has changed.
//!
//! Most of a board is idle in most clocks. A block whose inputs and registers are as they were at its
//! last edge would only write the same values again, so skipping it is exact.

use crate::graph::{FALSE, Node};
use crate::netlist::Design;
use crate::schedule::{Step, schedule};
use std::collections::{BTreeMap, BTreeSet};

/// The registers of one block that are on one clock.
pub(crate) struct Part {
    pub states: Vec<usize>,
    pub steps: Vec<Step>,
    /// The inputs and states whose changes wake it.
    pub reads: BTreeSet<Node>,
}

/// The logic on one clock.
pub(crate) struct Domain {
    /// In the order that they run.
    pub sleepers: Vec<Part>,
    /// What runs last, at every edge.
    pub busy: Part,
}

impl Design {
    /// `busy` is the blocks that change so often that watching them would cost more than it saves.
    pub(crate) fn domain(&mut self, clock: Node, busy: &[&str]) -> Domain {
        let mut blocks = BTreeMap::<Option<String>, Vec<usize>>::new();
        for (state, is_observed) in self.observed_states().into_iter().enumerate() {
            if is_observed && self.states[state].clock == clock && self.states[state].now != FALSE {
                let block = (!self.is_within(state, busy)).then(|| self.block_of(state).into());
                blocks.entry(block).or_default().push(state);
            }
        }
        let busy = self.part(blocks.remove(&None).unwrap_or_default());
        let parts = blocks
            .into_values()
            .map(|states| self.part(states))
            .collect();
        Domain {
            sleepers: self.readers_first(parts),
            busy,
        }
    }

    /// A register is a block of its own in rust-hdl, so this is the one around it. A memory's is itself.
    fn block_of(&self, state: usize) -> &str {
        let path = self.path(state);
        let path = path.strip_suffix(".q").unwrap_or(path);
        path.rsplit_once('.').map_or("", |(block, _)| block)
    }

    fn part(&mut self, states: Vec<usize>) -> Part {
        let steps = schedule(&mut self.graph, &self.states, states.iter().copied());
        let mut reads = self.leaves(states.iter().map(|&state| self.states[state].next));
        // A register that is only held or replaced does not need its own old value.
        for &state in &states {
            if !steps.iter().any(|step| step.reads_state(state)) {
                reads.remove(&self.states[state].now);
            }
        }
        Part {
            states,
            steps,
            reads,
        }
    }

    /// A part that runs after one that it reads needs a copy of the old value, so few should.
    fn readers_first(&self, parts: Vec<Part>) -> Vec<Part> {
        fn visit(part: usize, readers: &mut [Option<Vec<usize>>], order: &mut Vec<usize>) {
            if let Some(own) = readers[part].take() {
                (own.into_iter()).for_each(|reader| visit(reader, readers, order));
                order.push(part);
            }
        }
        let mut writers = BTreeMap::new();
        for (index, part) in parts.iter().enumerate() {
            writers.extend(part.states.iter().map(|&s| (self.states[s].now, index)));
        }
        let mut readers = vec![Some(vec![]); parts.len()];
        for (index, part) in parts.iter().enumerate() {
            for &writer in part.reads.iter().filter_map(|read| writers.get(read)) {
                readers[writer].get_or_insert_default().push(index);
            }
        }
        let mut order = vec![];
        (0..parts.len()).for_each(|part| visit(part, &mut readers, &mut order));
        let mut parts: Vec<_> = parts.into_iter().map(Some).collect();
        (order.into_iter().filter_map(|part| parts[part].take())).collect()
    }
}
