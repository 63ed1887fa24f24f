//! The slow path: any signal inside a core, by its hierarchical name.

use crate::runtime::{Core, Port};

/// Works out every signal of a core from its inputs and registers.
pub struct Probe {
    /// An operation, and its operands.
    nodes: Vec<(&'static str, Vec<u64>)>,
    signals: Vec<Port>,
    /// The node of each signal.
    sources: Vec<usize>,
}

impl Probe {
    pub fn new(core: &dyn Core) -> Self {
        let mut probe = Self {
            nodes: vec![],
            signals: vec![],
            sources: vec![],
        };
        for (word, rest) in core
            .description()
            .listing
            .lines()
            .filter_map(|line| line.split_once(' '))
        {
            let numbers: Vec<u64> = rest.split(' ').flat_map(str::parse).collect();
            if let Some(name) = word.strip_prefix(':') {
                probe.signals.push(Port {
                    name,
                    width: numbers[0] as u32,
                });
                probe.sources.push(numbers[1] as usize);
            } else {
                probe.nodes.push((word, numbers));
            }
        }
        probe
    }

    /// Every signal but the clocks, with names such as `framer.parity.q`.
    pub fn signals(&self) -> &[Port] {
        &self.signals
    }

    /// The value of each signal. `core` must be of the type that the probe was made for.
    pub fn values(&self, core: &dyn Core) -> Vec<u64> {
        let leaves = core.leaves();
        let mut values: Vec<u64> = Vec::with_capacity(self.nodes.len());
        for (op, numbers) in &self.nodes {
            let operand = |index: usize| values[numbers[index] as usize];
            values.push(match *op {
                "Const" => numbers[0],
                "Leaf" => leaves[numbers[0] as usize] & numbers[1],
                "Mux" => operand(if operand(0) != 0 { 1 } else { 2 }),
                "Table" => numbers[1 + operand(0) as usize],
                "Parity" => u64::from(operand(0).count_ones() & 1),
                "Add" => operand(0).wrapping_add(operand(1)),
                "Sub" => operand(0).wrapping_sub(operand(1)),
                "Mul" => operand(0).wrapping_mul(operand(1)),
                "And" => operand(0) & operand(1),
                "Or" => operand(0) | operand(1),
                "Xor" => operand(0) ^ operand(1),
                "Shl" => operand(0).unbounded_shl(operand(1).min(64) as u32),
                "Shr" => operand(0).unbounded_shr(operand(1).min(64) as u32),
                "Eq" => u64::from(operand(0) == operand(1)),
                "Lt" => u64::from(operand(0) < operand(1)),
                _ => unreachable!("the compiler writes no `{op}`"),
            });
        }
        self.sources.iter().map(|&node| values[node]).collect()
    }

    /// The value of the signal called `name`.
    pub fn value(&self, core: &dyn Core, name: &str) -> Option<u64> {
        let index = self.signals.iter().position(|signal| signal.name == name)?;
        Some(self.values(core)[index])
    }
}
