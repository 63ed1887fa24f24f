//! Compiles rust-hdl designs to fast, cycle-accurate Rust.
//!
//! [`compile`] flattens a design into one graph of word operations, and refuses
//! it unless its Rust and its Verilog provably mean the same. The [`Design`] then
//! writes the source that `videotrunk-sim` includes. [`print()`] writes a design as Verilog.

mod batch;
mod elaborate;
mod emit;
mod export;
mod fault;
mod graph;
mod hierarchy;
mod keywords;
mod list;
mod meaning;
mod netlist;
mod ports;
mod primitive;
mod print;
mod schedule;
mod sleep;
mod tabulate;

pub use batch::{BatchPlan, StagePlan};
pub use export::verilog;
pub use fault::{Fault, FaultKind, Faults};
pub use keywords::KEYWORDS;
pub use list::{Entry, ListError, compile_all, write_cores};
pub use netlist::{Design, Port};
pub use ports::Ports;
pub use print::{Printed, PrintedPort, Sources, print};

use rust_hdl::prelude::Block;

/// Checks and flattens `top`. The error lists every fault in it.
pub fn compile(top: &dyn Block) -> Result<Design, Faults> {
    let mut faults = Faults::default();
    let hierarchy = hierarchy::Hierarchy::of(top, &mut faults);
    let circuit = elaborate::elaborate(&hierarchy, &mut faults);
    let mut design = netlist::flatten(&hierarchy, circuit, &mut faults);
    if faults.is_empty() {
        design.tabulate();
        Ok(design)
    } else {
        Err(faults)
    }
}
