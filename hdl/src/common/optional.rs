use super::resettable::View;
use rust_hdl::prelude::ast::{VerilogExpression, VerilogOp, VerilogStatement};
use rust_hdl::prelude::*;
use std::ops::{Deref, DerefMut};

/// A block that a build may leave out. If `COUNT` is 0, only its ports are left, and its outputs
/// are zero. So the block around it is wired in one way for every build.
#[derive(Default)]
pub(crate) struct Optional<B, const COUNT: usize>(
    /// On the heap, as a whole gateware would not fit on a thread's stack.
    Box<B>,
);

impl<B, const COUNT: usize> Deref for Optional<B, COUNT> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.0
    }
}

impl<B, const COUNT: usize> DerefMut for Optional<B, COUNT> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.0
    }
}

impl<B: Block, const COUNT: usize> Logic for Optional<B, COUNT> {
    fn update(&mut self) {}
}

impl<B: Block, const COUNT: usize> Block for Optional<B, COUNT> {
    fn connect_all(&mut self) {
        self.0.connect_all();
    }

    fn update_all(&mut self) {
        if COUNT > 0 {
            self.0.update_all();
        }
    }

    fn has_changed(&self) -> bool {
        COUNT > 0 && self.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        if COUNT > 0 {
            return self.0.accept(name, probe);
        }
        let mut zeros = vec![];
        each_port(&*self.0, |port, signal| {
            if signal.kind() == AtomKind::OutputParameter {
                // A Verilog process that reads nothing never runs.
                let clock = Box::new(VerilogExpression::Signal("clock".into()));
                let mask = Box::new(VerilogExpression::Literal(false.into()));
                let zero = VerilogExpression::Binary(clock, VerilogOp::BitAnd, mask);
                zeros.push(VerilogStatement::Assignment(
                    VerilogExpression::Signal(port.into()),
                    zero,
                ));
            }
        });
        let view = View::Rewritten(Verilog::Combinatorial(zeros));
        probe.visit_start_scope(name, &view);
        each_port(&*self.0, |port, signal| probe.visit_atom(port, signal));
        probe.visit_end_scope(name, &view);
    }
}

/// Visits a block's own ports, by their Verilog names.
fn each_port(block: &dyn Block, visit: impl FnMut(&str, &dyn Atom)) {
    struct Ports<F> {
        depth: usize,
        interfaces: Vec<String>,
        visit: F,
    }

    impl<F: FnMut(&str, &dyn Atom)> Probe for Ports<F> {
        fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
            self.depth += 1;
        }

        fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
            self.interfaces.push(format!("{name}$"));
        }

        fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
            if self.depth == 1 && signal.kind().is_parameter() {
                (self.visit)(&(self.interfaces.concat() + name), signal);
            }
        }

        fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
            self.interfaces.pop();
        }

        fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
            self.depth -= 1;
        }
    }

    block.accept(
        "",
        &mut Ports {
            depth: 0,
            interfaces: vec![],
            visit,
        },
    );
}
