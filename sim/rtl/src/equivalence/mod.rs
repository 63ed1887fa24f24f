//! Holds a compiled core to account: the same stimulus must give the same outputs, in
//! every cycle, in rust-hdl's simulator and in outside simulators on the emitted Verilog.
//!
//! In each cycle the inputs are set, the outputs are compared, and then a clock rises.

mod outside;
mod stimulus;

pub(crate) use outside::run;
pub(crate) use stimulus::{Drive, Random};

use crate::{Core, Description};
use rust_hdl::prelude::{Block, Synth};

/// Enough for any design that settles at all: a change crosses one level of blocks in each pass.
const MOST_PASSES: usize = 200;

/// Two tests of a core, in a module called `$name`: one against rust-hdl's simulator, and one
/// against Icarus. `$stimulus` is an `FnMut(&mut Core, &mut Drive)` that sets the inputs for a cycle.
macro_rules! equivalent {
    ($name:ident, $core:ty, $cycles:expr, $stimulus:expr) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;

            #[test]
            fn in_rust_hdl() {
                $crate::equivalence::Run::record::<$core>($cycles, $stimulus).check_rust_hdl();
            }

            #[test]
            #[ignore = "needs Icarus Verilog"]
            fn in_icarus() {
                $crate::equivalence::Run::record::<$core>($cycles, $stimulus).check_icarus();
            }
        }
    };
}
pub(crate) use equivalent;

/// Three tests of a [`Run`] that is too long for the slow simulators: its first `$cycles`
/// in rust-hdl's simulator and in Icarus, and all of it in CXXRTL.
macro_rules! equivalent_run {
    ($name:ident, $run:expr, $cycles:expr) => {
        mod $name {
            use super::*;

            #[test]
            fn in_rust_hdl() {
                $run.first($cycles).check_rust_hdl();
            }

            #[test]
            #[ignore = "needs Icarus Verilog"]
            fn in_icarus() {
                $run.first($cycles).check_icarus();
            }

            #[test]
            #[ignore = "needs Yosys and g++"]
            fn in_cxxrtl() {
                $run.check_cxxrtl();
            }
        }
    };
}
pub(crate) use equivalent_run;

/// A compiled core that can make the design that it came from.
pub(crate) trait Described: Core + Default {
    fn reference() -> Box<dyn Original>;
}

/// A design in rust-hdl's simulator.
pub(crate) trait Original {
    fn block(&self) -> &dyn Block;
    /// Runs one cycle, and returns the outputs from before its edge.
    fn cycle(&mut self, inputs: &[u64], clock: usize) -> Vec<u64>;
}

pub(crate) struct Reference<B> {
    pub block: B,
    pub set_clock: fn(&mut B, usize, bool),
    pub set_input: fn(&mut B, usize, u64),
    pub outputs: fn(&B) -> Vec<u64>,
}

impl<B: Block> Reference<B> {
    fn settle(&mut self) {
        let settled = (0..MOST_PASSES).any(|_| {
            self.block.update_all();
            !self.block.has_changed()
        });
        assert!(settled, "rust-hdl's simulator does not settle");
    }
}

impl<B: Block> Original for Reference<B> {
    fn block(&self) -> &dyn Block {
        &self.block
    }

    fn cycle(&mut self, inputs: &[u64], clock: usize) -> Vec<u64> {
        for (index, &value) in inputs.iter().enumerate() {
            (self.set_input)(&mut self.block, index, value);
        }
        self.settle();
        let outputs = (self.outputs)(&self.block);
        (self.set_clock)(&mut self.block, clock, true);
        self.settle();
        (self.set_clock)(&mut self.block, clock, false);
        outputs
    }
}

pub(crate) fn word(value: impl Synth) -> u64 {
    let text = format!("{:x}", value.verilog());
    u64::from_str_radix(text.split_once("'h").unwrap().1, 16).unwrap()
}

/// What a compiled core was given and what it gave, cycle by cycle.
pub(crate) struct Run {
    description: &'static Description,
    original: fn() -> Box<dyn Original>,
    /// For each cycle: the clock that rises, the inputs and the outputs, each in whole bytes, low byte first.
    rows: Vec<u8>,
    /// The bytes of each column.
    columns: Vec<usize>,
}

impl Run {
    /// Runs the compiled core. Fails if some output never moves, as nothing would then test it.
    pub fn record<C: Described>(cycles: u64, stimulus: impl FnMut(&mut C, &mut Drive)) -> Self {
        Self::record_except(cycles, &[], stimulus)
    }

    /// The same, with the names of outputs that need not move.
    pub fn record_except<C: Described>(
        cycles: u64,
        still: &[&str],
        mut stimulus: impl FnMut(&mut C, &mut Drive),
    ) -> Self {
        let mut core = C::default();
        let description = core.description();
        let ports = description.inputs.iter().chain(description.outputs);
        let columns: Vec<_> = [1]
            .into_iter()
            .chain(ports.map(|port| port.width.div_ceil(8) as usize))
            .collect();
        let mut drive = Drive::new();
        let (mut rows, mut first) = (vec![], vec![]);
        let mut moved = vec![false; description.outputs.len()];
        for cycle in 0..cycles {
            drive.cycle = cycle;
            stimulus(&mut core, &mut drive);
            let inputs = description.inputs.iter().enumerate();
            let inputs =
                inputs.map(|(index, port)| core.input(index) & u64::MAX >> (64 - port.width));
            let outputs: Vec<_> = (0..moved.len()).map(|index| core.output(index)).collect();
            for (value, &bytes) in [drive.clock as u64]
                .into_iter()
                .chain(inputs)
                .chain(outputs.clone())
                .zip(&columns)
            {
                rows.extend(&value.to_le_bytes()[..bytes]);
            }
            if cycle == 0 {
                first = outputs.clone();
            }
            (0..moved.len()).for_each(|index| moved[index] |= outputs[index] != first[index]);
            core.edge(drive.clock);
        }
        let stuck = description
            .outputs
            .iter()
            .zip(moved)
            .filter(|(port, moved)| !moved && !still.contains(&port.name));
        let stuck: Vec<_> = stuck.map(|(port, _)| port.name).collect();
        assert!(
            stuck.is_empty(),
            "the stimulus never moves {stuck:?} of {}",
            description.name
        );
        Self {
            description,
            original: C::reference,
            rows,
            columns,
        }
    }

    pub fn first(mut self, cycles: usize) -> Self {
        self.rows
            .truncate(cycles * self.columns.iter().sum::<usize>());
        self
    }

    /// Each cycle's clock, inputs and outputs.
    fn cycles(&self) -> impl Iterator<Item = (usize, Vec<u64>, Vec<u64>)> {
        self.rows.chunks(self.columns.iter().sum()).map(|mut row| {
            let mut values = self.columns.iter().map(|&bytes| {
                let field = row.split_off(..bytes).unwrap();
                field
                    .iter()
                    .rev()
                    .fold(0, |value, &byte| value << 8 | u64::from(byte))
            });
            let clock = values.next().unwrap() as usize;
            (
                clock,
                values
                    .by_ref()
                    .take(self.description.inputs.len())
                    .collect(),
                values.collect(),
            )
        })
    }

    fn compare(&self, simulator: &str, cycle: usize, compiled: &[u64], other: &[Option<u64>]) {
        assert_eq!(compiled.len(), other.len());
        for ((port, &compiled), &other) in self.description.outputs.iter().zip(compiled).zip(other)
        {
            assert!(
                other == Some(compiled),
                "cycle {cycle}: {}.{} is {compiled} when compiled, and {} in {simulator}",
                self.description.name,
                port.name,
                other.map_or("X".into(), |value| value.to_string()),
            );
        }
    }

    pub fn check_rust_hdl(&self) {
        let mut original = (self.original)();
        for (cycle, (clock, inputs, outputs)) in self.cycles().enumerate() {
            let theirs: Vec<_> = original
                .cycle(&inputs, clock)
                .into_iter()
                .map(Some)
                .collect();
            self.compare("rust-hdl", cycle, &outputs, &theirs);
        }
    }
}
