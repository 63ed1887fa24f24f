//! The tests of every core, in the tree of `hdl/src`: what it does, that other simulators agree with
//! ours about it, and its proofs.

mod axis;
mod board;
mod common;
mod compiler;
mod harness;
mod line;
mod release1;
mod system;

use videotrunk_sim::runtime;

/// The cores of the product, and the blocks that only these tests run.
mod cores {
    pub use videotrunk_sim::cores::*;
    include!(concat!(env!("OUT_DIR"), "/cores.rs"));

    #[allow(warnings, clippy::all)]
    mod references {
        use super::*;
        use crate::compiler::specimens;
        use crate::harness::{Described, Original, Reference, word};
        use videotrunk_hdl::{axis, board, common, line, system};
        include!(concat!(env!("OUT_DIR"), "/references.rs"));
    }
}
