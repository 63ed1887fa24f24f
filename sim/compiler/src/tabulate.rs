//! Packs a small state machine into one word, and its next-state logic into one table.
//!
//! Logic on single bits, as in a line code, costs an instruction for each gate. A table does all
//! of them at once.

use crate::elaborate::State;
use crate::graph::{Binary, FALSE, Graph, Node, Op, width_of};
use crate::netlist::Design;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A wider value is a number, on which an instruction does much.
const MOST_VALUE_BITS: u32 = 3;
/// The table should stay in the first-level cache.
const MOST_ADDRESS_BITS: u32 = 12;
/// In instructions: to put one value into the address, and the least that a table must save.
const ADDRESS_COST: usize = 3;
const LEAST_SAVING: usize = 12;

/// A condition, and the value of it that lets a register work.
type Enable = Option<(Node, bool)>;

/// A register whose logic could go in a table.
struct Member {
    state: usize,
    /// Its next value when it is enabled.
    working: Node,
    /// Otherwise it holds, or else it clears.
    holds: bool,
    /// The operations of `working`, and the narrow values that they start from.
    gates: BTreeSet<Node>,
    sources: BTreeSet<Node>,
}

impl Design {
    pub(crate) fn tabulate(&mut self) {
        let mut groups = BTreeMap::<(Node, Enable), Vec<Member>>::new();
        for (index, observed) in self.observed_states().into_iter().enumerate() {
            let state = &self.states[index];
            if observed && let Some((enable, member)) = member(&mut self.graph, index, state) {
                groups
                    .entry((state.clock, enable))
                    .or_default()
                    .push(member);
            }
        }
        let mut replacements = HashMap::new();
        for ((_, enable), mut waiting) in groups {
            let group = waiting.iter().map(|m| self.states[m.state].now).collect();
            (waiting.iter_mut()).for_each(|member| member.find_gates(&self.graph, &group));
            waiting.sort_by_key(|member| member.gates.len());
            while let Some(first) = waiting.pop() {
                let mut machine = vec![first];
                while let Some(index) = self.best_addition(&machine, &waiting) {
                    machine.push(waiting.remove(index));
                }
                if self.saving(machine.iter()) >= Some(LEAST_SAVING as isize) {
                    self.pack(machine, enable, &mut replacements);
                }
            }
        }
        let ports = self.outputs.iter_mut().chain(&mut self.signals);
        let nexts = self.states.iter_mut().map(|state| &mut state.next);
        for node in ports.map(|port| &mut port.node).chain(nexts) {
            *node = self.graph.substitute(*node, &mut replacements);
        }
    }

    /// The register that shares a source with `machine`, and adds most to its saving.
    fn best_addition(&self, machine: &[Member], waiting: &[Member]) -> Option<usize> {
        let so_far = self.saving(machine.iter())?;
        let is_related = |one: &Member, other: &Member| {
            !one.sources.is_disjoint(&other.sources)
                || one.sources.contains(&self.states[other.state].now)
                || other.sources.contains(&self.states[one.state].now)
        };
        let (saving, index) = (waiting.iter().enumerate())
            .filter(|(_, next)| machine.iter().any(|member| is_related(member, next)))
            .filter_map(|(index, next)| Some((self.saving(machine.iter().chain([next]))?, index)))
            .max()?;
        (saving >= so_far).then_some(index)
    }

    /// The instructions that a table would save, if it is small enough.
    fn saving<'a>(&self, machine: impl Iterator<Item = &'a Member>) -> Option<isize> {
        let (mut gates, mut sources) = (BTreeSet::<Node>::new(), BTreeSet::<Node>::new());
        let mut registers = BTreeSet::new();
        for member in machine {
            gates.extend(&member.gates);
            sources.extend(&member.sources);
            registers.insert(self.states[member.state].now);
        }
        let bits: u32 = sources.iter().map(|&source| self.width(source)).sum();
        let saved = gates.len() + sources.len() + registers.len();
        let spent = ADDRESS_COST * sources.difference(&registers).count();
        let fits = bits <= MOST_ADDRESS_BITS && registers.len() as u32 * MOST_VALUE_BITS <= 64;
        fits.then_some(saved as isize - spent as isize)
    }

    fn width(&self, node: Node) -> u32 {
        width_of(self.graph.mask(node))
    }

    /// Adds the packed register, and notes what now stands for each of its members.
    fn pack(&mut self, mut machine: Vec<Member>, enable: Enable, done: &mut HashMap<Node, Node>) {
        let mut outside: BTreeSet<Node> =
            machine.iter().flat_map(|m| &m.sources).copied().collect();
        // The members that the logic reads come first, as they are the address's low bits.
        machine.sort_by_key(|member| !outside.contains(&self.states[member.state].now));
        let width = machine.iter().map(|m| self.states[m.state].width).sum();
        let now = self.graph.add(Op::State(self.states.len(), width));
        let State { signal, clock, .. } = self.states[machine[0].state];

        let (mut places, mut results) = (vec![], vec![]);
        let (mut place, mut address_bits, mut held) = (0, 0, 0);
        for member in &machine {
            let state = &mut self.states[member.state];
            let shifted = self.graph.with_constant(Binary::Shr, now, place.into());
            done.insert(state.now, self.graph.wrap(shifted, state.width));
            results.push((member.working, place));
            held |= (self.graph.mask(state.now) * u64::from(member.holds)) << place;
            if outside.remove(&state.now) {
                places.push((state.now, place));
                address_bits += state.width;
            }
            place += state.width;
            (state.now, state.next) = (FALSE, FALSE);
        }
        let mut address = self.graph.wrap(now, address_bits);
        for source in outside {
            let shifted = self
                .graph
                .with_constant(Binary::Shl, source, address_bits.into());
            address = self.graph.binary(Binary::Or, address, shifted);
            places.push((source, address_bits));
            address_bits += self.width(source);
        }

        let gates: BTreeSet<Node> = machine.iter().flat_map(|m| &m.gates).copied().collect();
        let entry = |address| entry(&self.graph, address, &places, &gates, &results);
        let entries = (0..1 << address_bits).map(entry).collect();
        let working = self.graph.table(entries, address);
        let idle = self.graph.with_constant(Binary::And, now, held);
        let next = match enable {
            None => working,
            Some((condition, true)) => self.graph.mux(condition, working, idle),
            Some((condition, false)) => self.graph.mux(condition, idle, working),
        };
        self.states.push(State {
            signal,
            width,
            address_bits: None,
            clock,
            now,
            next,
        });
    }
}

/// The packed `results` of `gates`, whose sources are at `places` in `address`.
fn entry(
    graph: &Graph,
    address: u64,
    places: &[(Node, u32)],
    gates: &BTreeSet<Node>,
    results: &[(Node, u32)],
) -> u64 {
    let field = |&(source, place): &(Node, u32)| (source, address >> place & graph.mask(source));
    let mut values: BTreeMap<Node, u64> = places.iter().map(field).collect();
    let value =
        |values: &BTreeMap<Node, u64>, node| graph.value(node).unwrap_or_else(|| values[&node]);
    for &gate in gates {
        if let Op::Binary(op, a, b) = graph.op(gate) {
            values.insert(gate, op.apply(value(&values, a), value(&values, b)));
        }
    }
    let placed = |&(node, place): &(Node, u32)| value(&values, node) << place;
    results.iter().map(placed).sum()
}

fn is_of_small_registers(graph: &Graph, node: Node) -> bool {
    (graph.cone([node], |_| false).into_iter()).all(|node| match graph.op(node) {
        Op::State(_, width) => width <= MOST_VALUE_BITS,
        op => matches!(op, Op::Const(_) | Op::Binary(..)),
    })
}

fn member(graph: &mut Graph, index: usize, state: &State) -> Option<(Enable, Member)> {
    if state.address_bits.is_some() || state.width > MOST_VALUE_BITS {
        return None;
    }
    let is_idle = |node| node == state.now || node == FALSE;
    let (mut enable, mut working, idle) = match graph.op(state.next) {
        Op::Mux(condition, then, idle) if is_idle(idle) => (Some((condition, true)), then, idle),
        Op::Mux(condition, idle, or) if is_idle(idle) => (Some((condition, false)), or, idle),
        _ => (None, state.next, FALSE),
    };
    // A bit that waits for `strobe && flag` can share a table with those that wait for `strobe`.
    if let Some((condition, true)) = enable
        && let Op::Mux(strobe, flag, FALSE) = graph.op(condition)
        && state.width == 1
        && is_of_small_registers(graph, flag)
    {
        let change = graph.binary(Binary::Xor, working, idle);
        let change = graph.binary(Binary::And, change, flag);
        (enable, working) = (
            Some((strobe, true)),
            graph.binary(Binary::Xor, idle, change),
        );
    }
    let member = Member {
        state: index,
        working,
        holds: idle == state.now,
        gates: BTreeSet::new(),
        sources: BTreeSet::new(),
    };
    Some((enable, member))
}

impl Member {
    /// `group` is the registers that have the same enable.
    fn find_gates(&mut self, graph: &Graph, group: &BTreeSet<Node>) {
        // A choice ends the search: a table would need the value of the arm that is not taken.
        let is_choice = |node| !matches!(graph.op(node), Op::Binary(..));
        let is_narrow =
            |node| width_of(graph.mask(node)) <= MOST_VALUE_BITS || graph.value(node).is_some();
        let mut gates = BTreeSet::new();
        for node in graph.cone([self.working], is_choice) {
            let is_known = |operand| is_narrow(operand) || gates.contains(&operand);
            if graph.op(node).operands().all(is_known) && !is_foreign_bit(graph, node, group) {
                gates.insert(node);
            }
        }
        let mut pending = vec![self.working];
        while let Some(node) = pending.pop() {
            if gates.remove(&node) {
                self.gates.insert(node);
                pending.extend(graph.op(node).operands());
            } else if !self.gates.contains(&node) && graph.value(node).is_none() {
                self.sources.insert(node);
            }
        }
    }
}

/// A bit that other logic makes from several registers takes less of the address than they would.
fn is_foreign_bit(graph: &Graph, node: Node, group: &BTreeSet<Node>) -> bool {
    let mut registers = graph.cone([node], |_| false);
    registers.retain(|&node| matches!(graph.op(node), Op::State(..)));
    graph.mask(node) == 1 && registers.len() > 2 && !registers.iter().any(|r| group.contains(r))
}
