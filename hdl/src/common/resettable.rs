use super::ram;
use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional, VerilogConditional, VerilogExpression, VerilogStatement,
};
use rust_hdl::prelude::*;
use std::ops::{Deref, DerefMut};

/// A core with a synchronous `reset` that returns every register to zero, its
/// power-up state. That includes a memory's read register, but not its contents.
///
/// The reset is added to the syntax tree as the design is elaborated, so no core
/// can forget a register. The core must have one clock.
#[derive(Default)]
pub struct Resettable<B> {
    pub reset: Signal<In, Bit>,
    core: B,
}

impl<B> Deref for Resettable<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.core
    }
}

impl<B> DerefMut for Resettable<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.core
    }
}

impl<B: Block> Logic for Resettable<B> {
    fn update(&mut self) {}
}

impl<B: Block> Block for Resettable<B> {
    fn connect_all(&mut self) {
        self.core.connect_all();
    }

    fn update_all(&mut self) {
        self.reset.update_all();
        assert!(
            !self.reset.val(),
            "rust-hdl's simulator runs a core's Rust, which has no reset: use the compiled one"
        );
        self.core.update_all();
    }

    fn has_changed(&self) -> bool {
        self.core.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.core.accept(
            name,
            &mut Inserter {
                probe,
                reset: &self.reset,
            },
        );
    }
}

/// Passes a design on to `probe`, with a reset port and its logic in each block that has registers.
struct Inserter<'a> {
    probe: &'a mut dyn Probe,
    reset: &'a Signal<In, Bit>,
}

impl Probe for Inserter<'_> {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let Some(code) = code_with_reset(name, node) else {
            return self.probe.visit_start_scope(name, node);
        };
        self.probe.visit_start_scope(name, &View::Rewritten(code));
        self.probe.visit_atom("reset", self.reset);
    }

    fn visit_start_namespace(&mut self, name: &str, node: &dyn Block) {
        self.probe.visit_start_namespace(name, node);
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        self.probe.visit_atom(name, signal);
    }

    fn visit_end_namespace(&mut self, name: &str, node: &dyn Block) {
        self.probe.visit_end_namespace(name, node);
    }

    fn visit_end_scope(&mut self, name: &str, node: &dyn Block) {
        self.probe.visit_end_scope(name, node);
    }
}

/// The code of a block once it has a reset, or `None` if it has nothing to clear.
fn code_with_reset(name: &str, node: &dyn Block) -> Option<Verilog> {
    let Verilog::Combinatorial(mut code) = node.hdl() else {
        return ram::with_reset(node);
    };
    let mut survey = Survey::default();
    node.accept(name, &mut survey);
    if survey.registers.is_empty() && survey.blocks.is_empty() {
        return None;
    }
    let reset = || VerilogExpression::Signal("reset".into());
    let assign = |target: String, value| {
        VerilogStatement::Assignment(VerilogExpression::Signal(target + "$next"), value)
    };
    code.extend(
        survey
            .blocks
            .iter()
            .map(|block| assign(format!("{block}$reset"), reset())),
    );
    let zero = || VerilogExpression::Literal(0.into());
    if !survey.registers.is_empty() {
        code.push(VerilogStatement::If(VerilogConditional {
            test: reset(),
            then: survey
                .registers
                .iter()
                .map(|dff| assign(format!("{dff}$d"), zero()))
                .collect(),
            otherwise: VerilogBlockOrConditional::None,
        }));
    }
    Some(Verilog::Combinatorial(code))
}

/// Lists a block's own registers, and those of its sub-blocks that have or are a register of any kind.
#[derive(Default)]
struct Survey {
    path: Vec<String>,
    registers: Vec<String>,
    blocks: Vec<String>,
}

impl Probe for Survey {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.path.push(name.into());
        let is_register = node.timing().iter().any(|timing| timing.name == "dff");
        if !is_register && ram::read_clock(node).is_none() {
            return;
        }
        match &self.path[..] {
            [_, register] if is_register => self.registers.push(register.clone()),
            [_, block, ..] if self.blocks.last() != Some(block) => self.blocks.push(block.clone()),
            _ => {}
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
    }
}

/// A block that is only ever looked at, never simulated.
pub(super) enum View<'a> {
    Rewritten(Verilog),
    WithReset(&'a dyn Block),
}

/// `core` as a [`Resettable`] would be, for generating its Verilog.
pub fn with_reset(core: &dyn Block) -> impl Block {
    View::WithReset(core)
}

impl Logic for View<'_> {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        match self {
            Self::Rewritten(code) => code.clone(),
            Self::WithReset(_) => Verilog::Empty,
        }
    }
}

impl Block for View<'_> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        if let Self::WithReset(core) = self {
            core.accept(
                name,
                &mut Inserter {
                    probe,
                    reset: &Signal::default(),
                },
            );
        }
    }
}
