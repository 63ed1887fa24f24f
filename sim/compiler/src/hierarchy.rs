//! The blocks and signals of a design, as rust-hdl's `Probe` shows them.

use crate::fault::{FaultKind, Faults};
use crate::keywords::is_keyword;
use rust_hdl::prelude::{Atom, AtomKind, Block, Probe, TypeKind, Verilog, VerilogLiteral};
use std::collections::HashMap;

pub(crate) type SignalId = usize;

pub(crate) struct Signal {
    pub scope: usize,
    /// The Verilog name, with `$` between an interface or array and its member.
    pub name: String,
    pub kind: AtomKind,
    pub width: u32,
    /// A constant's value, or another signal's first.
    pub value: u64,
    pub is_clock: bool,
    pub is_signed: bool,
    pub is_enum: bool,
}

/// One instance of a block.
pub(crate) struct Scope {
    pub name: String,
    pub path: String,
    pub parent: Option<usize>,
    pub code: Verilog,
    /// Its own signals and its children's ports, by their Verilog names here.
    pub visible: HashMap<String, SignalId>,
    /// The enum variants that its module declares.
    pub variants: HashMap<String, u64>,
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    /// The top comes first.
    pub scopes: Vec<Scope>,
    pub signals: Vec<Signal>,
}

impl Hierarchy {
    pub fn of(top: &dyn Block, faults: &mut Faults) -> Self {
        Self::walk(top, false, faults)
    }

    /// The same for a design that is not simulated, and so may have `InOut` signals.
    pub fn with_pads(top: &dyn Block, faults: &mut Faults) -> Self {
        Self::walk(top, true, faults)
    }

    fn walk(top: &dyn Block, has_pads: bool, faults: &mut Faults) -> Self {
        let mut walk = Walk {
            has_pads,
            found: Self::default(),
            open: vec![],
            namespace: vec![],
            faults,
        };
        top.accept("top", &mut walk);
        walk.found
    }

    /// The name of a signal below the top, with dots.
    pub fn path(&self, signal: SignalId) -> String {
        let signal = &self.signals[signal];
        let path = format!("{}.{}", self.scopes[signal.scope].path, signal.name);
        path["top.".len()..].replace('$', "_")
    }
}

/// The width and value of a literal, unless it is negative or too large.
pub(crate) fn literal(literal: &VerilogLiteral) -> Option<(u32, u64)> {
    let text = format!("{literal:x}");
    let (width, digits) = text.split_once("'h")?;
    Some((width.parse().ok()?, u64::from_str_radix(digits, 16).ok()?))
}

struct Walk<'a> {
    has_pads: bool,
    found: Hierarchy,
    open: Vec<usize>,
    namespace: Vec<String>,
    faults: &'a mut Faults,
}

impl Walk<'_> {
    fn check_name(&mut self, scope: usize, name: &str) {
        if is_keyword(name) {
            let problem =
                FaultKind::Keyword.because("this name is a Verilog or SystemVerilog keyword");
            self.faults
                .add(&self.found.scopes[scope].path, name, problem);
        }
    }
}

impl Probe for Walk<'_> {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let parent = self.open.last().copied();
        let mut path = name.to_owned();
        if let Some(parent) = parent {
            self.check_name(parent, name);
            path = format!("{}.{name}", self.found.scopes[parent].path);
        }
        self.open.push(self.found.scopes.len());
        self.found.scopes.push(Scope {
            name: name.into(),
            path,
            parent,
            code: block.hdl(),
            visible: HashMap::new(),
            variants: HashMap::new(),
        });
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.namespace.push(name.into());
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let scope = *self
            .open
            .last()
            .expect("a design is a block, not a bare signal");
        let name = [&self.namespace[..], &[name.to_owned()]].concat().join("$");
        self.check_name(scope, &name);
        let scopes = &mut self.found.scopes;
        let is_stray_pad = atom.kind() == AtomKind::InOutParameter && !self.has_pads;
        if !(1..=64).contains(&atom.bits()) || is_stray_pad {
            let problem = FaultKind::Unsupported
                .because("a signal must be 1 to 64 bits wide, and not `InOut`");
            self.faults.add(&scopes[scope].path, &name, problem);
        }

        let id = self.found.signals.len();
        let parent = scopes[scope].parent;
        scopes[scope].visible.insert(name.clone(), id);
        if let Some(parent) = parent.filter(|_| atom.kind().is_parameter()) {
            let stub = format!("{}${name}", scopes[scope].name);
            scopes[parent].visible.insert(stub, id);
        }
        let descriptor = atom.descriptor();
        if let TypeKind::Enum(variants) = &descriptor.kind {
            for module in parent.into_iter().chain([scope]) {
                let names = variants.iter().map(|variant| variant.replace("::", "$"));
                scopes[module].variants.extend(names.zip(0..));
            }
        }
        self.found.signals.push(Signal {
            scope,
            name,
            kind: atom.kind(),
            width: atom.bits().clamp(1, 64) as u32,
            value: literal(&atom.verilog()).map_or(0, |(_, value)| value),
            is_clock: descriptor.name == "clock",
            is_signed: matches!(descriptor.kind, TypeKind::Signed(_)),
            is_enum: matches!(descriptor.kind, TypeKind::Enum(_)),
        });
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.namespace.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.open.pop();
    }
}
