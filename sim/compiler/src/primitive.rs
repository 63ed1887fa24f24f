//! The blocks whose Verilog is text: rust-hdl's `DFF`, and `Ram` and `Rom`.

use crate::elaborate::{Circuit, State};
use crate::graph::{Binary, FALSE, Op, ones};
use crate::hierarchy::{Hierarchy, Scope, SignalId};

/// Larger memories do not fit any chip, and the simulator allocates every address.
const MOST_ADDRESS_BITS: u32 = 24;

/// What a block's text describes.
pub(crate) enum Text {
    Register,
    Ram { depth: u64 },
    Rom(Vec<u64>),
}

impl Text {
    /// `address_bits` is the width of the port `address`, which a table has.
    pub fn of(text: &str, address_bits: u32) -> Option<Self> {
        match text.lines().next()? {
            "// primitive: ram" => {
                let (last, _) = text.split_once("cells [0:")?.1.split_once(']')?;
                let depth = last.parse::<u64>().ok()? + 1;
                Some(Self::Ram { depth })
            }
            "// primitive: rom" if address_bits <= MOST_ADDRESS_BITS => {
                let mut entries = vec![0; 1 << address_bits];
                for (_, line) in text.lines().filter_map(|line| line.split_once("'d")) {
                    let (address, entry) = line.split_once(':')?;
                    let entry = entry.split_once("'h")?.1.strip_suffix(';')?;
                    *entries.get_mut(address.parse::<usize>().ok()?)? =
                        u64::from_str_radix(entry, 16).ok()?;
                }
                Some(Self::Rom(entries))
            }
            _ => {
                let text: String = text.split_whitespace().collect();
                let width = text
                    .strip_prefix("initialbeginq=")?
                    .strip_suffix("'h0;endalways@(posedgeclock)beginq<=d;end")?;
                width.parse::<u32>().ok().map(|_| Self::Register)
            }
        }
    }
}

/// Adds the block to the circuit, or returns `None` if it is not a known one.
pub(crate) fn add(
    circuit: &mut Circuit,
    hierarchy: &Hierarchy,
    scope: &Scope,
    text: &str,
) -> Option<()> {
    let mut block = Primitive {
        circuit,
        hierarchy,
        scope,
    };
    match Text::of(text, block.port("address").map_or(0, |port| port.1))? {
        Text::Register => block.register(),
        Text::Ram { depth } => block.ram(depth),
        Text::Rom(entries) => block.rom(entries),
    }
}

struct Primitive<'a> {
    circuit: &'a mut Circuit,
    hierarchy: &'a Hierarchy,
    scope: &'a Scope,
}

impl Primitive<'_> {
    fn port(&self, name: &str) -> Option<(SignalId, u32)> {
        let id = *self.scope.visible.get(name)?;
        Some((id, self.hierarchy.signals[id].width))
    }

    fn read(&mut self, name: &str) -> Option<usize> {
        let (id, width) = self.port(name)?;
        Some(self.circuit.graph.add(Op::Signal(id, ones(width))))
    }

    /// Adds a state that holds its value, and returns it for the caller to change.
    fn state(&mut self, port: &str, clock: &str) -> Option<&mut State> {
        let (signal, width) = self.port(port)?;
        let clock = self.read(clock)?;
        let now = self
            .circuit
            .graph
            .add(Op::State(self.circuit.states.len(), width));
        self.circuit.states.push(State {
            signal,
            width,
            address_bits: None,
            clock,
            now,
            next: now,
        });
        self.circuit.states.last_mut()
    }

    fn register(&mut self) -> Option<()> {
        let next = self.read("d")?;
        let state = self.state("q", "clock")?;
        state.next = next;
        let (signal, now) = (state.signal, state.now);
        self.circuit.drivers[signal] = Some(now);
        Some(())
    }

    fn ram(&mut self, depth: u64) -> Option<()> {
        let address_bits = self
            .port("write_address")
            .filter(|port| port.1 <= MOST_ADDRESS_BITS)?
            .1;
        let (write, to, word) = (
            self.read("write_enable")?,
            self.read("write_address")?,
            self.read("write_data")?,
        );
        let (read, from) = (self.read("read_enable")?, self.read("read_address")?);
        let read_clock = if self.port("read_clock").is_some() {
            "read_clock"
        } else {
            "clock"
        };
        let reset = self.read("reset").unwrap_or(FALSE);
        let cells = self.state("read_data", "clock")?.now;
        let held = self.state("read_data", read_clock)?.now;

        let Circuit {
            graph,
            states,
            drivers,
        } = self.circuit;
        let [.., memory, output] = &mut states[..] else {
            return None;
        };
        let inside = graph.with_constant(Binary::Lt, to, depth);
        let write = graph.mux(write, inside, FALSE);
        let (store, load) = (
            graph.add(Op::Store(to, word)),
            graph.add(Op::Load(cells, from)),
        );
        memory.address_bits = Some(address_bits);
        memory.next = graph.mux(write, store, cells);
        let next = graph.mux(read, load, held);
        output.next = graph.mux(reset, FALSE, next);
        drivers[output.signal] = Some(held);
        Some(())
    }

    fn rom(&mut self, entries: Vec<u64>) -> Option<()> {
        let (address, data) = (self.read("address")?, self.port("data")?.0);
        self.circuit.drivers[data] = Some(self.circuit.graph.table(entries, address));
        Some(())
    }
}
