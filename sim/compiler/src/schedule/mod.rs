//! Turns next-state multiplexers back into branches, and orders the writes so
//! that nearly every state can be updated in place.

mod order;
mod sequencer;

use crate::batch::Beat;
use crate::elaborate::State;
use crate::graph::{Binary, FALSE, Graph, Node, Op, TRUE};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// How deep to look into a condition for parts that an enclosing branch has settled.
const CONDITION_DEPTH: u32 = 6;
/// A condition that clears so many registers is a reset.
const LEAST_RESET: usize = 16;

pub(crate) enum Action {
    Write {
        state: usize,
        value: Node,
    },
    Branch {
        condition: Node,
        then: Vec<Step>,
        otherwise: Vec<Step>,
    },
    /// Steps for each one-hot value of a word, and for any other.
    Switch {
        word: Node,
        cases: Vec<(u64, Vec<Step>)>,
        otherwise: Vec<Step>,
    },
}

pub(crate) struct Step {
    /// Old values that the action overwrites and a later step needs.
    pub keep: Vec<Node>,
    pub action: Action,
    /// Each state read, with the node that reads it: itself, or a memory's `Load`.
    reads: BTreeSet<(usize, Node)>,
    writes: BTreeSet<usize>,
}

/// Whether these steps are a reset: they clear several registers, and do nothing else.
pub(crate) fn is_reset(steps: &[Step]) -> bool {
    let clears = |step: &Step| matches!(step.action, Action::Write { value: FALSE, .. });
    steps.len() >= LEAST_RESET && steps.iter().all(clears)
}

impl Step {
    pub fn reads_state(&self, state: usize) -> bool {
        self.reads
            .range((state, 0)..(state + 1, 0))
            .next()
            .is_some()
    }
}

/// The steps that take the `chosen` states through one clock edge.
pub(crate) fn schedule(
    graph: &mut Graph,
    states: &[State],
    chosen: impl Iterator<Item = usize>,
) -> Vec<Step> {
    let writes: Vec<_> = chosen.map(|state| (state, states[state].next)).collect();
    let registers = writes
        .iter()
        .map(|&(state, next)| (states[state].now, next));
    Scheduler {
        sequencers: sequencer::find(graph, registers),
        graph,
        states,
        constants: &HashMap::new(),
        known: HashMap::new(),
    }
    .region(writes)
}

/// The steps of one beat of a stage. It needs no switches: the stage's rhythm has the sequencers
/// that matter.
pub(crate) fn schedule_beat(graph: &mut Graph, states: &[State], beat: &Beat) -> Vec<Step> {
    Scheduler {
        sequencers: BTreeSet::new(),
        graph,
        states,
        constants: &beat.known,
        known: HashMap::new(),
    }
    .region(beat.writes.clone())
}

/// A state and its next value.
type Write = (usize, Node);

struct Scheduler<'a> {
    graph: &'a mut Graph,
    states: &'a [State],
    /// The registers whose present values are known.
    constants: &'a HashMap<Node, Node>,
    /// The conditions of the enclosing branches.
    known: HashMap<Node, bool>,
    /// Those that are still worth a switch.
    sequencers: BTreeSet<Node>,
}

/// The multiplexers at the top of `value`, and the values that they choose between.
pub(crate) fn choices(graph: &Graph, value: Node) -> BTreeSet<Node> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![value]);
    while let Some(node) = pending.pop() {
        if let (true, Op::Mux(_, then, otherwise)) = (found.insert(node), graph.op(node)) {
            pending.extend([then, otherwise]);
        }
    }
    found
}

impl Scheduler<'_> {
    fn now(&self, state: usize) -> Node {
        let now = self.states[state].now;
        self.constants.get(&now).copied().unwrap_or(now)
    }

    fn region(&mut self, mut writes: Vec<Write>) -> Vec<Step> {
        let mut steps = vec![];
        let mut groups: Vec<(Node, Vec<Write>)> = vec![];
        writes.retain_mut(|(state, value)| {
            *value = self.settle(*value, u32::MAX);
            *value != self.now(*state)
        });
        while self.known.is_empty()
            && let Some(reset) = self.widest_reset(&writes)
        {
            let clears = |write: &mut Write| self.reset_of(write.1) == Some(reset);
            let cleared = writes.extract_if(.., clears).collect();
            steps.push(self.reset(reset, cleared));
        }
        while self.known.is_empty()
            && let Some(word) = sequencer::busiest(self.graph, &self.sequencers, &writes)
        {
            let reads_word =
                |write: &mut Write| self.graph.cone([write.1], |_| false).contains(&word);
            let steered = writes.extract_if(.., reads_word).collect();
            steps.push(self.switch(word, steered));
        }
        for (state, value) in writes {
            match self.first_condition(state, value) {
                None => steps.push(self.write(state, value)),
                Some(condition) => match groups.iter_mut().find(|group| group.0 == condition) {
                    Some(group) => group.1.push((state, value)),
                    None => groups.push((condition, vec![(state, value)])),
                },
            }
        }
        for (condition, writes) in groups {
            steps.push(match writes[..] {
                [(state, value)] if !choices(self.graph, value).contains(&self.now(state)) => {
                    self.write(state, value)
                }
                _ => self.branch(condition, writes),
            });
        }
        order::order(steps, self.states)
    }

    /// The condition that clears a register before any other is looked at.
    fn reset_of(&self, next: Node) -> Option<Node> {
        match self.graph.op(next) {
            Op::Mux(condition, FALSE, _) => Some(condition),
            _ => None,
        }
    }

    fn widest_reset(&self, writes: &[Write]) -> Option<Node> {
        let mut counts = BTreeMap::<Node, usize>::new();
        for reset in writes.iter().filter_map(|write| self.reset_of(write.1)) {
            *counts.entry(reset).or_default() += 1;
        }
        let (reset, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        (count >= LEAST_RESET).then_some(reset)
    }

    /// One test for all that a reset clears, so that it is not repeated in every case of a switch.
    fn reset(&mut self, condition: Node, writes: Vec<Write>) -> Step {
        let [then, otherwise] = [TRUE, FALSE].map(|value| {
            let mut done = HashMap::from([(condition, value)]);
            let fold = |&(state, next): &Write| (state, self.graph.substitute(next, &mut done));
            let writes = writes.iter().map(fold).collect();
            self.region(writes)
        });
        self.choice(Action::Branch {
            condition,
            then,
            otherwise,
        })
    }

    /// `node`, without the choices at its top that the enclosing branches have made.
    fn settle(&mut self, node: Node, depth: u32) -> Node {
        if depth == 0 || self.known.contains_key(&node) {
            return self.if_known(node);
        }
        let inner = (depth - 1).min(CONDITION_DEPTH);
        let settled = match self.graph.op(node) {
            Op::Mux(condition, then, otherwise) => match self.settle(condition, inner) {
                TRUE => self.settle(then, depth),
                FALSE => self.settle(otherwise, depth),
                condition if depth <= CONDITION_DEPTH => {
                    let (then, otherwise) =
                        (self.settle(then, inner), self.settle(otherwise, inner));
                    self.graph.mux(condition, then, otherwise)
                }
                condition => self.graph.mux(condition, then, otherwise),
            },
            Op::Binary(op @ (Binary::And | Binary::Or | Binary::Xor), a, b)
                if self.graph.mask(node) == 1 =>
            {
                let (a, b) = (self.settle(a, inner), self.settle(b, inner));
                self.graph.binary(op, a, b)
            }
            _ => node,
        };
        self.if_known(settled)
    }

    fn if_known(&self, node: Node) -> Node {
        self.known
            .get(&node)
            .map_or(node, |&value| if value { TRUE } else { FALSE })
    }

    fn assuming<T>(
        &mut self,
        condition: Node,
        value: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.known.insert(condition, value);
        let result = work(self);
        self.known.remove(&condition);
        result
    }

    /// The condition to branch on for this write, if it is worth one.
    fn first_condition(&mut self, state: usize, value: Node) -> Option<Node> {
        let Op::Mux(mut condition, then, otherwise) = self.graph.op(value) else {
            return None;
        };
        let is_choice = |graph: &Graph, node| matches!(graph.op(node), Op::Mux(..));
        let forks = is_choice(self.graph, then) && is_choice(self.graph, otherwise);
        if forks && self.states[state].address_bits.is_none() && self.has_too_many_paths(value) {
            return None;
        }
        // `strobe && rest` joins the branch on `strobe`, unless that would repeat the other arm.
        while let Op::Mux(first, _, FALSE) | Op::Mux(first, FALSE, _) = self.graph.op(condition) {
            let decides = !matches!(self.graph.op(condition), Op::Mux(_, _, FALSE));
            let rest = self.assuming(first, decides, |scheduler| {
                scheduler.settle(value, u32::MAX)
            });
            if is_choice(self.graph, rest) || self.known.contains_key(&first) {
                break;
            }
            condition = first;
        }
        Some(condition)
    }

    /// Arms that share multiplexers can have exponentially many paths.
    fn has_too_many_paths(&self, value: Node) -> bool {
        let mut paths = HashMap::<Node, usize>::new();
        for node in choices(self.graph, value) {
            let count = match self.graph.op(node) {
                Op::Mux(_, then, otherwise) => paths[&then].saturating_add(paths[&otherwise]),
                _ => 1,
            };
            paths.insert(node, count);
        }
        paths[&value] > 2 * paths.len() + 8
    }

    fn reads(&self, root: Node) -> BTreeSet<(usize, Node)> {
        let read = |node| match self.graph.op(node) {
            Op::State(state, _) if self.states[state].address_bits.is_none() => Some((state, node)),
            Op::Load(memory, _) => match self.graph.op(memory) {
                Op::State(state, _) => Some((state, node)),
                _ => None,
            },
            _ => None,
        };
        self.graph
            .cone([root], |_| false)
            .into_iter()
            .filter_map(read)
            .collect()
    }

    fn write(&self, state: usize, value: Node) -> Step {
        Step {
            keep: vec![],
            action: Action::Write { state, value },
            reads: self.reads(value),
            writes: [state].into(),
        }
    }

    fn branch(&mut self, condition: Node, writes: Vec<Write>) -> Step {
        let [then, otherwise] = [true, false].map(|value| {
            self.assuming(condition, value, |scheduler| {
                scheduler.region(writes.clone())
            })
        });
        self.choice(Action::Branch {
            condition,
            then,
            otherwise,
        })
    }

    /// Most sequencers are idle most of the time, so a test for zero comes before the jump.
    fn switch(&mut self, word: Node, writes: Vec<Write>) -> Step {
        let idle = self.region_at(word, 0, writes.clone());
        let cases = sequencer::steps(self.graph.mask(word))
            .map(|value| (value, self.region_at(word, value, writes.clone())))
            .collect();
        let sequencers = std::mem::take(&mut self.sequencers);
        let otherwise = self.region(writes);
        self.sequencers = sequencers;
        let busy = self.choice(Action::Switch {
            word,
            cases,
            otherwise,
        });
        let condition = self.graph.binary(Binary::Eq, word, FALSE);
        self.choice(Action::Branch {
            condition,
            then: idle,
            otherwise: vec![busy],
        })
    }

    /// The steps for `writes` when `word` is `value`.
    fn region_at(&mut self, word: Node, value: u64, mut writes: Vec<Write>) -> Vec<Step> {
        let mut done = HashMap::from([(word, self.graph.constant(value))]);
        writes.retain_mut(|(state, next)| {
            *next = self.graph.substitute(*next, &mut done);
            *next != self.graph.substitute(self.now(*state), &mut done)
        });
        self.region(writes)
    }

    fn choice(&self, action: Action) -> Step {
        let (subject, arms): (_, Vec<_>) = match &action {
            Action::Write { .. } => unreachable!("a write has no arms"),
            Action::Branch {
                condition,
                then,
                otherwise,
            } => (*condition, vec![then, otherwise]),
            Action::Switch {
                word,
                cases,
                otherwise,
            } => (
                *word,
                cases
                    .iter()
                    .map(|case| &case.1)
                    .chain([otherwise])
                    .collect(),
            ),
        };
        let (mut reads, mut writes) = (self.reads(subject), BTreeSet::new());
        for step in arms.into_iter().flatten() {
            reads.extend(&step.reads);
            writes.extend(&step.writes);
        }
        Step {
            keep: vec![],
            action,
            reads,
            writes,
        }
    }
}
