//! The combinational logic as text. The simulator interprets it to show inner
//! signals, which therefore cost the compiled code nothing.

use crate::graph::{Node, Op, ones};
use crate::netlist::Design;
use std::collections::HashMap;

impl Design {
    /// The listing, and the inputs and registers whose values it needs, in order.
    ///
    /// Each line is a word and numbers. The nodes come first, and an operand is a line number.
    pub(super) fn listing(&self) -> (String, Vec<Node>) {
        let nodes = self
            .graph
            .cone(self.signals.iter().map(|signal| signal.node), |_| false);
        let line_of: HashMap<_, _> = nodes.iter().copied().zip(0_usize..).collect();
        let (mut text, mut leaves) = (String::new(), vec![]);
        for &node in &nodes {
            let op = self.graph.op(node);
            text += &match op {
                Op::Const(value) => format!("Const {value}"),
                Op::Input(_, width) | Op::State(_, width) => {
                    leaves.push(node);
                    format!("Leaf {} {}", leaves.len() - 1, ones(width))
                }
                Op::Binary(op, ..) => format!("{op:?}"),
                Op::Parity(_) => "Parity".into(),
                Op::Mux(..) => "Mux".into(),
                Op::Table(..) => "Table".into(),
                _ => "Const 0".into(),
            };
            text.extend(
                op.operands()
                    .map(|operand| format!(" {}", line_of[&operand])),
            );
            if let Op::Table(table, _) = op {
                text.extend(
                    self.graph.tables[table]
                        .iter()
                        .map(|entry| format!(" {entry}")),
                );
            }
            text.push('\n');
        }
        for signal in &self.signals {
            text += &format!(
                ":{} {} {}\n",
                signal.name, signal.width, line_of[&signal.node]
            );
        }
        (text, leaves)
    }
}
