//! A design in rust-hdl's own simulator.

use rust_hdl::prelude::{Block, Synth, VCDValue};
use videotrunk_sim::Core;

/// Enough for any design that settles at all: a change crosses one level of blocks in each pass.
const MOST_PASSES: usize = 200;

/// A compiled core that can make the design that it came from.
pub trait Described: Core + Default {
    /// Whether users are offered its Verilog, which then has a reset.
    const EXPORTED: bool;

    fn reference() -> Box<dyn Original>;
}

/// A design in rust-hdl's simulator.
pub trait Original {
    fn block(&self) -> &dyn Block;
    /// Runs one cycle, and returns the outputs from before its edge.
    fn cycle(&mut self, inputs: &[u64], clock: usize) -> Vec<u64>;
}

pub struct Reference<B> {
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

pub fn word(value: impl Synth) -> u64 {
    let shift_in = |word, bit| word << 1 | u64::from(bit == vcd::Value::V1);
    match value.vcd() {
        VCDValue::Single(bit) => shift_in(0, bit),
        VCDValue::Vector(bits) => bits.into_iter().fold(0, shift_in),
        // An enum's number shows only in its Verilog, which is far slower to make.
        _ => {
            let text = format!("{:x}", value.verilog());
            u64::from_str_radix(text.split_once("'h").unwrap().1, 16).unwrap()
        }
    }
}

/// Runs `work` on a large stack. A whole gateware is made there before it is boxed.
pub fn with_room<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        let result = thread.spawn_scoped(scope, work).unwrap().join();
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
