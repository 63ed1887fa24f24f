//! Runs each block's `update` on symbols, to find the driver of every signal.

mod names;

pub(crate) use names::{link_ends, symbol, verilog_name};

use crate::fault::{FaultKind, Faults, Problem};
use crate::graph::{Binary, FALSE, Graph, Node, Op, TRUE, ones};
use crate::hierarchy::{Hierarchy, Scope, SignalId};
use crate::meaning::{Meaning, Use};
use crate::primitive;
use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogConditional, VerilogExpression as Expression,
    VerilogLink, VerilogMatch, VerilogStatement as Statement,
};
use rust_hdl::prelude::{AtomKind, Verilog};
use std::collections::{BTreeMap, HashMap};

/// A register or a memory. Each starts at zero.
pub(crate) struct State {
    /// The signal that shows it.
    pub signal: SignalId,
    pub width: u32,
    /// Set for a memory.
    pub address_bits: Option<u32>,
    pub clock: Node,
    pub now: Node,
    pub next: Node,
}

/// A design whose blocks still refer to each other through `Op::Signal`.
pub(crate) struct Circuit {
    pub graph: Graph,
    /// By signal. The top's inputs have none, nor has a signal at fault.
    pub drivers: Vec<Option<Node>>,
    pub states: Vec<State>,
}

pub(crate) fn elaborate(hierarchy: &Hierarchy, faults: &mut Faults) -> Circuit {
    let mut circuit = Circuit {
        graph: Graph::new(),
        drivers: vec![None; hierarchy.signals.len()],
        states: vec![],
    };
    for (index, scope) in hierarchy.scopes.iter().enumerate() {
        let statements = match &scope.code {
            Verilog::Combinatorial(statements) => &statements[..],
            Verilog::Empty => &[],
            Verilog::Custom(text)
                if primitive::add(&mut circuit, hierarchy, scope, text).is_some() =>
            {
                continue;
            }
            _ => {
                let reason = "its Verilog is text, and it is not a `DFF`, a `Ram` or a `Rom`";
                faults.add(
                    &scope.path,
                    &scope.name,
                    FaultKind::Unsupported.because(reason),
                );
                continue;
            }
        };
        let mut update = Update {
            graph: &mut circuit.graph,
            hierarchy,
            index,
            scope,
            faults,
            assigned: Assigned::new(),
            loops: vec![],
            branches: 0,
            settled_reads: vec![],
            mentions: vec![],
            wired: vec![],
        };
        update.block(statements);
        update.finish(&mut circuit.drivers);
    }
    circuit
}

/// The signals assigned so far. `None` marks one that only some paths assign.
type Assigned = BTreeMap<SignalId, Option<Node>>;

struct Update<'a> {
    graph: &'a mut Graph,
    hierarchy: &'a Hierarchy,
    index: usize,
    scope: &'a Scope,
    faults: &'a mut Faults,
    assigned: Assigned,
    loops: Vec<(String, u64)>,
    /// How many branches enclose the current statement.
    branches: usize,
    /// Reads of a child's input, where Rust sees the last value and Verilog the current one.
    settled_reads: Vec<SignalId>,
    /// Each read of a signal, and each assignment to one.
    mentions: Vec<SignalId>,
    /// The children's ports that a join or link has taken over.
    wired: Vec<SignalId>,
}

impl Update<'_> {
    fn fault(&mut self, signal: &str, problem: Problem) {
        self.faults.add(&self.scope.path, signal, problem);
    }

    fn drives(&self, id: SignalId) -> bool {
        let signal = &self.hierarchy.signals[id];
        match signal.kind {
            AtomKind::InputParameter => signal.scope != self.index,
            AtomKind::OutputParameter | AtomKind::LocalSignal => signal.scope == self.index,
            _ => false,
        }
    }

    fn finish(mut self, drivers: &mut [Option<Node>]) {
        let mut driven: Vec<_> = self
            .scope
            .visible
            .iter()
            .filter(|&(_, &id)| self.drives(id))
            .collect();
        driven.sort_by_key(|&(_, id)| id);
        for id in std::mem::take(&mut self.wired) {
            if self.mentions.iter().filter(|&&other| other == id).count() > 1 {
                let reason =
                    "is joined or linked, so the Verilog cannot use it again: use the other end";
                self.fault(
                    &self.hierarchy.path(id),
                    FaultKind::InvalidVerilog.because(reason),
                );
            }
        }
        for (name, &id) in driven {
            match self.assigned.get(&id) {
                Some(&Some(node)) => drivers[id] = Some(node),
                Some(None) => self.fault(
                    name,
                    FaultKind::Latch.because("a latch: some path does not assign it"),
                ),
                None => self.fault(name, FaultKind::Undriven.because("nothing drives it")),
            }
        }
    }

    fn block(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assignment(target, value) => self.assign(&self.describe(target), value),
            Statement::SliceAssignment { base, .. } => {
                self.fault(
                    &self.describe(base),
                    FaultKind::Unsupported.because("assign the whole signal, not a field"),
                );
            }
            Statement::If(conditional) => self.conditional(conditional),
            Statement::Match(choice) => self.choice(choice),
            Statement::Loop(range) => {
                for index in range.from.as_usize()..range.to.as_usize() {
                    self.loops.push((range.index.clone(), index as u64));
                    self.block(&range.block);
                    self.loops.pop();
                }
            }
            Statement::Link(links) => links.iter().for_each(|link| self.link(link)),
            Statement::Macro(statements) => self.block(statements),
            Statement::Comment(_) => {}
        }
    }

    fn link(&mut self, link: &VerilogLink) {
        // `InOut` has been refused already.
        if matches!(link, VerilogLink::Bidirectional(_)) {
            return;
        }
        let [to, from] = link_ends(link, &self.loops);
        if self.branches > 0 {
            self.fault(
                &to,
                FaultKind::Mismatch.because("Verilog ignores the condition around a join or link"),
            );
        }
        // A linked port of a child loses its name, and a joined input gets a process of its own.
        let of_child = |name| {
            let id = self.scope.visible.get(name).copied();
            id.filter(|&id| self.hierarchy.signals[id].scope != self.index)
        };
        match of_child(&to).or(of_child(&from)) {
            Some(id) => self.wired.push(id),
            None => self.fault(
                &to,
                FaultKind::Mismatch.because("Verilog ignores a join or link that has no child"),
            ),
        }
        self.assign(&to, &Expression::Signal(from));
    }

    fn assign(&mut self, target: &str, value: &Expression) {
        let name = target.replace('.', "$");
        let Some(&id) = self.scope.visible.get(&name).filter(|&&id| self.drives(id)) else {
            let reason =
                "a block can assign only its outputs, its local signals and its children's inputs";
            return self.fault(&name, FaultKind::InvalidVerilog.because(reason));
        };
        self.mentions.push(id);
        if self.settled_reads.contains(&id) {
            let reason = "is assigned after it is read: Rust reads the last value, and Verilog the one before";
            self.fault(&name, FaultKind::Mismatch.because(reason));
        }
        let node = self.evaluate(
            value,
            Use::Assignment(self.hierarchy.signals[id].width),
            Some(&name),
        );
        self.assigned.insert(id, Some(node));
    }

    /// The value of an expression at this point. After a fault it is a stand-in, so that the search for more goes on.
    fn evaluate(&mut self, expression: &Expression, place: Use, target: Option<&str>) -> Node {
        let mut current = HashMap::new();
        let agreed = self.whole_term(expression, &mut current).and_then(|term| {
            Meaning {
                graph: self.graph,
                hierarchy: self.hierarchy,
            }
            .agreed(&term, place)
        });
        match agreed {
            Ok(node) => self.graph.substitute(node, &mut current),
            Err(problem) => {
                let reason = format!("`{}` {}", self.describe(expression), problem.reason);
                let signal = target.map_or_else(|| self.first_signal(expression), str::to_owned);
                self.fault(&signal, problem.kind.because(reason));
                self.graph.add(Op::Input(usize::MAX, 1))
            }
        }
    }

    /// Runs two arms from the same start, and joins what they assign.
    fn branch(&mut self, condition: Node, then: &[Statement], otherwise: impl FnOnce(&mut Self)) {
        self.branches += 1;
        let before = self.assigned.clone();
        self.block(then);
        let taken = std::mem::replace(&mut self.assigned, before);
        otherwise(self);
        self.branches -= 1;
        if condition == TRUE {
            self.assigned = taken;
        } else if condition != FALSE {
            for (id, value) in &mut self.assigned {
                let then = taken.get(id).copied().flatten();
                *value = then
                    .zip(*value)
                    .map(|(then, otherwise)| self.graph.mux(condition, then, otherwise));
            }
            for id in taken.into_keys() {
                self.assigned.entry(id).or_insert(None);
            }
        }
    }

    fn conditional(&mut self, conditional: &VerilogConditional) {
        let condition = self.evaluate(&conditional.test, Use::Condition, None);
        self.branch(condition, &conditional.then, |update| {
            match &conditional.otherwise {
                Otherwise::Block(statements) => update.block(statements),
                Otherwise::Conditional(statement) => update.statement(statement),
                Otherwise::None => {}
            }
        });
    }

    fn choice(&mut self, choice: &VerilogMatch) {
        let subject = self.evaluate(&choice.test, Use::Subject, None);
        let mut arms = vec![];
        let mut labels = vec![];
        for case in &choice.cases {
            let label = self.verilog_name(&case.condition);
            let value = self
                .scope
                .variants
                .get(&label)
                .copied()
                .or_else(|| label.replace('_', "").parse().ok());
            let condition = match value {
                Some(value) => {
                    labels.push(value);
                    let all = ones(crate::graph::width_of(self.graph.mask(subject)));
                    let is_last_value = (0..=all).all(|value| labels.contains(&value));
                    if is_last_value && value <= all {
                        TRUE
                    } else {
                        self.graph.with_constant(Binary::Eq, subject, value)
                    }
                }
                None if label == "default" => TRUE,
                None => {
                    let reason = format!(
                        "the pattern `{label}` is not Verilog: use a decimal number, a variant or `_`"
                    );
                    self.fault(
                        &self.first_signal(&choice.test),
                        FaultKind::InvalidVerilog.because(reason),
                    );
                    continue;
                }
            };
            arms.push((condition, &case.block[..]));
        }
        self.arms(&arms);
    }

    fn arms(&mut self, arms: &[(Node, &[Statement])]) {
        if let [(condition, statements), rest @ ..] = arms {
            self.branch(*condition, statements, |update| update.arms(rest));
        }
    }
}
