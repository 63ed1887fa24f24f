//! Writes the body of one function. A value is computed in the innermost branch that needs it.

use super::odds::{Shares, rare_value};
use super::{field, literal, register, storage};
use crate::elaborate::State;
use crate::graph::{Binary, Node, Op, TRUE, ones, width_of};
use crate::netlist::Design;
use crate::schedule::{Action, Step, is_reset};
use std::collections::{HashMap, HashSet};

/// The registers and inputs that are not read from their own fields, and where they are instead.
pub(super) type Places = HashMap<Node, String>;

/// By state: the statements that follow a write to it, with `changes` saying whether it did.
pub(super) type Wakes = HashMap<usize, String>;

pub(super) struct Body<'a> {
    design: &'a Design,
    places: Places,
    /// Registers that seldom leave these values. A write that does clears the variable `is_usual`.
    pub steady: &'a [(Node, u64)],
    pub wakes: Wakes,
    pub shares: Shares,
    pub text: String,
    /// The nodes that have a variable in scope. One that is 0 or 1 is a `bool`, any other a `u64`.
    bound: HashSet<Node>,
    order: Vec<Node>,
}

impl<'a> Body<'a> {
    pub fn new(design: &'a Design) -> Self {
        Self::with_places(design, &Places::new())
    }

    pub fn with_places(design: &'a Design, places: &Places) -> Self {
        Self {
            design,
            places: places.clone(),
            steady: &[],
            wakes: Wakes::new(),
            shares: Shares::new(),
            text: String::new(),
            bound: HashSet::new(),
            order: vec![],
        }
    }

    fn line(&mut self, line: &str) {
        self.text += line;
        self.text.push('\n');
    }

    fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let outer = self.order.len();
        work(self);
        for node in self.order.drain(outer..) {
            self.bound.remove(&node);
        }
    }

    pub fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            for &node in &step.keep {
                self.bind(node);
            }
            match &step.action {
                Action::Write { state, value } => self.write(*state, *value),
                Action::Branch {
                    condition,
                    then,
                    otherwise,
                } => {
                    if is_reset(then) {
                        self.shares.insert(*condition, 0.0);
                    }
                    let [opening, middle] = self.choice(*condition);
                    self.line(&opening);
                    self.scoped(|body| body.steps(then));
                    self.line(&middle);
                    self.scoped(|body| body.steps(otherwise));
                    self.line("}");
                }
                Action::Switch {
                    word,
                    cases,
                    otherwise,
                } => {
                    // On the word itself, the optimiser would fold the test for zero into the jump.
                    let word = self.word(*word);
                    self.line(&format!("if {word}.is_power_of_two() {{"));
                    self.line(&format!("match {word}.trailing_zeros() {{"));
                    for (value, steps) in cases {
                        self.line(&format!("{} => {{", value.trailing_zeros()));
                        self.scoped(|body| body.steps(steps));
                        self.line("}");
                    }
                    self.line("_ => {}\n}\n} else {\ncrate::runtime::rare();");
                    self.scoped(|body| body.steps(otherwise));
                    self.line("}");
                }
            }
        }
    }

    /// What opens each arm of an `if`.
    fn choice(&mut self, condition: Node) -> [String; 2] {
        let rare = rare_value(&self.design.graph, &self.shares, condition);
        let hint = |arm| {
            if rare == Some(arm) {
                " crate::runtime::rare();"
            } else {
                ""
            }
        };
        [
            format!("if {} {{{}", self.boolean(condition), hint(true)),
            format!("}} else {{{}", hint(false)),
        ]
    }

    fn write(&mut self, state: usize, value: Node) {
        let State { now, width, .. } = self.design.states[state];
        let (place, mut value) = match self.design.graph.op(value) {
            Op::Store(address, word) => (self.cell(state, address), self.stored(word, width)),
            _ => (format!("self._{state}"), self.cast(value, register(width))),
        };
        if let Some(&(_, usual)) = self.steady.iter().find(|steady| steady.0 == now) {
            let usual = literal(usual, width);
            self.line(&format!("let next = {value};"));
            self.line(&format!(
                "if next != {usual} {{ crate::runtime::rare(); is_usual = false; }}"
            ));
            value = "next".into();
        }
        let name = self.design.path(state);
        self.line(&match self.wakes.get(&state) {
            Some(wake) => format!(
                "let next = {value}; // {name}\nlet changes = {place} != next;\n{place} = next;\n{wake}"
            ),
            None => format!("{place} = {value}; // {name}"),
        });
    }

    pub fn assign_if(&mut self, condition: Node, place: &str, value: Node, width: u32) {
        let condition = self.boolean(condition);
        self.line(&format!("if {condition} {{"));
        self.scoped(|body| {
            let value = body.stored(value, width);
            body.line(&format!("{place} = {value};"));
        });
        self.line("}");
    }

    /// Where a register or an input is read.
    pub fn place(&self, leaf: Node) -> String {
        match (self.places.get(&leaf), self.design.graph.op(leaf)) {
            (Some(place), _) => place.clone(),
            (_, Op::State(index, _)) => format!("self._{index}"),
            (_, Op::Input(index, _)) => format!("self.{}", field(&self.design.inputs[index])),
            _ => unreachable!("a leaf is an input or a register"),
        }
    }

    /// The mask lets the optimiser drop the bounds check.
    fn cell(&mut self, memory: usize, address: Node) -> String {
        let last = ones(self.design.states[memory].address_bits.unwrap_or(0));
        format!("self._{memory}[({} & {last}) as usize]", self.word(address))
    }

    /// The node, in the type that holds `width` bits.
    pub fn stored(&mut self, node: Node, width: u32) -> String {
        self.cast(node, storage(width))
    }

    fn cast(&mut self, node: Node, kind: &str) -> String {
        if kind == "bool" {
            self.boolean(node)
        } else {
            format!("{} as {kind}", self.word(node))
        }
    }

    fn is_boolean(&self, node: Node) -> bool {
        self.design.graph.mask(node) <= 1
    }

    fn boolean(&mut self, node: Node) -> String {
        let name = self.name(node);
        if self.is_boolean(node) {
            name
        } else {
            format!("({name} != 0)")
        }
    }

    fn word(&mut self, node: Node) -> String {
        match self.design.graph.value(node) {
            Some(value) => format!("{value}u64"),
            None if self.is_boolean(node) => format!("({} as u64)", self.name(node)),
            None => self.name(node),
        }
    }

    fn name(&mut self, node: Node) -> String {
        if self.design.graph.op(node).is_leaf() && !self.bound.contains(&node) {
            return self.expression(node);
        }
        self.bind(node);
        format!("v{node}")
    }

    fn bind(&mut self, node: Node) {
        if self.bound.contains(&node) {
            return;
        }
        if let Op::Mux(condition, then, otherwise) = self.design.graph.op(node) {
            self.mux(node, condition, [then, otherwise]);
        } else {
            let expression = self.expression(node);
            self.line(&format!("let v{node} = {expression};"));
        }
        self.bound.insert(node);
        self.order.push(node);
    }

    fn last_shared(&self, arms: [Node; 2]) -> Option<Node> {
        let graph = &self.design.graph;
        let [first, second] =
            arms.map(|arm| graph.cone([arm], |n| self.bound.contains(&n) || graph.op(n).is_leaf()));
        first
            .into_iter()
            .rfind(|node| second.binary_search(node).is_ok())
    }

    fn mux(&mut self, node: Node, condition: Node, arms: [Node; 2]) {
        let [opening, middle] = self.choice(condition);
        // What both arms use comes first, or nested choices would double the code at each level.
        while let Some(shared) = self.last_shared(arms) {
            self.bind(shared);
        }
        for (arm, opening) in arms
            .into_iter()
            .zip([format!("let v{node} = {opening}"), middle])
        {
            self.line(&opening);
            self.scoped(|body| {
                let value = if body.is_boolean(node) {
                    body.boolean(arm)
                } else {
                    body.word(arm)
                };
                body.line(&value);
            });
        }
        self.line("};");
    }

    fn expression(&mut self, node: Node) -> String {
        let design = self.design;
        let widen = |place: String, width| {
            if width == 1 {
                place
            } else {
                format!("({place} as u64)")
            }
        };
        match design.graph.op(node) {
            Op::Const(_) if node == TRUE => "true".into(),
            // Outputs are read while the clock is low.
            Op::Const(0) | Op::Clock(_) => "false".into(),
            Op::Const(value) => format!("{value}u64"),
            Op::Input(_, width @ (1 | 8 | 16 | 32 | 64)) | Op::State(_, width) => {
                widen(self.place(node), width)
            }
            Op::Input(_, width) => format!("({} as u64 & {})", self.place(node), ones(width)),
            Op::Parity(a) => format!("{}.count_ones() & 1 != 0", self.word(a)),
            Op::Table(table, address) => {
                let last = design.graph.tables[table].len() - 1;
                let entry = format!("TABLE_{table}[({} & {last}) as usize]", self.word(address));
                widen(entry, width_of(design.graph.mask(node)))
            }
            Op::Load(memory, address) => match design.graph.op(memory) {
                Op::State(index, width) => widen(self.cell(index, address), width),
                _ => unreachable!("only a memory is loaded from"),
            },
            Op::Binary(op, a, b) => self.binary(node, op, a, b),
            Op::Signal(..) | Op::Mux(..) | Op::Store(..) => {
                unreachable!("not a value of a flat design")
            }
        }
    }

    fn binary(&mut self, node: Node, op: Binary, a: Node, b: Node) -> String {
        let symbol = match op {
            Binary::Add => "+",
            Binary::Sub => "-",
            Binary::Mul => "*",
            Binary::And => "&",
            Binary::Or => "|",
            Binary::Xor => "^",
            Binary::Shl => "<<",
            Binary::Shr => ">>",
            Binary::Eq => "==",
            Binary::Lt => "<",
        };
        if matches!(op, Binary::And | Binary::Or | Binary::Xor | Binary::Eq)
            && self.is_boolean(a)
            && self.is_boolean(b)
        {
            return format!("{} {symbol} {}", self.boolean(a), self.boolean(b));
        }
        let graph = &self.design.graph;
        let can_overflow = graph.mask(node) == u64::MAX;
        let shifts_out = graph.mask(b) > 63;
        let (a, b) = (self.word(a), self.word(b));
        let word = match op {
            Binary::Eq | Binary::Lt => return format!("{a} {symbol} {b}"),
            Binary::Add if can_overflow => format!("{a}.wrapping_add({b})"),
            Binary::Mul if can_overflow => format!("{a}.wrapping_mul({b})"),
            Binary::Sub => format!("{a}.wrapping_sub({b})"),
            Binary::Shl | Binary::Shr if shifts_out => {
                format!("(if {b} < 64 {{ {a} {symbol} ({b} & 63) }} else {{ 0 }})")
            }
            _ => format!("{a} {symbol} {b}"),
        };
        if self.is_boolean(node) {
            format!("({word}) != 0")
        } else {
            word
        }
    }
}
