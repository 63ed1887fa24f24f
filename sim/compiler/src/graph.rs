//! A graph of operations on 64-bit words. Equal expressions share one node,
//! and each is simplified as it is built.

use crate::hierarchy::SignalId;
use std::collections::HashMap;

/// An operation's place in the graph. Operands come before their users.
pub(crate) type Node = usize;

pub(crate) const FALSE: Node = 0;
pub(crate) const TRUE: Node = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Lt,
}

impl Binary {
    pub fn apply(self, a: u64, b: u64) -> u64 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a.unbounded_shl(b.min(64) as u32),
            Self::Shr => a.unbounded_shr(b.min(64) as u32),
            Self::Eq => (a == b).into(),
            Self::Lt => (a < b).into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Const(u64),
    /// A signal that has not yet been replaced by its driver, and its possible bits.
    Signal(SignalId, u64),
    /// An input of the top, and its width.
    Input(usize, u32),
    Clock(usize),
    /// A register or a whole memory before the clock edge, and its width.
    State(usize, u32),
    Binary(Binary, Node, Node),
    Parity(Node),
    /// Condition, value if true, value if false.
    Mux(Node, Node, Node),
    /// A table and an address.
    Table(usize, Node),
    /// A memory and an address.
    Load(Node, Node),
    /// An address and a word: the next state of a memory that is written.
    Store(Node, Node),
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let (nodes, count) = match self {
            Self::Mux(a, b, c) => ([a, b, c], 3),
            Self::Binary(_, a, b) | Self::Load(a, b) | Self::Store(a, b) => ([a, b, 0], 2),
            Self::Parity(a) | Self::Table(_, a) => ([a, 0, 0], 1),
            _ => ([0; 3], 0),
        };
        nodes.into_iter().take(count)
    }

    pub fn is_leaf(self) -> bool {
        self.operands().next().is_none()
    }
}

/// The word with `width` low ones.
pub(crate) fn ones(width: u32) -> u64 {
    !u64::MAX.unbounded_shl(width)
}

/// The number of bits that `value` needs.
pub(crate) fn width_of(value: u64) -> u32 {
    64 - value.leading_zeros()
}

pub(crate) struct Graph {
    ops: Vec<Op>,
    masks: Vec<u64>,
    index: HashMap<Op, Node>,
    pub tables: Vec<Vec<u64>>,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self {
            ops: vec![],
            masks: vec![],
            index: HashMap::new(),
            tables: vec![],
        };
        graph.constant(0);
        graph.constant(1);
        graph
    }

    pub fn op(&self, node: Node) -> Op {
        self.ops[node]
    }

    /// The bits of a node that can ever be one.
    pub fn mask(&self, node: Node) -> u64 {
        self.masks[node]
    }

    pub fn value(&self, node: Node) -> Option<u64> {
        match self.ops[node] {
            Op::Const(value) => Some(value),
            _ => None,
        }
    }

    pub fn constant(&mut self, value: u64) -> Node {
        self.intern(Op::Const(value))
    }

    pub fn binary(&mut self, op: Binary, a: Node, b: Node) -> Node {
        self.add(Op::Binary(op, a, b))
    }

    pub fn with_constant(&mut self, op: Binary, a: Node, b: u64) -> Node {
        let b = self.constant(b);
        self.binary(op, a, b)
    }

    pub fn mux(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        self.add(Op::Mux(condition, then, otherwise))
    }

    /// The opposite of a one-bit node.
    pub fn not(&mut self, a: Node) -> Node {
        self.binary(Binary::Xor, a, TRUE)
    }

    pub fn any(&mut self, a: Node) -> Node {
        let zero = self.binary(Binary::Eq, a, FALSE);
        self.not(zero)
    }

    pub fn table(&mut self, entries: Vec<u64>, address: Node) -> Node {
        let known = self.tables.iter().position(|table| *table == entries);
        let table = known.unwrap_or_else(|| {
            self.tables.push(entries);
            self.tables.len() - 1
        });
        self.add(Op::Table(table, address))
    }

    /// The low `width` bits of `a`, in a form that does not depend on where
    /// the masks of wider intermediate results were.
    pub fn wrap(&mut self, a: Node, width: u32) -> Node {
        if self.mask(a) <= ones(width) {
            return a;
        }
        let a = self.without_masks(a, ones(width));
        self.with_constant(Binary::And, a, ones(width))
    }

    fn without_masks(&mut self, node: Node, low: u64) -> Node {
        use Binary::{Add, And, Mul, Or, Shl, Sub, Xor};
        match self.op(node) {
            Op::Const(value) => self.constant(value & low),
            Op::Binary(And, a, b) if self.value(b).is_some_and(|mask| mask & low == low) => {
                self.without_masks(a, low)
            }
            Op::Binary(op @ (Add | Sub | Mul | And | Or | Xor | Shl), a, b) => {
                let a = self.without_masks(a, low);
                let b = if op == Shl {
                    b
                } else {
                    self.without_masks(b, low)
                };
                self.binary(op, a, b)
            }
            _ => node,
        }
    }

    /// `node` again, with each operand replaced.
    pub fn rebuild(&mut self, node: Node, operands: &[Node]) -> Node {
        let op = match (self.op(node), operands) {
            (Op::Binary(op, ..), &[a, b]) => Op::Binary(op, a, b),
            (Op::Parity(_), &[a]) => Op::Parity(a),
            (Op::Mux(..), &[a, b, c]) => Op::Mux(a, b, c),
            (Op::Table(table, _), &[a]) => Op::Table(table, a),
            (Op::Load(..), &[a, b]) => Op::Load(a, b),
            (Op::Store(..), &[a, b]) => Op::Store(a, b),
            _ => return node,
        };
        self.add(op)
    }

    /// `node` with the replacements in `done`, which also remembers the results.
    pub fn substitute(&mut self, node: Node, done: &mut HashMap<Node, Node>) -> Node {
        if let Some(&known) = done.get(&node) {
            return known;
        }
        let operands: Vec<_> = self
            .op(node)
            .operands()
            .map(|a| self.substitute(a, done))
            .collect();
        let result = self.rebuild(node, &operands);
        done.insert(node, result);
        result
    }

    /// The roots and all that they depend on, operands first, short of any node that `stop` accepts.
    pub fn cone(
        &self,
        roots: impl IntoIterator<Item = Node>,
        stop: impl Fn(Node) -> bool,
    ) -> Vec<Node> {
        let mut seen = vec![false; self.ops.len()];
        let mut pending: Vec<_> = roots.into_iter().collect();
        let mut cone = vec![];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) && !stop(node) {
                cone.push(node);
                pending.extend(self.op(node).operands());
            }
        }
        cone.sort_unstable();
        cone
    }

    pub fn add(&mut self, op: Op) -> Node {
        let simpler = match op {
            Op::Binary(op, a, b) => self.simplify_binary(op, a, b),
            Op::Mux(condition, then, otherwise) => self.simplify_mux(condition, then, otherwise),
            Op::Parity(a) => self
                .value(a)
                .map(|a| self.constant((a.count_ones() & 1).into())),
            Op::Table(table, a) => self
                .value(a)
                .map(|a| self.constant(self.tables[table][a as usize])),
            Op::Load(FALSE, _) => Some(FALSE),
            _ => None,
        };
        match simpler {
            Some(node) => node,
            None if self.possible_bits(op) == 0 => FALSE,
            None => self.intern(op),
        }
    }

    fn simplify_binary(&mut self, op: Binary, a: Node, b: Node) -> Option<Node> {
        use Binary::{Add, And, Eq, Lt, Mul, Or, Shl, Shr, Sub, Xor};
        let commutes = matches!(op, Add | Mul | And | Or | Xor | Eq);
        let mask = self.mask(a);
        Some(match (op, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (_, Some(_), None) if commutes => self.binary(op, b, a),
            (Add | Sub | Or | Xor | Shl | Shr, _, Some(0)) => a,
            (Mul, _, Some(k)) if k.is_power_of_two() => {
                self.with_constant(Shl, a, k.ilog2().into())
            }
            (And, _, Some(k)) if mask & !k == 0 => a,
            (Or, _, Some(k)) if mask & !k == 0 => b,
            (Eq, _, Some(k)) if k & !mask != 0 => FALSE,
            (Eq, _, Some(1)) if mask == 1 => a,
            (Eq, _, Some(0)) if mask == 1 => self.not(a),
            (Lt, _, Some(0)) => FALSE,
            (Lt, _, Some(k)) if mask < k => TRUE,
            (And | Xor, _, Some(k)) => match self.op(a) {
                Op::Binary(inner, x, y) if inner == op => {
                    let merged = op.apply(k, self.value(y)?);
                    self.with_constant(op, x, merged)
                }
                _ => return None,
            },
            (And | Or, ..) if a == b => a,
            (Sub | Xor | Lt, ..) if a == b => FALSE,
            (Eq, ..) if a == b => TRUE,
            _ => return None,
        })
    }

    fn simplify_mux(&mut self, condition: Node, then: Node, otherwise: Node) -> Option<Node> {
        Some(
            match (self.op(condition), self.op(then), self.op(otherwise)) {
                (Op::Const(0), ..) => otherwise,
                (Op::Const(_), ..) => then,
                _ if then == otherwise => then,
                (Op::Binary(Binary::Xor, opposite, TRUE), ..) => {
                    self.mux(opposite, otherwise, then)
                }
                (_, Op::Const(1), Op::Const(0)) => condition,
                (_, Op::Const(0), Op::Const(1)) => self.not(condition),
                (_, Op::Mux(inner, then, _), _) if inner == condition => {
                    self.mux(condition, then, otherwise)
                }
                (_, _, Op::Mux(inner, _, otherwise)) if inner == condition => {
                    self.mux(condition, then, otherwise)
                }
                _ => return None,
            },
        )
    }

    fn possible_bits(&self, op: Op) -> u64 {
        let up_to = |largest: Option<u64>| largest.map_or(u64::MAX, |value| ones(width_of(value)));
        match op {
            Op::Const(mask) | Op::Signal(_, mask) => mask,
            Op::Input(_, width) | Op::State(_, width) => ones(width),
            Op::Clock(_) | Op::Parity(_) => 1,
            Op::Mux(_, a, b) => self.mask(a) | self.mask(b),
            Op::Table(table, _) => self.tables[table]
                .iter()
                .fold(0, |mask, entry| mask | entry),
            Op::Load(memory, _) => self.mask(memory),
            Op::Store(..) => u64::MAX,
            Op::Binary(op, left, right) => {
                let (a, b) = (self.mask(left), self.mask(right));
                match op {
                    Binary::Add => up_to(a.checked_add(b)),
                    Binary::Sub => u64::MAX,
                    Binary::Mul => up_to(a.checked_mul(b)),
                    Binary::And => a & b,
                    Binary::Or | Binary::Xor => a | b,
                    Binary::Shl | Binary::Shr if self.value(right).is_some() => op.apply(a, b),
                    Binary::Shl | Binary::Shr => {
                        (0..=b.min(63)).fold(0, |mask, by| mask | op.apply(a, by))
                    }
                    Binary::Eq | Binary::Lt => 1,
                }
            }
        }
    }

    fn intern(&mut self, op: Op) -> Node {
        if let Some(&node) = self.index.get(&op) {
            return node;
        }
        self.masks.push(self.possible_bits(op));
        self.ops.push(op);
        self.index.insert(op, self.ops.len() - 1);
        self.ops.len() - 1
    }
}
