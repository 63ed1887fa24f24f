//! Turns a block's `update` into statements with loops unrolled and every width exact.
//!
//! `update` runs from top to bottom, so it may read a signal and then assign it again. Such a read is
//! given a wire of its own. Every other read sees the last value, so each net can be printed apart.

use super::expression::{Expr, Kind, Net};
use super::statement::{Action, Statement, as_expression, deciding, rename};
use crate::elaborate::{link_ends, symbol, verilog_name};
use crate::fault::{FaultKind, Problem};
use crate::graph::{ones, width_of};
use crate::hierarchy::{Hierarchy, Scope, literal};
use rust_hdl::prelude::AtomKind;
use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogExpression as Expression, VerilogMatch,
    VerilogOpUnary, VerilogStatement as Source,
};
use std::collections::{BTreeMap, BTreeSet};

/// A wire that the source does not have.
pub(super) struct Extra {
    /// The signal whose value on the way it holds, if any.
    pub of: Option<Net>,
    pub width: u32,
    pub statements: Vec<Statement>,
}

#[derive(Default)]
pub(super) struct Process {
    pub statements: Vec<Statement>,
    pub extras: BTreeMap<Net, Extra>,
    /// Each net comes after all that it reads.
    pub order: Vec<Net>,
}

pub(super) fn lower(
    hierarchy: &Hierarchy,
    scope: &Scope,
    code: &[Source],
) -> Result<Process, Problem> {
    let mut lowering = Lowering {
        hierarchy,
        scope,
        loops: vec![],
        place: 0,
        unassigned: BTreeMap::new(),
        open: vec![],
        target: None,
        process: Process::default(),
    };
    lowering.count(code)?;
    lowering.process.statements = lowering.block(code)?;
    Ok(lowering.process)
}

/// A value, and whether it is a plain integer, which takes its width from its use.
type Typed = (Expr, bool);

struct Lowering<'a> {
    hierarchy: &'a Hierarchy,
    scope: &'a Scope,
    loops: Vec<(String, u64)>,
    /// How many statements of the source have begun.
    place: usize,
    /// The assignments to each net that are still to come.
    unassigned: BTreeMap<Net, usize>,
    /// The statements so far of each block that encloses this point.
    open: Vec<Vec<Statement>>,
    /// The net whose new value is being worked out.
    target: Option<Net>,
    process: Process,
}

fn unsupported(what: &str) -> Problem {
    FaultKind::Unsupported.because(format!("the printer cannot write {what}"))
}

fn otherwise(of: &Otherwise) -> &[Source] {
    match of {
        Otherwise::Block(statements) => statements,
        Otherwise::Conditional(statement) => std::slice::from_ref(statement),
        Otherwise::None => &[],
    }
}

impl Lowering<'_> {
    fn net(&self, name: &str) -> Result<Net, Problem> {
        let name = verilog_name(name, &self.loops);
        let unknown =
            || FaultKind::InvalidVerilog.because(format!("`{name}` is not a signal here"));
        self.scope.visible.get(&name).copied().ok_or_else(unknown)
    }

    /// What a statement assigns, unless it is a branch, a loop or a macro.
    fn assignments(&self, statement: &Source) -> Result<Vec<(Net, Expression)>, Problem> {
        match statement {
            Source::Assignment(Expression::Signal(name), value) => {
                Ok(vec![(self.net(name)?, value.clone())])
            }
            Source::Link(links) => {
                let ends = links.iter().map(|link| link_ends(link, &self.loops));
                // A link of one signal has no member's name after the `$`.
                let ends = ends.map(|ends| ends.map(|end| end.trim_end_matches('$').to_owned()));
                ends.map(|[to, from]| Ok((self.net(&to)?, Expression::Signal(from))))
                    .collect()
            }
            Source::Comment(_) => Ok(vec![]),
            _ => Err(unsupported("an assignment to part of a signal")),
        }
    }

    fn count(&mut self, code: &[Source]) -> Result<(), Problem> {
        for statement in code {
            match statement {
                Source::If(branch) => {
                    self.count(&branch.then)?;
                    self.count(otherwise(&branch.otherwise))?;
                }
                Source::Match(choice) => choice
                    .cases
                    .iter()
                    .try_for_each(|case| self.count(&case.block))?,
                Source::Loop(range) => {
                    for index in range.from.as_usize()..range.to.as_usize() {
                        self.loops.push((range.index.clone(), index as u64));
                        self.count(&range.block)?;
                        self.loops.pop();
                    }
                }
                Source::Macro(inner) => self.count(inner)?,
                _ => {
                    for (net, _) in self.assignments(statement)? {
                        *self.unassigned.entry(net).or_default() += 1;
                    }
                }
            }
        }
        Ok(())
    }

    fn block(&mut self, code: &[Source]) -> Result<Vec<Statement>, Problem> {
        self.open.push(vec![]);
        code.iter()
            .try_for_each(|statement| self.statement(statement))?;
        Ok(self.open.pop().unwrap_or_default())
    }

    fn push(&mut self, statements: impl IntoIterator<Item = Statement>) {
        self.open
            .last_mut()
            .expect("a block is open")
            .extend(statements);
    }

    fn statement(&mut self, statement: &Source) -> Result<(), Problem> {
        let place = Some(self.place);
        self.place += 1;
        let start = self.place;
        match statement {
            Source::If(branch) => {
                let test = self.sized(&branch.test, 1)?;
                let (then, other) = (
                    self.block(&branch.then)?,
                    self.block(otherwise(&branch.otherwise))?,
                );
                match test.value() {
                    Some(value) => self.push(if value == 1 { then } else { other }),
                    None => self.push([Statement {
                        place,
                        action: Action::If(test, then, other),
                    }]),
                }
            }
            Source::Match(choice) => self.choice(choice, place)?,
            Source::Loop(range) => {
                for index in range.from.as_usize()..range.to.as_usize() {
                    self.place = start;
                    self.loops.push((range.index.clone(), index as u64));
                    range
                        .block
                        .iter()
                        .try_for_each(|inner| self.statement(inner))?;
                    self.loops.pop();
                }
            }
            Source::Macro(inner) => inner
                .iter()
                .try_for_each(|inner| self.assign(inner, None))?,
            _ => self.assign(statement, place)?,
        }
        Ok(())
    }

    fn assign(&mut self, statement: &Source, place: Option<usize>) -> Result<(), Problem> {
        for (net, value) in self.assignments(statement)? {
            let width = self.hierarchy.signals[net].width;
            self.target = Some(net);
            let direct = self.sized(&value, width);
            self.target = None;
            // A wire cannot read the target on the way, so then that gets a wire too.
            let value = direct.or_else(|_| self.sized(&value, width))?;
            self.push([Statement {
                place,
                action: Action::Assign(net, value),
            }]);
            let left = self.unassigned.entry(net).or_insert(1);
            *left -= 1;
            if *left == 0 {
                self.process.order.push(net);
            }
        }
        Ok(())
    }

    fn choice(&mut self, choice: &VerilogMatch, place: Option<usize>) -> Result<(), Problem> {
        let subject = self.integer(&choice.test)?;
        let (mut arms, mut default) = (vec![], None);
        for case in &choice.cases {
            let (label, arm) = (
                verilog_name(&case.condition, &self.loops),
                self.block(&case.block)?,
            );
            let (value, name) = match (
                self.scope.variants.get(&label),
                label.replace('_', "").parse(),
            ) {
                (Some(&value), _) => (value, Some(label)),
                (_, Ok(value)) => (value, None),
                _ if label == "default" => {
                    default.get_or_insert(arm);
                    continue;
                }
                _ => return Err(unsupported(&format!("the pattern `{label}`"))),
            };
            let is_taken = |(label, _): &(Expr, _)| label.value() == Some(value);
            if default.is_none() && value <= ones(subject.width) && !arms.iter().any(is_taken) {
                arms.push((Expr::new(subject.width, Kind::Number(value, name)), arm));
            }
        }
        let default =
            (arms.len() as u64 <= ones(subject.width)).then(|| default.unwrap_or_default());
        if subject.value().is_some() || arms.is_empty() {
            let taken = arms
                .into_iter()
                .find(|(label, _)| label.value() == subject.value());
            self.push(taken.map(|(_, arm)| arm).or(default).unwrap_or_default());
        } else {
            self.push([Statement {
                place,
                action: Action::Case(subject, arms, default),
            }]);
        }
        Ok(())
    }

    /// Adds a wire, unless there is one with these statements. They assign `stand_in`.
    fn extra(
        &mut self,
        of: Option<Net>,
        width: u32,
        statements: Vec<Statement>,
        stand_in: Net,
    ) -> Expr {
        let assigning = |net| {
            let mut statements = statements.clone();
            rename(&mut statements, stand_in, net);
            statements
        };
        let extras = &mut self.process.extras;
        let same = extras
            .iter()
            .find(|(net, extra)| extra.statements == assigning(**net));
        let net = same.map(|(&net, _)| net).unwrap_or_else(|| {
            let net = self.hierarchy.signals.len() + extras.len();
            extras.insert(
                net,
                Extra {
                    of,
                    width,
                    statements: assigning(net),
                },
            );
            self.process.order.push(net);
            net
        });
        Expr::new(width, Kind::Bits(net, 0))
    }

    fn wire(&mut self, value: Expr) -> Result<Expr, Problem> {
        if self.target.is_some_and(|target| value.depends_on(target)) {
            return Err(unsupported("a wire that reads its own target"));
        }
        Ok(self.extra(
            None,
            value.width,
            vec![Statement::assign(Net::MAX, value)],
            Net::MAX,
        ))
    }

    fn slice(&mut self, of: Expr, low: u32, width: u32) -> Result<Expr, Problem> {
        if low + width > of.width {
            return Err(unsupported("bits past the top of a signal"));
        }
        match of.slice(low, width) {
            Some(bits) => Ok(bits),
            None => {
                let wire = self.wire(of)?;
                self.slice(wire, low, width)
            }
        }
    }

    fn resized(&mut self, value: Expr, width: u32) -> Result<Expr, Problem> {
        match value.width <= width {
            true => Ok(value.widened(width)),
            false => self.slice(value, 0, width),
        }
    }

    fn sized(&mut self, expression: &Expression, width: u32) -> Result<Expr, Problem> {
        let (value, _) = self.typed(expression)?;
        self.resized(value, width)
    }

    /// The value of a net at this point.
    fn read(&mut self, net: Net) -> Result<Expr, Problem> {
        let width = self.hierarchy.signals[net].width;
        let last = Expr::new(width, Kind::Bits(net, 0));
        if self.unassigned.get(&net).is_none_or(|&left| left == 0) {
            return Ok(last);
        }
        let mut wanted = BTreeSet::from([net]);
        let mut blocks: Vec<_> = self
            .open
            .iter()
            .rev()
            .map(|block| deciding(block, &mut wanted))
            .collect();
        if !wanted.is_empty() {
            let name = &self.hierarchy.signals[net].name;
            return Err(FaultKind::Latch
                .because(format!("reads `{name}` before every path has assigned it")));
        }
        blocks.reverse();
        let statements = blocks.concat();
        Ok(match as_expression(&statements) {
            Some(value) if value.is_wiring() => value,
            _ if self.target == Some(net) => last,
            _ => {
                // What follows builds on the wire, so that its logic is not written twice.
                let wire = self.extra(Some(net), width, statements, net);
                let depth = blocks.iter().rposition(|block| !block.is_empty());
                self.open[depth.unwrap_or(0)].push(Statement::assign(net, wire.clone()));
                wire
            }
        })
    }

    fn name(&mut self, name: &str) -> Result<Typed, Problem> {
        if let Some((_, index)) = self.loops.iter().rfind(|(variable, _)| variable == name) {
            return Ok((Expr::number(64, *index), true));
        }
        let name = verilog_name(name, &self.loops);
        if let Some(&variant) = self.scope.variants.get(&name) {
            return Ok((Expr::new(64, Kind::Number(variant, Some(name))), true));
        }
        let net = self.net(&name)?;
        let signal = &self.hierarchy.signals[net];
        let value = match signal.kind {
            AtomKind::Constant => Expr::new(signal.width, Kind::Number(signal.value, Some(name))),
            _ => self.read(net)?,
        };
        Ok((value, false))
    }

    /// The value where Rust wants a `usize`, and so nothing wraps.
    fn integer(&mut self, expression: &Expression) -> Result<Expr, Problem> {
        let Expression::Binary(a, op, b) = expression else {
            return Ok(self.typed(expression)?.0);
        };
        let (a, b) = (self.integer(a)?, self.integer(b)?);
        Ok(self.binary((a.widened(64), true), symbol(op), (b, true))?.0)
    }

    fn select(&mut self, of: &Expression, place: &Expression, width: u32) -> Result<Expr, Problem> {
        let (mut of, place) = (self.typed(of)?.0, self.integer(place)?);
        let is_whole = |of: &Expr| match of.kind {
            Kind::Bits(net, _) => self
                .hierarchy
                .signals
                .get(net)
                .is_none_or(|net| net.width == of.width),
            _ => matches!(of.kind, Kind::Number(_, Some(_))),
        };
        match place.kind {
            Kind::Number(_, Some(_))
                if is_whole(&of) && of.value().is_none() && width < of.width => {}
            Kind::Number(low, _) => return self.slice(of, low as u32, width),
            _ if width == of.width => return Ok(of),
            _ if is_whole(&of) => {}
            _ => of = self.wire(of)?,
        }
        let place = self.resized(place, width_of(u64::from(of.width) - 1))?;
        Ok(Expr::new(width, Kind::Select(of.into(), place.into())))
    }

    fn replace_bit(&mut self, of: Expr, place: Expr, bit: Expr) -> Expr {
        if let Some(place) = place
            .value()
            .map(|place| place as u32)
            .filter(|&place| place < of.width)
            && let (Some(below), Some(above)) = (
                of.slice(0, place),
                of.slice(place + 1, of.width - place - 1),
            )
        {
            return Expr::concat(&[below, bit, above]);
        }
        let mask = Expr::binary("<<", Expr::number(of.width, 1), place.clone());
        let moved = Expr::binary("<<", bit.widened(of.width), place);
        Expr::binary("|", Expr::binary("&", of, Expr::unary("~", mask)), moved)
    }

    fn binary(&mut self, a: Typed, op: &'static str, b: Typed) -> Result<Typed, Problem> {
        let bits = |(value, is_integer): &Typed| (!is_integer).then_some(value.width);
        let width = match (op, bits(&a), bits(&b)) {
            ("<<" | ">>", ..) => return Ok((Expr::binary(op, a.0, b.0), a.1)),
            // `Bits<16> * Bits<16>` is the only product of `Bits`: any other is of integers.
            ("*", a, b) => (a == Some(16) && b == Some(16)).then_some(32),
            (_, a, b) => a.max(b),
        };
        let (a, b) = (
            self.resized(a.0, width.unwrap_or(64))?,
            self.resized(b.0, width.unwrap_or(64))?,
        );
        let result = Expr::binary(op, a, b);
        let is_integer = width.is_none() && result.width == 64;
        Ok((result, is_integer))
    }

    fn typed(&mut self, expression: &Expression) -> Result<Typed, Problem> {
        Ok(match expression {
            Expression::Signal(name) => self.name(name)?,
            Expression::Literal(value) => match literal(value) {
                Some((1, value)) => (Expr::number(1, value), false),
                Some((_, value)) => (Expr::number(64, value), true),
                None => return Err(unsupported("a number of more than 64 bits")),
            },
            Expression::Paren(inner) => self.typed(inner)?,
            Expression::Cast(inner, width @ ..=64) => (self.sized(inner, *width as u32)?, false),
            Expression::Cast(..) => return Err(unsupported("a value of more than 64 bits")),
            Expression::Signed(_) | Expression::Unsigned(_) => return Err(unsupported("`Signed`")),
            Expression::Unary(op, inner) => {
                let (inner, is_integer) = self.typed(inner)?;
                match op {
                    VerilogOpUnary::Not => (Expr::unary("~", inner), is_integer),
                    VerilogOpUnary::Neg => (Expr::unary("-", inner), is_integer),
                    VerilogOpUnary::All => (Expr::unary("&", inner), false),
                    VerilogOpUnary::Any => (Expr::unary("|", inner), false),
                    VerilogOpUnary::Xor => (Expr::unary("^", inner), false),
                }
            }
            Expression::Binary(a, op, b) => {
                let (a, b) = (self.typed(a)?, self.typed(b)?);
                self.binary(a, symbol(op), b)?
            }
            Expression::Index(of, place) => (self.select(of, place, 1)?, false),
            Expression::Slice(of, width, place) => (self.select(of, place, *width as u32)?, false),
            Expression::IndexReplace(of, place, bit) => {
                let ((of, is_integer), place) = (self.typed(of)?, self.integer(place)?);
                let bit = self.sized(bit, 1)?;
                (self.replace_bit(of, place, bit), is_integer)
            }
        })
    }
}
