//! Cuts a design into stages, and finds what passes between them.

use super::{BatchPlan, StagePlan};
use crate::graph::{FALSE, Node, Op, TRUE};
use crate::netlist::{Design, Port};
use std::collections::BTreeSet;

/// An array that holds a value for each clock of a batch.
pub(crate) struct Lane {
    /// A port's name, or `None` for a register that a later stage reads.
    pub port: Option<String>,
    pub width: u32,
    pub value: Node,
    /// Only clocks in which this is true are recorded.
    pub strobe: Node,
}

pub(crate) struct Stage {
    pub plan: &'static StagePlan,
    pub states: BTreeSet<usize>,
    /// The streams, and the registers of earlier stages, that it reads.
    pub takes: BTreeSet<Node>,
    pub gives: Vec<Lane>,
}

fn port<'a>(ports: &'a [Port], name: &str) -> &'a Port {
    let port = ports.iter().find(|port| port.name == name);
    port.unwrap_or_else(|| panic!("a batch plan names `{name}`, which is no such port"))
}

impl Design {
    pub(crate) fn streams(&self, plan: &BatchPlan) -> Vec<Port> {
        let stream = |name: &&str| port(&self.inputs, name).clone();
        plan.streams.iter().map(stream).collect()
    }

    pub(crate) fn stages(&self, plan: &BatchPlan) -> Vec<Stage> {
        let mut stages = self.cut(plan);
        let streams: BTreeSet<_> = self.streams(plan).iter().map(|port| port.node).collect();
        let watched = plan.watched.iter().map(|&name| (name, TRUE));
        let strobed = plan.strobed.iter().flat_map(|&(strobe, names)| {
            let node = port(&self.outputs, strobe).node;
            let data = names.iter().map(move |&name| (name, node));
            data.chain([(strobe, TRUE)])
        });
        for (name, strobe) in watched.chain(strobed) {
            let Port { node, width, .. } = *port(&self.outputs, name);
            let leaves = self.leaves([node, strobe]);
            assert!(
                leaves.is_disjoint(&streams),
                "`{name}` follows a stream within a clock, so it has no one value after an edge"
            );
            let has_part = |stage: &Stage| {
                (stage.states.iter()).any(|&state| leaves.contains(&self.states[state].now))
            };
            let last = stages.iter().rposition(has_part).unwrap_or(0);
            stages[last].gives.push(Lane {
                port: Some(name.into()),
                width,
                value: node,
                strobe,
            });
        }

        let mut taken = BTreeSet::new();
        for stage in stages.iter_mut().rev() {
            let is_outside = |leaf: &Node| match self.graph.op(*leaf) {
                Op::State(state, _) => !stage.states.contains(&state),
                _ => streams.contains(leaf),
            };
            let leaves = self.leaves(stage.roots(self));
            stage.takes = leaves.into_iter().filter(is_outside).collect();
            let own = stage.states.iter().map(|&state| &self.states[state]);
            let wires = own.filter(|state| taken.contains(&state.now));
            stage.gives.extend(wires.map(|state| Lane {
                port: None,
                width: state.width,
                value: state.now,
                strobe: TRUE,
            }));
            taken.extend(stage.takes.iter().copied());
        }
        stages
    }

    fn cut(&self, plan: &BatchPlan) -> Vec<Stage> {
        let observed = self.observed_states();
        let is_live = |&state: &usize| observed[state] && self.states[state].now != FALSE;
        let mut left: BTreeSet<usize> = (0..self.states.len()).filter(is_live).collect();
        let ties = self.ties();
        let stage = |(number, stage): (usize, &'static StagePlan)| {
            let is_named =
                |&state: &usize| number == plan.stages.len() || self.is_within(state, stage.blocks);
            let mut pending: Vec<_> = left.iter().copied().filter(is_named).collect();
            let mut states = BTreeSet::new();
            while let Some(state) = pending.pop() {
                if left.remove(&state) {
                    states.insert(state);
                    pending.extend(&ties[state]);
                }
            }
            Stage {
                plan: stage,
                states,
                takes: BTreeSet::new(),
                gives: vec![],
            }
        };
        (1..).zip(plan.stages).map(stage).collect()
    }

    /// For each state, those that cannot be in a later stage: what it reads, and a memory's readers.
    fn ties(&self) -> Vec<Vec<usize>> {
        let mut ties = vec![vec![]; self.states.len()];
        for (reader, state) in self.states.iter().enumerate() {
            for read in self.states_read(state.next) {
                ties[reader].push(read);
                if self.states[read].address_bits.is_some() {
                    ties[read].push(reader);
                }
            }
        }
        ties
    }
}

impl Stage {
    /// Everything that it works out in a clock.
    fn roots(&self, design: &Design) -> Vec<Node> {
        let nexts = self.states.iter().map(|&state| design.states[state].next);
        let lanes = self.gives.iter().flat_map(|lane| [lane.value, lane.strobe]);
        nexts.chain(lanes).collect()
    }
}
