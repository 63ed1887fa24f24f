//! A stage's beats: the values that its control signals usually take, and its logic in each.

use super::Stage;
use crate::graph::{Node, Op};
use crate::netlist::Design;
use std::collections::HashMap;

/// Control signals, and their usual values.
#[derive(Clone, Default)]
pub(crate) struct Rhythm {
    /// The stage's own registers, and values that it takes.
    pub signals: Vec<Node>,
    /// A value for each signal, the most common beat first.
    pub beats: Vec<Vec<u64>>,
    /// Bits that the beat does not foretell, and for each beat the tenths of the time that they are high.
    pub flags: Vec<(Node, Vec<u64>)>,
}

/// A stage's logic, where some signals are known.
#[derive(Clone)]
pub(crate) struct Beat {
    /// The constant that stands for each of them.
    pub known: HashMap<Node, Node>,
    /// For some other bits, the share of the time that they are high.
    pub shares: HashMap<Node, f32>,
    /// The states that can change, with their next values.
    pub writes: Vec<(usize, Node)>,
    /// The strobe and the value of each lane that it gives.
    pub lanes: Vec<[Node; 2]>,
}

impl Design {
    /// The stage's logic when these signals have these values.
    pub(crate) fn beat(&mut self, stage: &Stage, signals: &[Node], values: &[u64]) -> Beat {
        let constants = values.iter().map(|&value| self.graph.constant(value));
        let known: HashMap<_, _> = signals.iter().copied().zip(constants).collect();
        let mut done = known.clone();
        let mut fold = |node| self.graph.substitute(node, &mut done);
        let mut writes = vec![];
        for &state in &stage.states {
            let (now, next) = (fold(self.states[state].now), fold(self.states[state].next));
            if next != now {
                writes.push((state, next));
            }
        }
        let lanes = stage.gives.iter();
        Beat {
            lanes: (lanes.map(|lane| [lane.strobe, lane.value].map(&mut fold))).collect(),
            known,
            shares: HashMap::new(),
            writes,
        }
    }

    /// The name of a register or an input, as a probe has it.
    pub(crate) fn name_of(&self, leaf: Node) -> &str {
        match self.graph.op(leaf) {
            Op::State(state, _) => self.path(state),
            Op::Input(index, _) => &self.inputs[index].name,
            _ => unreachable!("a leaf is an input or a register"),
        }
    }

    /// The signals that a stage's rhythm may hold: its own plain registers, and what it takes.
    pub(crate) fn signals_of(&self, stage: &Stage) -> Vec<Node> {
        let own = stage.states.iter().map(|&state| self.states[state].now);
        let is_plain = |&leaf: &Node| match self.graph.op(leaf) {
            Op::State(state, _) => self.is_plain_register(state),
            _ => true,
        };
        let takes = stage.takes.iter().copied();
        own.chain(takes).filter(is_plain).collect()
    }
}
