//! A design's ports, without the work of flattening it.

use crate::Faults;
use crate::hierarchy::Hierarchy;
use rust_hdl::prelude::{AtomKind, Block};

/// Each port's Verilog name and width, in the order of a [`crate::Design`]'s.
#[derive(Default)]
#[non_exhaustive]
pub struct Ports {
    pub clocks: Vec<(String, u32)>,
    pub inputs: Vec<(String, u32)>,
    pub outputs: Vec<(String, u32)>,
}

impl Ports {
    pub fn of(top: &dyn Block) -> Self {
        let mut ports = Self::default();
        let signals = Hierarchy::of(top, &mut Faults::default()).signals;
        for signal in signals.into_iter().filter(|signal| signal.scope == 0) {
            let list = match (signal.kind, signal.is_clock) {
                (AtomKind::InputParameter, true) => &mut ports.clocks,
                (AtomKind::InputParameter, false) => &mut ports.inputs,
                (AtomKind::OutputParameter, false) => &mut ports.outputs,
                _ => continue,
            };
            list.push((signal.name, signal.width));
        }
        ports
    }
}
