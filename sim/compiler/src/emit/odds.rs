//! Guesses how often a condition is true, so that rare code can be kept out of the way.

use crate::graph::{Binary, Graph, Node, Op, TRUE};
use std::collections::HashMap;

/// Code that runs less often than this is rare.
const RARE: f32 = 0.25;
/// A guess that looks deeper than this is no better.
const DEPTH: u32 = 6;

/// For some single bits, the share of clocks in which they are high.
pub(crate) type Shares = HashMap<Node, f32>;

/// The value that `condition` seldom has, if there is one.
pub(super) fn rare_value(graph: &Graph, shares: &Shares, condition: Node) -> Option<bool> {
    let odds = odds(graph, shares, condition, DEPTH);
    (odds.min(1.0 - odds) < RARE).then_some(odds < RARE)
}

fn odds(graph: &Graph, shares: &Shares, node: Node, depth: u32) -> f32 {
    let of = |operand| odds(graph, shares, operand, depth - 1);
    // A wide value is taken to be a counter, which spends as long at each of its values.
    let values = |word: Node| Some(graph.mask(word) as f32 + 1.0).filter(|&count| count > 16.0);
    let share = |word, count: f32| values(word).map_or(0.5, |all| count / all);
    match graph.op(node) {
        Op::Const(value) => value as f32,
        _ if depth == 0 => 0.5,
        Op::Mux(choice, then, otherwise) => {
            let choice = of(choice);
            choice * of(then) + (1.0 - choice) * of(otherwise)
        }
        Op::Binary(Binary::Xor, a, TRUE) => 1.0 - of(a),
        Op::Binary(Binary::And, a, b) if graph.mask(a) | graph.mask(b) == 1 => of(a) * of(b),
        Op::Binary(Binary::Or, a, b) => 1.0 - (1.0 - of(a)) * (1.0 - of(b)),
        Op::Binary(Binary::Eq, a, b) if graph.value(b) != Some(0) => share(a, 1.0),
        Op::Binary(Binary::Lt, a, b) => graph.value(b).map_or(0.5, |b| share(a, b as f32)),
        _ => shares.get(&node).copied().unwrap_or(0.5),
    }
}
