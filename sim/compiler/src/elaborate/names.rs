//! Looks up the names in an expression, as the emitted Verilog would.

use super::Update;
use crate::fault::{FaultKind, Problem};
use crate::graph::{Node, Op, ones};
use crate::hierarchy::literal;
use crate::meaning::Term;
use evalexpr::{ContextWithMutableVariables, HashMapContext};
use rust_hdl::prelude::AtomKind;
use rust_hdl::prelude::ast::{
    VerilogExpression as Expression, VerilogLink, VerilogOp, VerilogOpUnary,
};
use std::collections::HashMap;

/// For each signal that the block has assigned and the expression reads, its value at this point.
type Current = HashMap<Node, Node>;

/// The identifier that rust-hdl prints, inside these loops. It works out only the first array index.
pub(crate) fn verilog_name(name: &str, loops: &[(String, u64)]) -> String {
    let name = name
        .trim_start_matches('.')
        .replace('.', "$")
        .replace("::", "$");
    let name = name.trim_end_matches("$next");
    let indexed = || {
        let (array, rest) = name.split_once('[')?;
        let (index, member) = rest.split_once(']')?;
        let mut context = HashMapContext::new();
        for (variable, value) in loops {
            context
                .set_value(variable.clone(), (*value as i64).into())
                .ok()?;
        }
        Some(format!(
            "{array}${}{member}",
            evalexpr::eval_with_context(index, &context).ok()?
        ))
    };
    indexed().unwrap_or_else(|| name.into())
}

/// The signal that one wire of a join or link drives, and the one that drives it.
pub(crate) fn link_ends(link: &VerilogLink, loops: &[(String, u64)]) -> [String; 2] {
    let (member, to, from) = match link {
        VerilogLink::Forward(link) => (&link.my_name, &link.other_name, &link.owner_name),
        VerilogLink::Backward(link) | VerilogLink::Bidirectional(link) => {
            (&link.my_name, &link.owner_name, &link.other_name)
        }
    };
    [to, from].map(|end| {
        format!(
            "{}${}",
            verilog_name(end, loops),
            verilog_name(member, loops)
        )
    })
}

impl Update<'_> {
    pub(super) fn verilog_name(&self, name: &str) -> String {
        verilog_name(name, &self.loops)
    }

    pub(super) fn whole_term(
        &mut self,
        expression: &Expression,
        current: &mut Current,
    ) -> Result<Term, Problem> {
        match expression {
            // A plain copy is the one safe use of `Signed`.
            Expression::Signal(name) => self.name(name, true, current),
            _ => self.term(expression, current),
        }
    }

    fn term(&mut self, expression: &Expression, current: &mut Current) -> Result<Term, Problem> {
        let mut inner = |expression| self.term(expression, current).map(Box::new);
        Ok(match expression {
            Expression::Signal(name) => self.name(name, false, current)?,
            Expression::Literal(value) => match literal(value) {
                Some((1, value)) => Term::Sized(self.graph.constant(value), 1),
                Some((width @ ..=64, value)) => Term::Number(value, width),
                _ => {
                    return Err(FaultKind::Unsupported.because("has a number of more than 64 bits"));
                }
            },
            Expression::Cast(_, 65..) => {
                return Err(FaultKind::Unsupported.because("is wider than 64 bits"));
            }
            Expression::Cast(of, width) => Term::Cast(inner(of)?, *width as u32),
            Expression::Signed(_) | Expression::Unsigned(_) => return Err(signed()),
            Expression::Paren(of) => Term::Paren(inner(of)?),
            Expression::Binary(a, op, b) => Term::Binary(inner(a)?, op.clone(), inner(b)?),
            Expression::Unary(_, of) if is_prefixed_twice(expression, of) => {
                return Err(FaultKind::InvalidVerilog
                    .because("needs parentheses between its unary operators"));
            }
            Expression::Unary(op, of) => Term::Unary(op.clone(), inner(of)?),
            Expression::Index(of, offset) => slice(*inner(of)?, inner(offset)?, 1)?,
            Expression::Slice(of, width, offset) => {
                slice(*inner(of)?, inner(offset)?, *width as u32)?
            }
            Expression::IndexReplace(of, index, bit) => Term::ReplaceBit {
                of: inner(of)?,
                index: inner(index)?,
                bit: inner(bit)?,
            },
        })
    }

    fn name(
        &mut self,
        name: &str,
        may_be_signed: bool,
        current: &mut Current,
    ) -> Result<Term, Problem> {
        if let Some((_, index)) = self.loops.iter().rfind(|(variable, _)| variable == name) {
            return Ok(Term::Number(*index, 32));
        }
        let name = self.verilog_name(name);
        if let Some(&variant) = self.scope.variants.get(&name) {
            return Ok(Term::Number(variant, 32));
        }
        let shown = || name.replace('$', ".");
        let Some(&id) = self.scope.visible.get(&name) else {
            let reason = format!(
                "uses `{}`, which is not a signal, a constant field or a child's port",
                shown()
            );
            return Err(FaultKind::InvalidVerilog.because(reason));
        };
        self.mentions.push(id);
        let signal = &self.hierarchy.signals[id];
        if signal.is_signed && !may_be_signed {
            return Err(signed());
        }
        let node = if signal.kind == AtomKind::Constant {
            self.graph.constant(signal.value)
        } else if self.drives(id) {
            let Some(&Some(value)) = self.assigned.get(&id) else {
                let reason = format!(
                    "reads `{}` before every path has assigned it: a latch or a loop",
                    shown()
                );
                return Err(FaultKind::Latch.because(reason));
            };
            if signal.scope != self.index {
                self.settled_reads.push(id);
            }
            let node = self.graph.add(Op::Signal(id, self.graph.mask(value)));
            current.insert(node, value);
            node
        } else {
            self.graph.add(Op::Signal(id, ones(signal.width)))
        };
        Ok(Term::Sized(node, signal.width))
    }

    /// The signal to name when a condition is at fault.
    pub(super) fn first_signal(&self, expression: &Expression) -> String {
        let text = self.describe(expression);
        let mut words = text.split(|c: char| !c.is_alphanumeric() && !"._".contains(c));
        let is_signal = |word: &&str| self.scope.visible.contains_key(&word.replace('.', "$"));
        words.find(is_signal).unwrap_or(&text).to_owned()
    }

    /// An expression as its author would know it.
    pub(super) fn describe(&self, expression: &Expression) -> String {
        let text = |expression| self.describe(expression);
        match expression {
            Expression::Signal(name) => self.verilog_name(name).replace('$', "."),
            Expression::Literal(value) => {
                literal(value).map_or_else(|| value.to_string(), |(_, n)| n.to_string())
            }
            Expression::Cast(of, width) => format!("bit_cast<{width}>({})", text(of)),
            Expression::Signed(of) => format!("signed({})", text(of)),
            Expression::Unsigned(of) => format!("unsigned({})", text(of)),
            Expression::Paren(of) => format!("({})", text(of)),
            Expression::Binary(a, op, b) => format!("{} {} {}", text(a), symbol(op), text(b)),
            Expression::Unary(VerilogOpUnary::Not, of) => format!("!{}", text(of)),
            Expression::Unary(VerilogOpUnary::Neg, of) => format!("-{}", text(of)),
            Expression::Unary(op, of) => {
                format!("{}({})", format!("{op:?}").to_lowercase(), text(of))
            }
            Expression::Index(of, at) => format!("{}[{}]", text(of), text(at)),
            Expression::Slice(of, width, at) => format!("{}[{} +: {width}]", text(of), text(at)),
            Expression::IndexReplace(of, at, bit) => {
                format!("replace_bit({}, {}, {})", text(of), text(at), text(bit))
            }
        }
    }
}

fn signed() -> Problem {
    FaultKind::Mismatch
        .because("computes with `Signed`, which the Verilog mixes with unsigned values. Use `Bits`")
}

/// Only a negated reduction, such as `~|a`, is valid.
fn is_prefixed_twice(outer: &Expression, inner: &Expression) -> bool {
    use VerilogOpUnary::{All, Any, Not, Xor};
    match (outer, inner) {
        (Expression::Unary(Not, _), Expression::Unary(All | Any | Xor, _)) => false,
        (_, inner) => matches!(inner, Expression::Unary(..)),
    }
}

fn slice(of: Term, offset: Box<Term>, width: u32) -> Result<Term, Problem> {
    match of {
        Term::Sized(of, of_width @ 2..) => Ok(Term::Slice {
            of,
            of_width,
            offset,
            width,
        }),
        _ => Err(FaultKind::InvalidVerilog
            .because("takes bits of an expression or of a single bit. Slice a wider signal")),
    }
}

pub(crate) fn symbol(op: &VerilogOp) -> &'static str {
    use VerilogOp::*;
    match op {
        Add => "+",
        Sub => "-",
        Mul => "*",
        LogicalAnd => "&&",
        LogicalOr => "||",
        BitXor => "^",
        BitAnd => "&",
        BitOr => "|",
        Shl => "<<",
        Shr => ">>",
        Eq => "==",
        Lt => "<",
        Le => "<=",
        Ne => "!=",
        Ge => ">=",
        Gt => ">",
    }
}
