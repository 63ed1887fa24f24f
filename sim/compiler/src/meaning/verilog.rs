//! The value of the text that rust-hdl prints for an expression, by the
//! precedence and sizing rules of IEEE 1364-2005, sections 5.1.2 and 5.4.

use super::{Class, Meaning, Term, class};
use crate::graph::{Binary, Node, ones};
use rust_hdl::prelude::ast::{VerilogOp, VerilogOpUnary};

/// A run of operators with no parentheses, grouped as Verilog groups it.
enum Parsed<'a> {
    Operand(&'a Term),
    Binary(Box<Parsed<'a>>, &'a VerilogOp, Box<Parsed<'a>>),
}

fn precedence(op: &VerilogOp) -> u8 {
    use VerilogOp::*;
    match op {
        Mul => 9,
        Add | Sub => 8,
        Shl | Shr => 7,
        Lt | Le | Gt | Ge => 6,
        Eq | Ne => 5,
        BitAnd => 4,
        BitXor => 3,
        BitOr => 2,
        LogicalAnd => 1,
        LogicalOr => 0,
    }
}

fn parse(term: &Term) -> Parsed<'_> {
    fn print<'a>(term: &'a Term, operands: &mut Vec<&'a Term>, ops: &mut Vec<&'a VerilogOp>) {
        if let Term::Binary(a, op, b) = term {
            print(a, operands, ops);
            ops.push(op);
            print(b, operands, ops);
        } else {
            operands.push(term);
        }
    }
    fn group<'a>(operands: &[&'a Term], ops: &[&'a VerilogOp]) -> Parsed<'a> {
        match (0..ops.len()).rev().min_by_key(|&at| precedence(ops[at])) {
            None => Parsed::Operand(operands[0]),
            Some(at) => Parsed::Binary(
                Box::new(group(&operands[..=at], &ops[..at])),
                ops[at],
                Box::new(group(&operands[at + 1..], &ops[at + 1..])),
            ),
        }
    }
    let (mut operands, mut ops) = (vec![], vec![]);
    print(term, &mut operands, &mut ops);
    group(&operands, &ops)
}

/// `~|a`, `~&a` and `~^a` are single operators, whose result is one bit.
fn is_reduction(term: &Term) -> bool {
    match term {
        Term::Unary(VerilogOpUnary::Not, inner) => matches!(**inner, Term::Unary(..)),
        Term::Unary(op, _) => !matches!(op, VerilogOpUnary::Neg),
        _ => false,
    }
}

/// The self-determined width.
fn width(parsed: &Parsed) -> u32 {
    match parsed {
        Parsed::Binary(a, op, b) => match class(op) {
            Class::Arithmetic => width(a).max(width(b)),
            Class::Shift => width(a),
            Class::Comparison | Class::Logical => 1,
        },
        Parsed::Operand(term) if is_reduction(term) => 1,
        Parsed::Operand(term) => match term {
            Term::Sized(_, bits) | Term::Number(_, bits) | Term::Slice { width: bits, .. } => *bits,
            Term::Paren(inner) | Term::Unary(_, inner) => width(&parse(inner)),
            Term::Cast(inner, bits) => width(&parse(inner)).max(*bits),
            Term::ReplaceBit { of, bit, .. } => width(&parse(of)).max(width(&parse(bit))).max(32),
            Term::Binary(..) => width(&parse(term)),
        },
    }
}

impl Meaning<'_> {
    /// The value of `term` in a context that is at least `context` bits wide.
    pub(super) fn verilog(&mut self, term: &Term, context: u32) -> Node {
        self.sized(&parse(term), context)
    }

    fn sized(&mut self, parsed: &Parsed, context: u32) -> Node {
        let bits = width(parsed).max(context);
        let (a, op, b) = match parsed {
            Parsed::Operand(term) => return self.operand(term, bits),
            Parsed::Binary(a, op, b) => (a, op, b),
        };
        let (left, right) = match class(op) {
            Class::Arithmetic => (bits, bits),
            Class::Shift => (bits, 1),
            Class::Comparison => (width(b), width(a)),
            Class::Logical => (1, 1),
        };
        let (mut a, mut b) = (self.sized(a, left), self.sized(b, right));
        if class(op) == Class::Logical {
            (a, b) = (self.graph.any(a), self.graph.any(b));
        }
        let result = self.operate(op, a, b);
        self.graph.wrap(result, bits)
    }

    fn operand(&mut self, term: &Term, bits: u32) -> Node {
        match term {
            Term::Sized(node, _) => *node,
            Term::Number(value, _) => self.graph.constant(*value),
            Term::Paren(inner) => self.verilog(inner, bits),
            Term::Binary(..) => self.verilog(term, bits),
            Term::Cast(inner, to) => {
                let inner = self.verilog(inner, bits);
                self.graph.wrap(inner, *to)
            }
            Term::Unary(op, inner) => {
                let bits = if is_reduction(term) {
                    width(&parse(inner))
                } else {
                    bits
                };
                let inner = self.verilog(inner, bits);
                self.operate_unary(op, inner, bits)
            }
            Term::Slice {
                of, offset, width, ..
            } => {
                let offset = self.verilog(offset, 1);
                self.slice(*of, offset, *width)
            }
            Term::ReplaceBit { of, index, bit } => {
                let (of, bit) = (self.verilog(of, bits), self.verilog(bit, bits));
                let index = self.verilog(index, 1);
                let replaced = self.replace_bit(of, index, bit, bits);
                self.graph.with_constant(Binary::And, replaced, ones(bits))
            }
        }
    }
}
