//! The list of cores. Each becomes a struct in `videotrunk_sim::cores`.
//!
//! `core!(Name: Type)` compiles the type's default, and `core!(Name = expression)` any value.
//! `.export()` also offers its Verilog to users. `.for_tests()` keeps it out of all but this
//! crate's unit tests.

use crate::{Entry, core};
use videotrunk_hdl::*;

#[rustfmt::skip]
pub fn list() -> Vec<Entry> {
    vec![
        core!(SmallFifo: primitives::Fifo<3, 8>).for_tests(),
    ]
}
