//! The module of a block that has an `update`.

use super::expression::{Expr, Kind, Net};
use super::layout::{Names, Page, number, range};
use super::lower::{Process, lower};
use super::ports::{Port, port_list};
use super::source::{Comment, Declaration};
use super::statement::{Action, Statement, as_expression, walk};
use super::text::{Parameter, Writer, bits, constant_name, with_default};
use super::wiring::{Register, Wiring, wire};
use crate::fault::{FaultKind, Problem};
use crate::graph::ones;
use crate::hierarchy::Hierarchy;
use rust_hdl::prelude::AtomKind;
use rust_hdl::prelude::ast::VerilogStatement;
use std::collections::{BTreeMap, HashMap};

/// An instance of another module.
pub(super) struct Child {
    pub name: String,
    pub module: String,
    pub ports: Vec<Port>,
    /// Its module has a net of the same name, of which Verilator would warn.
    pub is_hidden: bool,
}

pub(super) struct Block<'a> {
    pub hierarchy: &'a Hierarchy,
    pub index: usize,
    pub declaration: &'a Declaration,
    pub ports: &'a [Port],
    pub registers: &'a [Register],
    pub children: &'a [Child],
}

struct Module<'a> {
    block: &'a Block<'a>,
    wiring: Wiring,
    names: Names,
    writer: Writer,
}

/// The module's text, from its port list on.
pub(super) fn body(block: &Block, code: &[VerilogStatement]) -> Result<String, Problem> {
    let process = lower(block.hierarchy, &block.hierarchy.scopes[block.index], code)?;
    let mut module = Module {
        block,
        wiring: wire(block.hierarchy, block.index, &process, block.registers)?,
        names: Names::default(),
        writer: Writer {
            nets: HashMap::new(),
            parameters: BTreeMap::new(),
            remarks: block.declaration.remarks.clone(),
        },
    };
    module.check_driven()?;
    let instances = module.name_everything(&process);
    module.name_parameters();

    // A comment on a branch that several processes share goes to the clocked one.
    let mut clocked = Page::default();
    for (clock, statements) in &module.wiring.clocked {
        clocked.gap();
        module.writer.clocked(&mut clocked, clock, statements);
    }
    let mut page = Page::default();
    let is_variable = |net| {
        module
            .logic_of(net)
            .is_some_and(|it| as_expression(it).is_none())
    };
    port_list(&mut page, block.ports, &|port| is_variable(port.net));
    let mut inside = Page::default();
    for port in block
        .ports
        .iter()
        .filter(|port| port.kind == AtomKind::InputParameter)
    {
        module.mark_unused(&mut inside, port.net);
    }
    for part in [
        module.parameters(),
        module.registers(),
        module.outputs_of_children(),
        module.logic(),
    ] {
        inside.append(&part);
    }
    for (child, name) in block.children.iter().zip(instances) {
        inside.append(&module.instance(child, &name));
    }
    inside.append(&clocked);
    Ok(format!("{}{}\n", page.0, inside.0.trim_end()))
}

impl Module<'_> {
    fn logic_of(&self, net: Net) -> Option<&[Statement]> {
        let found = self.wiring.logic.iter().find(|(other, _)| *other == net);
        found.map(|(_, statements)| &statements[..])
    }

    fn check_driven(&self) -> Result<(), Problem> {
        let Block {
            ports,
            children,
            hierarchy,
            ..
        } = self.block;
        let outputs = ports
            .iter()
            .filter(|port| port.kind == AtomKind::OutputParameter);
        let inputs = children
            .iter()
            .flat_map(|child| &child.ports)
            .filter(|port| port.kind == AtomKind::InputParameter);
        for Port { net, .. } in outputs.chain(inputs) {
            let assigns =
                |it: &Statement| matches!(it.action, Action::Assign(target, _) if target == *net);
            let is_joined = self.wiring.connections.contains_key(net)
                || self.wiring.connections.values().flatten().any(assigns);
            if !is_joined && self.logic_of(*net).is_none() {
                return Err(FaultKind::Undriven
                    .because(format!("nothing drives `{}`", hierarchy.path(*net))));
            }
        }
        Ok(())
    }

    fn comment(&self, name: &str) -> Comment {
        // An array's comment is written once.
        let is_later = name
            .split('$')
            .nth(1)
            .is_some_and(|index| index.parse::<u32>().is_ok_and(|at| at > 0));
        let field = self.block.declaration.field(name).filter(|_| !is_later);
        field.map(|field| field.comment.clone()).unwrap_or_default()
    }

    fn name(&mut self, net: Net, wish: &str, width: u32) {
        self.writer
            .nets
            .entry(net)
            .or_insert_with(|| (self.names.take(wish), width));
    }

    /// The source's own names are given out first. It returns those of the instances.
    fn name_everything(&mut self, process: &Process) -> Vec<String> {
        let Block {
            hierarchy,
            index,
            ports,
            registers,
            children,
            ..
        } = *self.block;
        for port in ports {
            self.names.reserve(&port.name);
            self.writer
                .nets
                .insert(port.net, (port.name.clone(), port.width));
        }
        for register in registers {
            // The port `line$valid` takes the name of the register `line_valid`.
            let ending = if self.names.has(&register.name) {
                "_reg"
            } else {
                ""
            };
            self.name(
                register.q,
                &format!("{}{ending}", register.name),
                hierarchy.signals[register.q].width,
            );
        }
        let nets: Vec<_> = self.wiring.logic.iter().map(|(net, _)| *net).collect();
        let wish = |net: Net| {
            let signal = &hierarchy.signals[net];
            match &hierarchy.scopes[signal.scope].name {
                _ if signal.scope == index => signal.name.clone(),
                owner if registers.iter().any(|it| it.d == net) => format!("{owner}_next"),
                owner => format!("{owner}_{}", signal.name),
            }
        };
        for &net in &nets {
            if let Some(signal) = hierarchy
                .signals
                .get(net)
                .filter(|signal| signal.scope == index)
            {
                self.name(net, &signal.name, signal.width);
            }
        }
        let instance = |child: &Child| {
            let ending = if child.is_hidden { "_block" } else { "" };
            self.names.take(&format!("{}{ending}", child.name))
        };
        let instances = children.iter().map(instance).collect();
        for port in children.iter().flat_map(|child| &child.ports) {
            if !self.wiring.connections.contains_key(&port.net) {
                let mark = if self.wiring.read.contains_key(&port.net) {
                    ""
                } else {
                    "unused_"
                };
                self.name(port.net, &format!("{mark}{}", wish(port.net)), port.width);
            }
        }
        for net in nets {
            match process.extras.get(&net) {
                Some(extra) => self.name(
                    net,
                    &extra.of.map_or("whole".into(), |of| wish(of) + "_so_far"),
                    extra.width,
                ),
                None => self.name(net, &wish(net), hierarchy.signals[net].width),
            }
        }
        instances
    }

    fn name_parameters(&mut self) {
        fn find<'a>(
            expression: &'a Expr,
            is_count: bool,
            uses: &mut Vec<(&'a String, u64, Option<u32>)>,
        ) {
            if let Kind::Number(value, Some(name)) = &expression.kind {
                uses.push((name, *value, (!is_count).then_some(expression.width)));
            }
            let counts = matches!(
                expression.kind,
                Kind::Select(..) | Kind::Binary("<<" | ">>", ..)
            );
            for (at, operand) in expression.operands().into_iter().enumerate() {
                find(operand, counts && at == 1, uses);
            }
        }
        let Wiring {
            logic,
            clocked,
            connections,
            ..
        } = &self.wiring;
        let mut uses = vec![];
        let processes = logic
            .iter()
            .map(|it| &it.1)
            .chain(clocked.iter().map(|it| &it.1));
        for statements in processes.chain(connections.values()) {
            walk(statements, &mut |statement| {
                find(statement.expression(), false, &mut uses);
                if let Action::Case(_, arms, default) = &statement.action {
                    with_default(arms, default)
                        .0
                        .iter()
                        .for_each(|(label, _)| find(label, false, &mut uses));
                }
            });
        }
        for (source, value, width) in uses {
            let parameter = self
                .writer
                .parameters
                .entry(source.clone())
                .or_insert_with(|| Parameter {
                    name: self.names.take(&constant_name(source)),
                    value,
                    width,
                });
            parameter.width = parameter.width.max(width);
        }
    }

    fn parameters(&self) -> Page {
        let scope = &self.block.hierarchy.scopes[self.block.index];
        let mut parameters: Vec<_> = self.writer.parameters.iter().collect();
        parameters.sort_by_key(|(source, it)| {
            (
                scope.visible.get(*source),
                source.split('$').next(),
                it.value,
            )
        });
        let (mut page, mut lines) = (Page::default(), vec![]);
        for (source, Parameter { name, value, width }) in parameters {
            let line = match *width {
                Some(width) => format!(
                    "localparam [{}:0] {name} = {};",
                    width - 1,
                    number(width, *value, false)
                ),
                None => format!("localparam integer {name} = {value};"),
            };
            let comment = if source.contains('$') {
                vec![]
            } else {
                self.comment(source)
            };
            lines.push((line, comment));
        }
        page.described(&lines);
        page
    }

    /// Says which bits of a net nothing reads, in the way that linters understand.
    fn mark_unused(&mut self, page: &mut Page, net: Net) {
        let (name, width) = self.writer.nets[&net].clone();
        let unused = ones(width) & !self.wiring.read.get(&net).unwrap_or(&0);
        let (mut left, mut runs) = (unused, vec![]);
        while left != 0 {
            let low = left.trailing_zeros();
            let length = (left >> low).trailing_ones();
            runs.insert(0, bits(&name, width, low, length));
            left &= !(ones(length) << low);
        }
        let value = match &runs[..] {
            [] => return,
            [only] => only.clone(),
            _ => format!("{{{}}}", runs.join(", ")),
        };
        let mark = self.names.take(&format!("unused_{name}"));
        page.line(
            1,
            &format!("(* unused *) wire {}{mark};", range(unused.count_ones())),
        );
        page.line(1, &format!("assign {mark} = {value};"));
    }

    /// In SystemVerilog a value in the declaration wakes no `always @*`, whose result would then be
    /// unknown until the register first changed. An `initial` does.
    fn registers(&mut self) -> Page {
        let mut page = Page::default();
        for register in self.block.registers {
            let (name, width) = &self.writer.nets[&register.q];
            let zero = number(*width, 0, false);
            let line = format!("reg {}{name}; initial {name} = {zero};", range(*width));
            page.comment(1, &self.comment(&register.name));
            page.line(1, &line);
            self.mark_unused(&mut page, register.q);
        }
        page
    }

    fn outputs_of_children(&mut self) -> Page {
        let mut page = Page::default();
        for child in self.block.children {
            let has_wire = |port: &&Port| {
                port.kind != AtomKind::InputParameter
                    && !self.wiring.connections.contains_key(&port.net)
            };
            let ports: Vec<_> = child.ports.iter().filter(has_wire).collect();
            let is_read = |port: &Port| self.wiring.read.contains_key(&port.net);
            let groups = ports.chunk_by(|a, b| a.width == b.width && is_read(a) == is_read(b));
            for (is_read, group) in Vec::from_iter(groups.map(|group| (is_read(group[0]), group))) {
                let names: Vec<_> = group
                    .iter()
                    .map(|port| &*self.writer.nets[&port.net].0)
                    .collect();
                let mark = if is_read { "" } else { "(* unused *) " };
                page.line(
                    1,
                    &format!("{mark}wire {}{};", range(group[0].width), names.join(", ")),
                );
                for port in group.iter().filter(|_| is_read) {
                    self.mark_unused(&mut page, port.net);
                }
            }
        }
        page
    }

    fn logic(&mut self) -> Page {
        let (mut page, mut outputs) = (Page::default(), Page::default());
        for (net, statements) in std::mem::take(&mut self.wiring.logic) {
            let (name, width) = self.writer.nets[&net].clone();
            let is_port = self.block.ports.iter().any(|port| port.net == net);
            let own = self
                .block
                .hierarchy
                .signals
                .get(net)
                .filter(|it| it.scope == self.block.index && !is_port);
            let comment = own
                .map(|signal| self.comment(&signal.name))
                .unwrap_or_default();
            let value = as_expression(&statements).map(|value| self.writer.expression(&value));
            let page = if is_port { &mut outputs } else { &mut page };
            if value.is_none() {
                page.gap();
            }
            page.comment(1, &comment);
            if let Some(value) = &value {
                page.comment(1, &self.writer.remarks_in(&statements));
                let start = if is_port {
                    "assign ".into()
                } else {
                    format!("wire {}", range(width))
                };
                page.line(1, &format!("{start}{name} = {value};"));
            } else if !is_port {
                page.line(1, &format!("reg {}{name};", range(width)));
            }
            if !is_port {
                self.mark_unused(page, net);
            }
            if value.is_none() {
                page.line(1, "always @* begin");
                self.writer.statements(page, 2, &statements, "=");
                page.line(1, "end");
                page.gap();
            }
        }
        page.append(&outputs);
        page
    }

    fn instance(&mut self, child: &Child, name: &str) -> Page {
        let mut page = Page::default();
        page.comment(1, &self.comment(&child.name));
        page.verbatim(1, &format!("{} {name} (", child.module));
        // Ports that are joined to their namesakes say little, so neighbours share a line.
        let mut may_share = false;
        for (at, port) in child.ports.iter().enumerate() {
            let (value, remarks) = self.connection(port.net);
            let comma = if at + 1 < child.ports.len() { "," } else { "" };
            let text = format!(".{}({value}){comma}", port.name);
            let is_namesake = value == port.name;
            page.comment(2, &remarks);
            if !(may_share && is_namesake && remarks.is_empty() && page.extend_line(&text)) {
                page.line(2, &text);
            }
            may_share = is_namesake;
        }
        page.line(1, ");");
        page
    }

    /// What is joined to a child's port, and the source's comments on that.
    fn connection(&mut self, port: Net) -> (String, Comment) {
        let Some(statements) = self.wiring.connections.get(&port) else {
            return (self.writer.nets[&port].0.clone(), vec![]);
        };
        let value = match &statements[..] {
            [
                only @ Statement {
                    action: Action::Assign(..),
                    ..
                },
            ] => only.expression().clone(),
            _ => as_expression(statements).expect("a connection is one expression"),
        };
        (
            self.writer.expression(&value),
            self.writer.remarks_in(statements),
        )
    }
}
