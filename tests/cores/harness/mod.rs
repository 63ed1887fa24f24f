//! Holds a compiled core to account: the same stimulus must give the same outputs, in
//! every cycle, in rust-hdl's simulator and in outside simulators on the emitted Verilog.
//!
//! In each cycle the inputs are set, the outputs are compared, and then a clock rises.

mod outside;
mod proof;
mod reference;
mod run;
mod stimulus;

pub use outside::{printed, tool};
pub use proof::{Engine, Proof};
pub use reference::{Described, Original, Reference, with_room, word};
pub use run::Run;
pub use stimulus::{Drive, Random, two_clocks};

/// Two tests of a core, in a module called `$name`: one against rust-hdl's simulator, and one
/// against Icarus. `$stimulus` is an `FnMut(&mut Core, &mut Drive)` that sets the inputs for a cycle.
macro_rules! equivalent {
    ($name:ident, $core:ty, $cycles:expr, $stimulus:expr) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;

            #[test]
            fn in_rust_hdl() {
                $crate::harness::Run::record::<$core>($cycles, $stimulus).check_rust_hdl();
            }

            #[test]
            #[ignore = "needs Icarus Verilog"]
            fn in_icarus() {
                $crate::harness::Run::record::<$core>($cycles, $stimulus).check_icarus();
            }
        }
    };
}
pub(crate) use equivalent;

/// Three tests of a [`Run`] that is too long for the slow simulators: its first `$cycles`
/// in rust-hdl's simulator and in Icarus, and all of it in CXXRTL. `$late` names the outputs that
/// only CXXRTL sees move.
macro_rules! equivalent_run {
    ($name:ident, $run:expr, $cycles:expr, $late:expr) => {
        mod $name {
            use super::*;

            #[test]
            #[ignore = "slow"]
            fn in_rust_hdl() {
                $run.first($cycles, $late).check_rust_hdl();
            }

            #[test]
            #[ignore = "needs Icarus Verilog"]
            fn in_icarus() {
                $run.first($cycles, $late).check_icarus();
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
