//! Writes a design as Rust source for `videotrunk-sim`.

mod batch;
mod body;
mod listing;
mod odds;
mod sleep;
mod stage;

use crate::elaborate::State;
use crate::graph::{FALSE, Op, width_of};
use crate::netlist::{Design, Port};
use crate::schedule::schedule;
use body::Body;
use sleep::Sleeping;

const MOST_INLINED_LINES: usize = 1000;

/// The smallest Rust type that holds `width` bits.
fn storage(width: u32) -> &'static str {
    match width {
        ..=1 => "bool",
        2..=8 => "u8",
        9..=16 => "u16",
        17..=32 => "u32",
        _ => "u64",
    }
}

/// The type of a register. LLVM may read a narrow field with a wide load, which then has to wait
/// for the narrow store before it.
fn register(width: u32) -> &'static str {
    storage(if width <= 1 { width } else { width.max(32) })
}

fn field(port: &Port) -> String {
    port.name.replace('$', "_")
}

/// One line for each item.
fn lines<T>(
    items: impl IntoIterator<Item = T>,
    mut line: impl FnMut(usize, T) -> String,
) -> String {
    items
        .into_iter()
        .enumerate()
        .map(|(index, item)| line(index, item) + "\n")
        .collect()
}

/// A field of a struct that is written.
struct Field {
    visibility: &'static str,
    name: String,
    kind: String,
    start: String,
}

impl Field {
    fn private(name: String, kind: String, start: String) -> Self {
        Self {
            visibility: "",
            name,
            kind,
            start,
        }
    }
}

/// A struct, and its `Default`.
fn definition(name: &str, fields: &[Field]) -> String {
    format!(
        "#[derive(Clone)]\npub struct {name} {{\n{}}}
impl Default for {name} {{\n#[inline]\nfn default() -> Self {{\nSelf {{\n{}}}\n}}\n}}\n",
        lines(fields, |_, field| format!(
            "{}{}: {},",
            field.visibility, field.name, field.kind
        )),
        lines(fields, |_, field| format!(
            "{}: {},",
            field.name, field.start
        )),
    )
}

impl Design {
    /// The source of a struct called `name` that simulates the design, for a module of its own.
    ///
    /// Functions are `#[inline]`, so that a core costs no code until it is used. The tick of a
    /// large core is not, as each user would spend a minute compiling it again. If it is
    /// `on_demand`, it is generic, and so is compiled once in each crate that calls it.
    pub fn rust(&mut self, name: &str, on_demand: bool) -> String {
        self.source(name, on_demand, Sleeping::default())
    }

    /// The same, with all but the `busy` blocks asleep until something that they read changes.
    pub(crate) fn sleeping_rust(&mut self, name: &str, busy: &[&str]) -> String {
        let sleeping = self.sleeping(busy);
        self.source(name, false, sleeping)
    }

    fn source(&mut self, name: &str, on_demand: bool, sleeping: Sleeping) -> String {
        let ticks = self.ticks(on_demand, &sleeping.edges) + &sleeping.functions;
        let mut fields = self.fields();
        fields.extend(sleeping.fields);
        let getters = lines(&self.outputs, |_, port| {
            let mut body = Body::new(self);
            let value = body.stored(port.node, port.width);
            let (getter, output) = (field(port), storage(port.width));
            format!(
                "#[inline]\npub fn {getter}(&self) -> {output} {{\n{}{value}\n}}",
                body.text
            )
        });
        format!(
            "{}{}impl {name} {{\n{ticks}{getters}}}\n{}",
            self.tables(),
            definition(name, &fields),
            self.by_name(name)
        )
    }

    fn tick_name(&self, clock: &Port) -> String {
        if self.clocks.len() == 1 {
            "tick".into()
        } else {
            format!("tick_{}", field(clock))
        }
    }

    /// For each clock, a function for the states that reach an output and one for the others.
    fn ticks(&mut self, on_demand: bool, sleeping: &[String]) -> String {
        let observed = self.observed_states();
        lines(self.clocks.clone(), |index, clock| {
            let [fast, rest] = [true, false].map(|wanted| {
                let is_chosen = |&state: &usize| {
                    self.states[state].clock == clock.node && observed[state] == wanted
                };
                let text = match sleeping.get(index).filter(|_| wanted) {
                    Some(edge) => edge.clone(),
                    None => {
                        let chosen = (0..self.states.len()).filter(is_chosen);
                        let steps = schedule(&mut self.graph, &self.states, chosen);
                        let mut body = Body::new(self);
                        body.steps(&steps);
                        body.text
                    }
                };
                // Clippy's lints are off for this code, but it would still spend many minutes on it.
                format!("#[cfg(not(clippy))] {{\n{text}}}\n")
            });
            let tick = format!("pub fn {}(&mut self)", self.tick_name(&clock));
            let head = match (fast.lines().count() > MOST_INLINED_LINES, on_demand) {
                (false, _) => format!("#[inline]\n{tick}"),
                (true, false) => format!("#[inline(never)]\n{tick}"),
                (true, true) => format!(
                    "#[inline]\n{tick} {{ self.edge_{index}::<()>() }}
#[inline(never)]\nfn edge_{index}<T>(&mut self)"
                ),
            };
            format!(
                "/// One rising edge of `{}`.\n{head} {{\n{fast}}}
#[inline]\nfn unobserved_{index}(&mut self) {{\n{rest}}}",
                clock.name
            )
        })
    }

    fn tables(&self) -> String {
        lines(&self.graph.tables, |index, table| {
            let width = width_of(table.iter().fold(0, |mask, entry| mask | entry));
            let text = |&entry: &u64| literal(entry, width);
            let entries = table.iter().map(text).collect::<Vec<_>>().join(",");
            format!(
                "static TABLE_{index}: [{}; {}] = [{entries}];",
                storage(width),
                table.len()
            )
        })
    }

    fn fields(&self) -> Vec<Field> {
        let input = |port: &Port| Field {
            visibility: "pub ",
            ..Field::private(field(port), storage(port.width).into(), zero(port.width))
        };
        let state = |(index, state): (usize, &State)| {
            let (name, zero) = (format!("_{index}"), zero(state.width));
            match state.address_bits {
                Some(bits) => Field::private(
                    name,
                    format!("Box<[{}; {}]>", storage(state.width), 1 << bits),
                    format!("crate::runtime::memory({zero})"),
                ),
                None => Field::private(name, register(state.width).into(), zero),
            }
        };
        let states = self.states.iter().enumerate();
        let states = states.filter(|(_, state)| state.now != FALSE);
        self.inputs
            .iter()
            .map(input)
            .chain(states.map(state))
            .collect()
    }

    fn by_name(&self, name: &str) -> String {
        let ports = |ports: &[Port]| {
            lines(ports, |_, port| {
                format!(
                    "crate::runtime::Port::new({:?}, {}),",
                    port.name, port.width
                )
            })
        };
        let (clocks, inputs, outputs) = (
            ports(&self.clocks),
            ports(&self.inputs),
            ports(&self.outputs),
        );
        let set = lines(&self.inputs, |index, port| match port.width {
            1 => format!("{index} => self.{} = value & 1 != 0,", field(port)),
            width => format!(
                "{index} => self.{} = value as {},",
                field(port),
                storage(width)
            ),
        });
        let input = lines(&self.inputs, |index, port| {
            format!("{index} => self.{} as u64,", field(port))
        });
        let get = lines(&self.outputs, |index, port| {
            format!("{index} => self.{}() as u64,", field(port))
        });
        let tick = lines(&self.clocks, |index, clock| {
            format!("{index} => self.{}(),", self.tick_name(clock))
        });
        let unobserved = lines(&self.clocks, |index, _| {
            format!("{index} => self.unobserved_{index}(),")
        });
        let (listing, leaves) = self.listing();
        let leaves = lines(leaves, |_, node| match self.graph.op(node) {
            Op::Input(index, _) => format!("self.{} as u64,", field(&self.inputs[index])),
            Op::State(index, _) => format!("self._{index} as u64,"),
            _ => unreachable!("a leaf is an input or a register"),
        });
        format!(
            "impl crate::runtime::Core for {name} {{
#[inline]\nfn description(&self) -> &'static crate::runtime::Description {{
static DESCRIPTION: crate::runtime::Description = crate::runtime::Description::new(
{name:?}, [&[{clocks}], &[{inputs}], &[{outputs}]], \"{listing}\");\n&DESCRIPTION\n}}
#[inline]\nfn set_input(&mut self, index: usize, value: u64) {{ match index {{\n{set}_ => {{}} }} }}
#[inline]\nfn input(&self, index: usize) -> u64 {{ match index {{\n{input}_ => 0 }} }}
#[inline]\nfn output(&self, index: usize) -> u64 {{ match index {{\n{get}_ => 0 }} }}
#[inline]\nfn edge(&mut self, clock: usize) {{ match clock {{\n{tick}_ => {{}} }} }}
#[inline]\nfn edge_unobserved(&mut self, clock: usize) {{ match clock {{\n{unobserved}_ => {{}} }} }}
#[inline]\nfn leaves(&self) -> Vec<u64> {{ vec![\n{leaves}] }}
}}\n"
        )
    }
}

fn literal(value: u64, width: u32) -> String {
    if width <= 1 {
        (value == 1).to_string()
    } else {
        value.to_string()
    }
}

fn zero(width: u32) -> String {
    literal(0, width)
}
