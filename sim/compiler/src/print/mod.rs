//! Prints a design as Verilog-2005 that people can read and linters accept.
//!
//! It is the same logic as rust-hdl's own Verilog for any design that [`crate::compile`] accepts.
//! Vendor pads and `InOut` pins are printed too.

mod expression;
mod layout;
mod lower;
mod memory;
mod module;
mod ports;
mod source;
mod statement;
mod text;
mod wiring;

pub use source::Sources;

use crate::fault::{FaultKind, Faults, Problem};
use crate::hierarchy::Hierarchy;
use crate::list::snake_case;
use crate::primitive::Text;
use layout::{Names, Page};
use module::Child;
use ports::{Port, port_list};
use rust_hdl::prelude::{AtomKind, Block, Verilog};
use source::{Declaration, field_of, words};
use std::collections::HashMap;
use wiring::Register;

/// A design as Verilog.
#[non_exhaustive]
pub struct Printed {
    /// The lines of the top block's doc comment.
    pub about: Vec<String>,
    /// The top's ports, in order.
    pub ports: Vec<PrintedPort>,
    /// Every module, with the top first.
    pub modules: String,
}

#[non_exhaustive]
pub struct PrintedPort {
    pub name: String,
    pub width: u32,
    pub is_input: bool,
}

/// Prints `top`, whose type is written `kind` in `sources`. Its module is `name`, and every other
/// starts with `name_`. A block that `sources` lacks has no comments, and is named after its field.
pub fn print(
    top: &dyn Block,
    kind: &str,
    name: &str,
    sources: &Sources,
) -> Result<Printed, Faults> {
    let mut faults = Faults::default();
    let hierarchy = Hierarchy::with_pads(top, &mut faults);
    let mut printer = Printer {
        hierarchy: &hierarchy,
        sources,
        top: name,
        signals: vec![vec![]; hierarchy.scopes.len()],
        children: vec![vec![]; hierarchy.scopes.len()],
        names: Names::default(),
        printed: HashMap::new(),
        modules: vec![],
        about: vec![],
        faults,
    };
    for (net, signal) in hierarchy.signals.iter().enumerate() {
        printer.signals[signal.scope].push(net);
    }
    for (index, scope) in hierarchy.scopes.iter().enumerate() {
        if let Some(parent) = scope.parent {
            printer.children[parent].push(index);
        }
    }
    let top = printer.block(0, kind, "");
    if !printer.faults.is_empty() {
        return Err(printer.faults);
    }
    printer.modules.rotate_right(1);
    Ok(Printed {
        about: printer.about,
        ports: top
            .ports
            .into_iter()
            .map(|port| PrintedPort {
                name: port.name,
                width: port.width,
                is_input: port.kind == AtomKind::InputParameter,
            })
            .collect(),
        modules: format!(
            "`default_nettype none\n\n{}\n`default_nettype wire\n",
            printer.modules.join("\n")
        ),
    })
}

struct Printer<'a> {
    hierarchy: &'a Hierarchy,
    sources: &'a Sources,
    top: &'a str,
    /// Those of each scope.
    signals: Vec<Vec<usize>>,
    children: Vec<Vec<usize>>,
    names: Names,
    /// The name of each module so far, by its type and its text.
    printed: HashMap<(String, String), String>,
    modules: Vec<String>,
    about: Vec<String>,
    faults: Faults,
}

impl Printer<'_> {
    /// Prints a scope and all below it, and gives what its parent needs for the instance.
    fn block(&mut self, index: usize, kind: &str, owner: &str) -> Child {
        let (hierarchy, unknown) = (self.hierarchy, Declaration::default());
        let scope = &hierarchy.scopes[index];
        let signals = self.signals[index]
            .iter()
            .map(|&net| &hierarchy.signals[net].name);
        let children = self.children[index]
            .iter()
            .map(|&child| &hierarchy.scopes[child].name);
        let fields = signals.chain(children).map(|name| field_of(name));
        let found = self.sources.find(kind, &fields.collect());
        let declaration = found.unwrap_or(&unknown);
        let written = words(kind).find(|word| word.starts_with(char::is_uppercase));
        let mut stem = snake_case(
            found
                .map(|it| &*it.name)
                .or(written)
                .unwrap_or(field_of(&scope.name)),
        );

        let ports = ports::ports(hierarchy, &self.signals[index], declaration);
        let mut comment = declaration.comment.clone();
        let body = match &scope.code {
            Verilog::Custom(text) => match memory(text, &ports, &format!("{owner}_{}", scope.name))
            {
                Some((name, about, body)) => {
                    (stem, comment) = (name, about);
                    Ok(body)
                }
                None => Err(FaultKind::Unsupported
                    .because("its Verilog is text, and it is not a `Ram` or a `Rom`")),
            },
            _ => self.logic(index, declaration, &ports, &stem),
        };
        let body = body.unwrap_or_else(|problem| {
            self.faults.add(&scope.path, &scope.name, problem);
            String::new()
        });
        let is_hidden = declares(&body, &scope.name.replace('$', "_"));
        let module = self.module(index, owner, stem, comment, body);
        Child {
            name: scope.name.clone(),
            module,
            ports,
            is_hidden,
        }
    }

    fn logic(
        &mut self,
        index: usize,
        declaration: &Declaration,
        ports: &[Port],
        stem: &str,
    ) -> Result<String, Problem> {
        let hierarchy = self.hierarchy;
        let code = match &hierarchy.scopes[index].code {
            Verilog::Combinatorial(code) => &code[..],
            Verilog::Empty => &[],
            Verilog::Wrapper(wrapper) if wrapper.cores.is_empty() => {
                let mut page = Page::default();
                port_list(&mut page, ports, &|_| false);
                wrapper.code.lines().for_each(|line| page.verbatim(1, line));
                return Ok(page.0);
            }
            _ => return Err(FaultKind::Unsupported.because("the printer cannot write a black box")),
        };
        let (mut registers, mut children) = (vec![], vec![]);
        for child in self.children[index].clone() {
            let scope = &hierarchy.scopes[child];
            if matches!(&scope.code, Verilog::Custom(text) if matches!(Text::of(text, 0), Some(Text::Register)))
            {
                let [clock, d, q] = ["clock", "d", "q"].map(|port| scope.visible[port]);
                registers.push(Register {
                    name: scope.name.clone(),
                    clock,
                    d,
                    q,
                });
            } else {
                let kind = declaration
                    .field(&scope.name)
                    .map_or("", |field| &field.kind);
                children.push(self.block(child, kind, stem));
            }
        }
        let (registers, children) = (&registers, &children);
        module::body(
            &module::Block {
                hierarchy,
                index,
                declaration,
                ports,
                registers,
                children,
            },
            code,
        )
    }

    /// Adds a module unless there is one like it, and gives its name.
    fn module(
        &mut self,
        index: usize,
        owner: &str,
        stem: String,
        comment: Vec<String>,
        body: String,
    ) -> String {
        let key = (stem, body);
        if let Some(name) = self.printed.get(&key).filter(|_| index != 0) {
            return name.clone();
        }
        let (mut name, mut page) = (self.top.to_owned(), Page::default());
        if index == 0 {
            self.about = comment;
        } else {
            let prefix = format!("{name}_");
            // The tables of the top have its name already.
            let whole =
                |stem: &str| format!("{prefix}{}", stem.strip_prefix(&prefix).unwrap_or(stem));
            let (stem, field) = (&key.0, field_of(&self.hierarchy.scopes[index].name));
            // The same block with other parameters is named after its first instance.
            name = self.names.take(&match self.names.has(&whole(stem)) {
                false => whole(stem),
                true if stem.contains(field) => whole(&format!("{owner}_{stem}")),
                true => whole(&format!("{stem}_{field}")),
            });
            page.comment(0, &comment);
        }
        self.modules
            .push(format!("{}module {name} (\n{}endmodule\n", page.0, key.1));
        self.printed.insert(key, name.clone());
        name
    }
}

/// Whether a module's text has a port, wire or register of this name.
fn declares(body: &str, name: &str) -> bool {
    let code: Vec<_> = body
        .lines()
        .filter_map(|line| line.split("//").next())
        .collect();
    code.join(" ").split(';').any(|statement| {
        let declaration = statement.split('=').next().unwrap_or(statement);
        let has = |wanted: &str| words(declaration).any(|word| word == wanted);
        declaration.contains(name) && has(name) && (has("wire") || has("reg"))
    })
}

/// The end of the name of a memory's module, its comment, and its text. A table is named `table`.
fn memory(text: &str, ports: &[Port], table: &str) -> Option<(String, Vec<String>, String)> {
    const RAM: &str =
        "A memory. A read past its end, or of the word that is being written, is undefined.";
    let address = ports.iter().find(|port| port.name == "address");
    match Text::of(text, address.map_or(0, |port| port.width))? {
        Text::Ram { depth } => {
            let (name, body) = memory::ram(ports, depth, text.contains("SYNTHESIS"))?;
            Some((name, vec![RAM.into()], body))
        }
        Text::Rom(entries) => Some((table.into(), vec![], memory::rom(ports, &entries)?)),
        Text::Register => None,
    }
}
