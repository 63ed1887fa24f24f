//! Joins the blocks into one graph from inputs and states to outputs and next states.

use crate::elaborate::{Circuit, State};
use crate::fault::{FaultKind, Faults};
use crate::graph::{FALSE, Graph, Node, Op};
use crate::hierarchy::{Hierarchy, SignalId};
use rust_hdl::prelude::AtomKind;
use std::collections::{BTreeSet, HashMap};

/// A port of the top, or a signal inside it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Port {
    /// A port's Verilog name, or a signal's path.
    pub name: String,
    pub width: u32,
    pub(crate) node: Node,
}

/// A flattened design that has passed every check.
pub struct Design {
    pub(crate) graph: Graph,
    pub(crate) clocks: Vec<Port>,
    pub(crate) inputs: Vec<Port>,
    pub(crate) outputs: Vec<Port>,
    pub(crate) signals: Vec<Port>,
    pub(crate) states: Vec<State>,
    /// By signal: its name below the top, and its value before any machine was packed.
    paths: Vec<String>,
    shown: Vec<Node>,
}

pub(crate) fn flatten(hierarchy: &Hierarchy, circuit: Circuit, faults: &mut Faults) -> Design {
    let Circuit {
        mut graph,
        mut drivers,
        mut states,
    } = circuit;
    let (mut clocks, mut inputs) = (vec![], vec![]);
    let of_top = |kind| {
        hierarchy
            .signals
            .iter()
            .enumerate()
            .filter(move |(_, s)| s.scope == 0 && s.kind == kind)
    };
    for (id, signal) in of_top(AtomKind::InputParameter) {
        if signal.is_enum || signal.is_signed {
            faults.add(
                "top",
                &signal.name,
                FaultKind::Unsupported.because("an input of the top must be `Bit` or `Bits`"),
            );
        }
        let (op, list) = match signal.is_clock {
            true => (Op::Clock(clocks.len()), &mut clocks),
            false => (Op::Input(inputs.len(), signal.width), &mut inputs),
        };
        let node = graph.add(op);
        drivers[id] = Some(node);
        list.push(Port {
            name: signal.name.clone(),
            width: signal.width,
            node,
        });
    }

    let mut wiring = Wiring {
        graph: &mut graph,
        hierarchy,
        drivers,
        done: HashMap::new(),
        path: vec![],
        faults,
    };
    let mut nodes: Vec<_> = (0..hierarchy.signals.len())
        .map(|id| wiring.signal(id))
        .collect();
    for state in &mut states {
        state.next = wiring.node(state.next);
        state.clock = wiring.node(state.clock);
    }
    // An undriven clock has been reported, and would be again for each register behind it.
    let all_driven = !faults.iter().any(|fault| fault.kind == FaultKind::Undriven);
    for state in states
        .iter()
        .filter(|state| all_driven && !matches!(graph.op(state.clock), Op::Clock(_)))
    {
        let block = &hierarchy.scopes[hierarchy.signals[state.signal].scope].path;
        faults.add(
            block,
            "clock",
            FaultKind::Unsupported.because("a clock must come straight from an input of the top"),
        );
    }
    fold_constant_states(&mut graph, &mut states, &mut nodes);

    let port = |id: SignalId, name| Port {
        name,
        width: hierarchy.signals[id].width,
        node: nodes[id],
    };
    let outputs = of_top(AtomKind::OutputParameter).filter(|(_, signal)| !signal.is_clock);
    let signals = hierarchy
        .signals
        .iter()
        .enumerate()
        .filter(|(_, s)| !s.is_clock && s.kind != AtomKind::Constant);
    Design {
        outputs: outputs
            .map(|(id, signal)| port(id, signal.name.clone()))
            .collect(),
        signals: signals
            .map(|(id, _)| port(id, hierarchy.path(id)))
            .collect(),
        paths: (0..nodes.len()).map(|id| hierarchy.path(id)).collect(),
        shown: nodes.clone(),
        graph,
        clocks,
        inputs,
        states,
    }
}

/// Removes the states that can never leave zero, as those behind a tied-off input.
fn fold_constant_states(graph: &mut Graph, states: &mut [State], signals: &mut [Node]) {
    loop {
        let stuck =
            |state: &&State| state.now != FALSE && (state.next == state.now || state.next == FALSE);
        let mut done: HashMap<_, _> = states
            .iter()
            .filter(stuck)
            .map(|state| (state.now, FALSE))
            .collect();
        if done.is_empty() {
            return;
        }
        let of_states = states
            .iter_mut()
            .flat_map(|state| [&mut state.now, &mut state.next]);
        for node in of_states.chain(signals.iter_mut()) {
            *node = graph.substitute(*node, &mut done);
        }
    }
}

struct Wiring<'a> {
    graph: &'a mut Graph,
    hierarchy: &'a Hierarchy,
    drivers: Vec<Option<Node>>,
    done: HashMap<Node, Node>,
    /// The signals being followed. One that comes up again is on a loop.
    path: Vec<SignalId>,
    faults: &'a mut Faults,
}

impl Wiring<'_> {
    fn signal(&mut self, id: SignalId) -> Node {
        if let Some(start) = self.path.iter().position(|&other| other == id) {
            let names: Vec<_> = self.path[start..]
                .iter()
                .rev()
                .map(|&id| self.hierarchy.path(id))
                .collect();
            let signal = &self.hierarchy.signals[id];
            let problem = FaultKind::Loop
                .because(format!("a combinational loop through {}", names.join(", ")));
            self.faults.add(
                &self.hierarchy.scopes[signal.scope].path,
                &signal.name,
                problem,
            );
            return FALSE;
        }
        self.path.push(id);
        let node = self.drivers[id].map_or(FALSE, |driver| self.node(driver));
        self.path.pop();
        node
    }

    fn node(&mut self, node: Node) -> Node {
        if let Some(&known) = self.done.get(&node) {
            return known;
        }
        let result = match self.graph.op(node) {
            Op::Signal(id, _) => self.signal(id),
            op => {
                let operands: Vec<_> = op.operands().map(|operand| self.node(operand)).collect();
                self.graph.rebuild(node, &operands)
            }
        };
        self.done.insert(node, result);
        result
    }
}

impl Design {
    pub fn clocks(&self) -> &[Port] {
        &self.clocks
    }

    /// The inputs that are not clocks.
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    pub(crate) fn path(&self, state: usize) -> &str {
        &self.paths[self.states[state].signal]
    }

    /// Whether a state is in one of these blocks.
    pub(crate) fn is_within(&self, state: usize, blocks: &[&str]) -> bool {
        let rest = |block: &&str| self.path(state).strip_prefix(block);
        (blocks.iter().filter_map(rest)).any(|rest| rest.starts_with('.'))
    }

    /// Whether a state is neither a memory nor a packed machine, so that its signal shows all of it.
    pub(crate) fn is_plain_register(&self, state: usize) -> bool {
        let state = &self.states[state];
        self.shown[state.signal] == state.now
    }

    /// The inputs and states that `roots` depend on.
    pub(crate) fn leaves(&self, roots: impl IntoIterator<Item = Node>) -> BTreeSet<Node> {
        let is_leaf = |&node: &Node| matches!(self.graph.op(node), Op::Input(..) | Op::State(..));
        let cone = self.graph.cone(roots, |_| false);
        cone.into_iter().filter(is_leaf).collect()
    }

    pub(crate) fn states_read(&self, root: Node) -> Vec<usize> {
        let state = |leaf| match self.graph.op(leaf) {
            Op::State(state, _) => Some(state),
            _ => None,
        };
        self.leaves([root]).into_iter().filter_map(state).collect()
    }

    /// For each state, whether some output can come to depend on it.
    pub(crate) fn observed_states(&self) -> Vec<bool> {
        let mut observed = vec![false; self.states.len()];
        let mut roots: Vec<_> = self.outputs.iter().map(|port| port.node).collect();
        while !roots.is_empty() {
            for node in self.graph.cone(std::mem::take(&mut roots), |_| false) {
                if let Op::State(index, _) = self.graph.op(node)
                    && !std::mem::replace(&mut observed[index], true)
                {
                    roots.push(self.states[index].next);
                }
            }
        }
        observed
    }
}
