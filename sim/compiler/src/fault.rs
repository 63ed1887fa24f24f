//! The reasons for which a design is refused.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The Rust and the Verilog can give different values.
    Mismatch,
    /// rust-hdl would write Verilog that does not compile.
    InvalidVerilog,
    /// A combinational loop.
    Loop,
    /// A signal keeps its value on some path, or is read before it is assigned.
    Latch,
    Undriven,
    /// A name is reserved in Verilog or SystemVerilog.
    Keyword,
    /// Outside the subset that the compiler simulates.
    Unsupported,
}

/// One reason for refusing a design.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{block}, signal `{signal}`: {reason}")]
#[non_exhaustive]
pub struct Fault {
    pub kind: FaultKind,
    /// The path of the block, from `top`.
    pub block: String,
    pub signal: String,
    pub reason: String,
}

/// Every fault in a design.
#[derive(Debug, Default, thiserror::Error)]
pub struct Faults(Vec<Fault>);

impl Faults {
    pub fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.iter()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn add(&mut self, block: &str, signal: &str, problem: Problem) {
        let fault = Fault {
            kind: problem.kind,
            block: block.into(),
            signal: signal.replace('$', "."),
            reason: problem.reason,
        };
        if !self.0.contains(&fault) {
            self.0.push(fault);
        }
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|fault| writeln!(out, "{fault}"))
    }
}

/// A fault that has not yet been given its place.
pub(crate) struct Problem {
    pub kind: FaultKind,
    pub reason: String,
}

impl FaultKind {
    pub(crate) fn because(self, reason: impl Into<String>) -> Problem {
        Problem {
            kind: self,
            reason: reason.into(),
        }
    }
}
