//! Sorts a block's process into clocked processes, wires and the connections of its children.

use super::expression::{Expr, Kind, Net};
use super::lower::Process;
use super::statement::{Action, Statement, as_expression, deciding, rename, walk};
use crate::fault::{FaultKind, Problem};
use crate::hierarchy::Hierarchy;
use rust_hdl::prelude::AtomKind;
use std::collections::{BTreeMap, BTreeSet};

/// A `DFF`, by its ports.
pub(super) struct Register {
    pub name: String,
    pub clock: Net,
    pub d: Net,
    pub q: Net,
}

pub(super) struct Wiring {
    /// The statements of each net that has logic, in an order in which each can be declared.
    pub logic: Vec<(Net, Vec<Statement>)>,
    /// Each clock, and what its edge does.
    pub clocked: Vec<(Expr, Vec<Statement>)>,
    /// The children's ports that need no wire of their own, and what is joined to each.
    pub connections: BTreeMap<Net, Vec<Statement>>,
    /// The bits of each net that something reads.
    pub read: BTreeMap<Net, u64>,
}

fn note_reads(statements: &[Statement], read: &mut BTreeMap<Net, u64>) {
    walk(statements, &mut |statement| {
        statement
            .expression()
            .reads(&mut |net, bits| *read.entry(net).or_default() |= bits);
    });
}

/// `index` is the block's scope.
pub(super) fn wire(
    hierarchy: &Hierarchy,
    index: usize,
    process: &Process,
    registers: &[Register],
) -> Result<Wiring, Problem> {
    let whole = |net: Net| Expr::new(hierarchy.signals[net].width, Kind::Bits(net, 0));
    let mut read = BTreeMap::new();
    note_reads(&process.statements, &mut read);
    for extra in process.extras.values() {
        note_reads(&extra.statements, &mut read);
    }
    let is_folded = |net| !read.contains_key(&net) && registers.iter().any(|it| it.d == net);
    let mut wiring = Wiring {
        logic: vec![],
        clocked: vec![],
        connections: BTreeMap::new(),
        read: BTreeMap::new(),
    };
    for &net in process.order.iter().filter(|&&net| !is_folded(net)) {
        let statements = match process.extras.get(&net) {
            Some(extra) => extra.statements.clone(),
            None => complete(hierarchy, process, BTreeSet::from([net]))?,
        };
        wiring.logic.push((net, statements));
    }

    let mut domains: Vec<(Expr, Vec<&Register>)> = vec![];
    for register in registers {
        let source = wiring.logic.iter().find(|(net, _)| *net == register.clock);
        let source = source.and_then(|(_, statements)| as_expression(statements));
        let clock = source
            .filter(|it| matches!(it.kind, Kind::Bits(..)))
            .unwrap_or(whole(register.clock));
        match domains.iter_mut().find(|(other, _)| *other == clock) {
            Some((_, members)) => members.push(register),
            None => domains.push((clock, vec![register])),
        }
    }
    for (clock, members) in domains {
        let folded = members.iter().map(|it| it.d).filter(|&d| is_folded(d));
        let mut statements = complete(hierarchy, process, folded.collect())?;
        for register in members {
            if is_folded(register.d) {
                drop_hold(&mut statements, register.d, &whole(register.q));
                rename(&mut statements, register.d, register.q);
            } else {
                statements.insert(0, Statement::assign(register.q, whole(register.d)));
            }
        }
        wiring.clocked.push((clock, statements));
    }

    let is_register = |net| {
        registers
            .iter()
            .any(|it| [it.clock, it.d, it.q].contains(&net))
    };
    let port_of_child = |net: Net| {
        let signal = hierarchy.signals.get(net).filter(|_| !is_register(net));
        signal
            .filter(|signal| signal.scope != index)
            .map(|signal| signal.kind)
    };
    let is_own = |net: Net| {
        hierarchy
            .signals
            .get(net)
            .is_some_and(|signal| signal.scope == index)
    };
    let is_output = |net: Net| is_own(net) && hierarchy.signals[net].kind.is_parameter();
    wiring.join_outputs(hierarchy, &port_of_child, &is_output);
    wiring.drop_unread(&|net| is_output(net) || port_of_child(net).is_some());
    wiring.join_inputs(&port_of_child);
    Ok(wiring)
}

/// The statements that decide `nets`, if every path assigns them.
fn complete(
    hierarchy: &Hierarchy,
    process: &Process,
    mut nets: BTreeSet<Net>,
) -> Result<Vec<Statement>, Problem> {
    let statements = deciding(&process.statements, &mut nets);
    match nets.first() {
        None => Ok(statements),
        Some(&net) => Err(FaultKind::Latch.because(format!(
            "some path does not assign `{}`",
            hierarchy.path(net)
        ))),
    }
}

/// A register holds its value unless it is assigned, so a first assignment that says so can go.
fn drop_hold(statements: &mut Vec<Statement>, d: Net, q: &Expr) {
    // What came before an unconditional assignment has been dropped already.
    statements
        .retain(|it| !matches!(&it.action, Action::Assign(net, value) if *net == d && value == q));
}

impl Wiring {
    /// Lets a child drive the port that only copies its output. An `InOut` is joined in the same way.
    fn join_outputs(
        &mut self,
        hierarchy: &Hierarchy,
        port_of_child: &dyn Fn(Net) -> Option<AtomKind>,
        is_output: &dyn Fn(Net) -> bool,
    ) {
        let mut at = 0;
        while let Some((net, statements)) = self.logic.get(at) {
            let (net, mut joined) = (*net, None);
            if let [
                Statement {
                    action: Action::Assign(_, value),
                    ..
                },
            ] = &statements[..]
                && let Kind::Bits(source, _) = value.kind
                && is_output(net)
                && port_of_child(source).is_some_and(|kind| kind != AtomKind::InputParameter)
                && hierarchy.signals[source].width == value.width
            {
                joined = Some(source);
            }
            let Some(source) = joined else {
                at += 1;
                continue;
            };
            let (_, mut copy) = self.logic.remove(at);
            rename(&mut copy, source, net);
            self.connections.insert(source, copy);
            for (_, statements) in &mut self.logic {
                rename(statements, source, net);
            }
            for (clock, statements) in &mut self.clocked {
                clock.rename(source, net);
                rename(statements, source, net);
            }
        }
    }

    fn drop_unread(&mut self, is_needed: &dyn Fn(Net) -> bool) {
        self.clocked
            .retain(|(_, statements)| !statements.is_empty());
        for (clock, statements) in &self.clocked {
            clock.reads(&mut |net, bits| *self.read.entry(net).or_default() |= bits);
            note_reads(statements, &mut self.read);
        }
        for at in (0..self.logic.len()).rev() {
            let (net, statements) = &self.logic[at];
            if is_needed(*net) || self.read.contains_key(net) {
                note_reads(statements, &mut self.read);
            } else {
                self.logic.remove(at);
            }
        }
    }

    /// Puts a child's input in its port list, if that is one expression which nothing else reads.
    fn join_inputs(&mut self, port_of_child: &dyn Fn(Net) -> Option<AtomKind>) {
        for (net, statements) in std::mem::take(&mut self.logic) {
            let is_input = port_of_child(net).is_some();
            if is_input && !self.read.contains_key(&net) && as_expression(&statements).is_some() {
                self.connections.insert(net, statements);
            } else {
                if is_input {
                    self.read.insert(net, u64::MAX);
                }
                self.logic.push((net, statements));
            }
        }
    }
}
