//! Decides whether two nodes are always equal, with binary decision diagrams.

use crate::graph::{Binary, Graph, Node, Op};
use std::array::from_fn;
use std::collections::HashMap;

const MOST_DECISIONS: usize = 400_000;

pub(super) enum Verdict {
    Same,
    /// Values of the inputs for which they differ, and their own values then.
    Different {
        inputs: Vec<(Node, u64)>,
        left: u64,
        right: u64,
    },
    TooHard,
}

pub(super) fn compare(graph: &Graph, left: Node, right: Node) -> Verdict {
    if left == right {
        return Verdict::Same;
    }
    let mut diagrams = Diagrams {
        decisions: vec![(LAST, ZERO, ZERO), (LAST, ONE, ONE)],
        unique: HashMap::new(),
        choices: HashMap::new(),
        words: HashMap::new(),
        inputs: vec![],
    };
    let (left, right) = (diagrams.word(graph, left), diagrams.word(graph, right));
    let differing = (0..64).find(|&bit| left[bit] != right[bit]);
    let difference = differing.map(|bit| diagrams.xor(left[bit], right[bit]));
    if diagrams.is_full() {
        return Verdict::TooHard;
    }
    let Some(difference) = difference else {
        return Verdict::Same;
    };
    let values = diagrams.satisfy(difference);
    Verdict::Different {
        left: diagrams.evaluate(&left, &values),
        right: diagrams.evaluate(&right, &values),
        inputs: diagrams.inputs.into_iter().zip(values).collect(),
    }
}

type Function = usize;
type Word = [Function; 64];
/// A bit and an input. Ordering by the bit first keeps sums and comparisons small.
type Variable = (usize, usize);

const ZERO: Function = 0;
const ONE: Function = 1;
const LAST: Variable = (usize::MAX, 0);

struct Diagrams {
    /// A variable, and the function when it is 0 and when it is 1.
    decisions: Vec<(Variable, Function, Function)>,
    unique: HashMap<(Variable, Function, Function), Function>,
    choices: HashMap<[Function; 3], Function>,
    words: HashMap<Node, Word>,
    inputs: Vec<Node>,
}

impl Diagrams {
    fn is_full(&self) -> bool {
        self.choices.len() > MOST_DECISIONS
    }

    fn decide(&mut self, variable: Variable, low: Function, high: Function) -> Function {
        if low == high {
            return low;
        }
        *self.unique.entry((variable, low, high)).or_insert_with(|| {
            self.decisions.push((variable, low, high));
            self.decisions.len() - 1
        })
    }

    fn choose(&mut self, condition: Function, then: Function, otherwise: Function) -> Function {
        if condition == ONE || then == otherwise || self.is_full() {
            return then;
        }
        if condition == ZERO {
            return otherwise;
        }
        let key = [condition, then, otherwise];
        if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let [a, b, c] = key.map(|function| self.decisions[function].0);
        let first = a.min(b).min(c);
        let [low, high] = [false, true].map(|set| {
            let [condition, then, otherwise] = key.map(|function| match self.decisions[function] {
                (variable, _, high) if variable == first && set => high,
                (variable, low, _) if variable == first => low,
                _ => function,
            });
            self.choose(condition, then, otherwise)
        });
        let result = self.decide(first, low, high);
        self.choices.insert(key, result);
        result
    }

    fn not(&mut self, a: Function) -> Function {
        self.choose(a, ZERO, ONE)
    }

    fn xor(&mut self, a: Function, b: Function) -> Function {
        let opposite = self.not(b);
        self.choose(a, opposite, b)
    }

    /// The sum, and the carry out of it.
    fn add(&mut self, a: Word, b: Word, mut carry: Function) -> (Word, Function) {
        let sum = from_fn(|bit| {
            let half = self.xor(a[bit], b[bit]);
            let sum = self.xor(half, carry);
            carry = self.choose(half, carry, a[bit]);
            sum
        });
        (sum, carry)
    }

    fn subtract(&mut self, a: Word, b: Word) -> (Word, Function) {
        let opposite = b.map(|bit| self.not(bit));
        self.add(a, opposite, ONE)
    }

    fn select(&mut self, condition: Function, then: Word, otherwise: Word) -> Word {
        from_fn(|bit| self.choose(condition, then[bit], otherwise[bit]))
    }

    fn binary(&mut self, op: Binary, a: Word, b: Word) -> Word {
        match op {
            Binary::Add => self.add(a, b, ZERO).0,
            Binary::Sub => self.subtract(a, b).0,
            Binary::Mul => (0..64).fold([ZERO; 64], |sum, bit| {
                let addend = self.select(b[bit], shifted(a, bit as i32), [ZERO; 64]);
                self.add(sum, addend, ZERO).0
            }),
            Binary::And => from_fn(|bit| self.choose(a[bit], b[bit], ZERO)),
            Binary::Or => from_fn(|bit| self.choose(a[bit], ONE, b[bit])),
            Binary::Xor => from_fn(|bit| self.xor(a[bit], b[bit])),
            Binary::Shl | Binary::Shr => (0..64).fold(a, |word, bit| {
                let by = 1 << bit.min(6);
                self.select(
                    b[bit],
                    shifted(word, if op == Binary::Shl { by } else { -by }),
                    word,
                )
            }),
            Binary::Eq => one_bit((0..64).rev().fold(ONE, |equal, bit| {
                let differs = self.xor(a[bit], b[bit]);
                self.choose(differs, ZERO, equal)
            })),
            Binary::Lt => {
                let no_borrow = self.subtract(a, b).1;
                one_bit(self.not(no_borrow))
            }
        }
    }

    fn word(&mut self, graph: &Graph, node: Node) -> Word {
        if let Some(&word) = self.words.get(&node) {
            return word;
        }
        let word = match graph.op(node) {
            Op::Const(value) => from_fn(|bit| (value >> bit & 1) as Function),
            Op::Binary(op, a, b) if !is_opaque(graph, op, a, b) => {
                let (a, b) = (self.word(graph, a), self.word(graph, b));
                self.binary(op, a, b)
            }
            Op::Parity(a) => one_bit(
                self.word(graph, a)
                    .into_iter()
                    .fold(ZERO, |sum, bit| self.xor(sum, bit)),
            ),
            Op::Mux(condition, then, otherwise) => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|a| self.word(graph, a));
                self.select(condition[0], then, otherwise)
            }
            _ => {
                let input = self.inputs.len();
                self.inputs.push(node);
                from_fn(|bit| {
                    self.decide(
                        (bit, input),
                        ZERO,
                        (graph.mask(node) >> bit & 1) as Function,
                    )
                })
            }
        };
        self.words.insert(node, word);
        word
    }

    /// A value for each input that makes `function` true.
    fn satisfy(&self, mut function: Function) -> Vec<u64> {
        let mut values = vec![0; self.inputs.len()];
        while function > ONE {
            let ((bit, input), low, high) = self.decisions[function];
            values[input] |= u64::from(low == ZERO) << bit;
            function = if low == ZERO { high } else { low };
        }
        values
    }

    fn evaluate(&self, word: &Word, values: &[u64]) -> u64 {
        word.iter().rev().fold(0, |value, &(mut function)| {
            while function > ONE {
                let ((bit, input), low, high) = self.decisions[function];
                function = if values[input] >> bit & 1 == 1 {
                    high
                } else {
                    low
                };
            }
            value << 1 | function as u64
        })
    }
}

/// Products and misaligned slices have huge diagrams. Taking one as a free input
/// can only make the compiler refuse more.
fn is_opaque(graph: &Graph, op: Binary, a: Node, b: Node) -> bool {
    match op {
        Binary::Mul => graph.value(b).is_none(),
        Binary::Shr => graph.op(a).is_leaf() && graph.value(b).is_some(),
        _ => false,
    }
}

fn one_bit(function: Function) -> Word {
    from_fn(|bit| if bit == 0 { function } else { ZERO })
}

fn shifted(word: Word, left: i32) -> Word {
    from_fn(|bit| {
        usize::try_from(bit as i32 - left)
            .ok()
            .and_then(|from| word.get(from).copied())
            .unwrap_or(ZERO)
    })
}
