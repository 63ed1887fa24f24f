//! The value of an expression in Rust, where each result wraps at its own type.

use super::{Class, Meaning, Term, class};
use crate::fault::{FaultKind, Problem};
use crate::graph::{Node, ones};
use rust_hdl::prelude::ast::{VerilogOp, VerilogOpUnary};

/// A node, and the width of its `Bits`. A plain integer has none.
type Typed = (Node, Option<u32>);

impl Meaning<'_> {
    /// The value of `term` as a `Bits<width>`.
    pub(super) fn rust_as(&mut self, term: &Term, width: u32) -> Result<Node, Problem> {
        let typed = self.rust(term)?;
        self.convert(typed, width)
    }

    /// The value of `term` where Rust wants a `usize`. The syntax tree omits
    /// `.index()`, but an operator outside all parentheses must come after it.
    pub(super) fn rust_integer(&mut self, term: &Term) -> Result<Node, Problem> {
        match term {
            Term::Binary(a, op, b) => {
                let (a, b) = (self.rust_integer(a)?, self.rust_integer(b)?);
                Ok(self.operate(op, a, b))
            }
            _ => Ok(self.rust(term)?.0),
        }
    }

    fn convert(&mut self, (node, from): Typed, width: u32) -> Result<Node, Problem> {
        if from.is_none() {
            let complaint =
                format!("has a number that does not fit in {width} bits, on which Rust panics");
            self.at_most(node, ones(width), &complaint)?;
        }
        Ok(self.graph.wrap(node, width))
    }

    fn bit_offset(&mut self, offset: &Term, width: u32, of_width: u32) -> Result<Node, Problem> {
        let complaint =
            format!("selects past the top of a {of_width}-bit signal, which Verilog reads as X");
        let last = of_width
            .checked_sub(width)
            .ok_or_else(|| FaultKind::Mismatch.because(&complaint))?;
        let offset = self.rust_integer(offset)?;
        self.at_most(offset, last.into(), &complaint)?;
        Ok(offset)
    }

    fn rust(&mut self, term: &Term) -> Result<Typed, Problem> {
        Ok(match term {
            Term::Sized(node, width) => (*node, Some(*width)),
            Term::Number(value, _) => (self.graph.constant(*value), None),
            Term::Paren(inner) => self.rust(inner)?,
            Term::Cast(inner, width) => (self.rust_as(inner, *width)?, Some(*width)),
            Term::Unary(op, inner) => {
                let (node, width) = self.rust(inner)?;
                let keeps_width = matches!(op, VerilogOpUnary::Not | VerilogOpUnary::Neg);
                let node = self.operate_unary(op, node, width.unwrap_or(64));
                (node, if keeps_width { width } else { Some(1) })
            }
            Term::Binary(a, op, b) => {
                let (a, b) = (self.rust(a)?, self.rust(b)?);
                self.rust_binary(a, op, b)?
            }
            Term::Slice {
                of,
                of_width,
                offset,
                width,
            } => {
                let offset = self.bit_offset(offset, *width, *of_width)?;
                (self.slice(*of, offset, *width), Some(*width))
            }
            Term::ReplaceBit { of, index, bit } => {
                let (of, width) = self.rust(of)?;
                let bits = width.unwrap_or(64);
                let index = self.bit_offset(index, 1, bits)?;
                let bit = self.rust_as(bit, 1)?;
                (self.replace_bit(of, index, bit, bits), width)
            }
        })
    }

    fn rust_binary(&mut self, a: Typed, op: &VerilogOp, b: Typed) -> Result<Typed, Problem> {
        let (a, b, width) = match (class(op), a.1.max(b.1)) {
            (Class::Shift, _) => (a.0, b.0, a.1),
            // `Bits<16> * Bits<16>` is the only product of `Bits`: any other is of integers.
            _ if matches!(op, VerilogOp::Mul) => {
                (a.0, b.0, (a.1 == Some(16) && b.1 == Some(16)).then_some(32))
            }
            (_, Some(width)) => (
                self.convert(a, width)?,
                self.convert(b, width)?,
                Some(width),
            ),
            (_, None) => (a.0, b.0, None),
        };
        let node = self.operate(op, a, b);
        Ok(match class(op) {
            Class::Comparison | Class::Logical => (node, Some(1)),
            Class::Arithmetic | Class::Shift => (self.graph.wrap(node, width.unwrap_or(64)), width),
        })
    }
}
