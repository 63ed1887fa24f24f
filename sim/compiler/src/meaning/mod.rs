//! What an expression means in Rust, what it means in Verilog, and the proof
//! that the two are the same.

mod bdd;
mod rust;
mod verilog;

use crate::fault::{FaultKind, Problem};
use crate::graph::{Binary, FALSE, Graph, Node, Op, TRUE};
use crate::hierarchy::Hierarchy;
use bdd::Verdict;
use rust_hdl::prelude::ast::{VerilogOp, VerilogOpUnary};

/// An expression whose names have been looked up.
pub(crate) enum Term {
    /// A signal, a constant or a bool, and its width.
    Sized(Node, u32),
    /// A number that takes its type from its use in Rust, and its width in Verilog.
    Number(u64, u32),
    Paren(Box<Term>),
    Cast(Box<Term>, u32),
    Unary(VerilogOpUnary, Box<Term>),
    Binary(Box<Term>, VerilogOp, Box<Term>),
    Slice {
        of: Node,
        of_width: u32,
        offset: Box<Term>,
        width: u32,
    },
    ReplaceBit {
        of: Box<Term>,
        index: Box<Term>,
        bit: Box<Term>,
    },
}

/// Where an expression stands, which sets its width in Verilog.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Assignment(u32),
    Condition,
    /// The subject of a `match`, which Verilog widens to its 32-bit labels.
    Subject,
}

pub(crate) struct Meaning<'a> {
    pub graph: &'a mut Graph,
    pub hierarchy: &'a Hierarchy,
}

impl Meaning<'_> {
    /// The value of `term`, if both languages give it the same one for all inputs.
    pub fn agreed(&mut self, term: &Term, place: Use) -> Result<Node, Problem> {
        let (rust, verilog) = match place {
            Use::Assignment(width) => {
                let verilog = self.verilog(term, width);
                (self.rust_as(term, width)?, self.graph.wrap(verilog, width))
            }
            Use::Condition => {
                let verilog = self.verilog(term, 1);
                (self.rust_as(term, 1)?, self.graph.any(verilog))
            }
            Use::Subject => (self.rust_integer(term)?, self.verilog(term, 32)),
        };
        match bdd::compare(self.graph, rust, verilog) {
            Verdict::Same => Ok(rust),
            Verdict::Different { inputs, left, right } => Err(FaultKind::Mismatch.because(format!(
                "is {left} in Rust and {right} in Verilog{}. Add parentheses, or put the part that can wrap in a local signal",
                self.example(&inputs)
            ))),
            Verdict::TooHard => Err(too_hard()),
        }
    }

    /// Refuses, as `complaint`, a node that can be above `limit`.
    fn at_most(&mut self, node: Node, limit: u64, complaint: &str) -> Result<(), Problem> {
        if self.graph.mask(node) <= limit {
            return Ok(());
        }
        let limit = self.graph.constant(limit);
        let above = self.graph.binary(Binary::Lt, limit, node);
        match bdd::compare(self.graph, above, FALSE) {
            Verdict::Same => Ok(()),
            Verdict::Different { inputs, .. } => {
                Err(FaultKind::Mismatch.because(format!("{complaint}{}", self.example(&inputs))))
            }
            Verdict::TooHard => Err(too_hard()),
        }
    }

    fn example(&self, inputs: &[(Node, u64)]) -> String {
        let name = |node| match self.graph.op(node) {
            Op::Signal(id, _) => self.hierarchy.path(id),
            _ => "a product".into(),
        };
        let values = inputs
            .iter()
            .map(|&(node, value)| match self.graph.op(node) {
                Op::Binary(Binary::Shr, of, by) => {
                    format!("{} >> {} = {value}", name(of), self.graph.mask(by))
                }
                _ => format!("{} = {value}", name(node)),
            });
        let values = values.collect::<Vec<_>>().join(", ");
        if values.is_empty() {
            values
        } else {
            format!(" when {values}")
        }
    }

    /// An operator on whole words, with no wrapping.
    fn operate(&mut self, op: &VerilogOp, a: Node, b: Node) -> Node {
        let (op, a, b, negated) = match op {
            VerilogOp::LogicalAnd => return self.graph.mux(a, b, FALSE),
            VerilogOp::LogicalOr => return self.graph.mux(a, TRUE, b),
            VerilogOp::Add => (Binary::Add, a, b, false),
            VerilogOp::Sub => (Binary::Sub, a, b, false),
            VerilogOp::Mul => (Binary::Mul, a, b, false),
            VerilogOp::BitXor => (Binary::Xor, a, b, false),
            VerilogOp::BitAnd => (Binary::And, a, b, false),
            VerilogOp::BitOr => (Binary::Or, a, b, false),
            VerilogOp::Shl => (Binary::Shl, a, b, false),
            VerilogOp::Shr => (Binary::Shr, a, b, false),
            VerilogOp::Eq => (Binary::Eq, a, b, false),
            VerilogOp::Ne => (Binary::Eq, a, b, true),
            VerilogOp::Lt => (Binary::Lt, a, b, false),
            VerilogOp::Ge => (Binary::Lt, a, b, true),
            VerilogOp::Gt => (Binary::Lt, b, a, false),
            VerilogOp::Le => (Binary::Lt, b, a, true),
        };
        let result = self.graph.binary(op, a, b);
        if negated {
            self.graph.not(result)
        } else {
            result
        }
    }

    /// A unary operator on a word of `width` bits.
    fn operate_unary(&mut self, op: &VerilogOpUnary, a: Node, width: u32) -> Node {
        let all = crate::graph::ones(width);
        match op {
            VerilogOpUnary::Not => self.graph.with_constant(Binary::Xor, a, all),
            VerilogOpUnary::Neg => {
                let negative = self.graph.binary(Binary::Sub, FALSE, a);
                self.graph.wrap(negative, width)
            }
            VerilogOpUnary::All => self.graph.with_constant(Binary::Eq, a, all),
            VerilogOpUnary::Any => self.graph.any(a),
            VerilogOpUnary::Xor => self.graph.add(Op::Parity(a)),
        }
    }

    fn slice(&mut self, of: Node, offset: Node, width: u32) -> Node {
        let shifted = self.graph.binary(Binary::Shr, of, offset);
        self.graph.wrap(shifted, width)
    }

    fn replace_bit(&mut self, of: Node, index: Node, bit: Node, width: u32) -> Node {
        let place = self.graph.binary(Binary::Shl, TRUE, index);
        let others = self.operate_unary(&VerilogOpUnary::Not, place, 64);
        let kept = self.graph.binary(Binary::And, of, others);
        let moved = self.graph.binary(Binary::Shl, bit, index);
        let merged = self.graph.binary(Binary::Or, kept, moved);
        self.graph.wrap(merged, width)
    }
}

fn too_hard() -> Problem {
    FaultKind::Unsupported
        .because("is too large to prove the same in Rust and Verilog. Split it with a local signal")
}

/// The groups of operators that both languages size alike.
#[derive(PartialEq)]
enum Class {
    Arithmetic,
    Shift,
    Comparison,
    Logical,
}

fn class(op: &VerilogOp) -> Class {
    use VerilogOp::*;
    match op {
        Add | Sub | Mul | BitXor | BitAnd | BitOr => Class::Arithmetic,
        Shl | Shr => Class::Shift,
        Eq | Ne | Lt | Le | Gt | Ge => Class::Comparison,
        LogicalAnd | LogicalOr => Class::Logical,
    }
}
