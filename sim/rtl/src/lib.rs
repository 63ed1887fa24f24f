//! The compiled videotrunk cores and their test benches.

pub mod board;
mod compat;
pub mod ds3_video;
mod probe;
#[doc(hidden)]
pub mod runtime;
mod trace;

#[doc(hidden)]
pub use compat::codec;
pub use probe::Probe;
pub use runtime::{Core, Description, Port};
pub use trace::{Trace, TraceError};

/// A struct for each core. Inputs are fields, `tick` is a rising clock edge,
/// and an output is a method that is valid at any time.
pub mod cores {
    include!(concat!(env!("OUT_DIR"), "/cores.rs"));

    #[doc(hidden)]
    pub use crate::compat::cores::*;
}

/// The stand-alone Verilog of a core.
#[non_exhaustive]
pub struct Export {
    /// The top module has this name, with `_` for `-`.
    pub name: &'static str,
    pub summary: &'static str,
    pub verilog: &'static str,
    /// A first bench for it, whose module is that name and `_bench`.
    pub bench: &'static str,
}

/// The words that cannot name a module, with a space between each two.
#[doc(hidden)]
pub const VERILOG_KEYWORDS: &str = include_str!(concat!(env!("OUT_DIR"), "/keywords.txt"));

/// Every core that is offered as Verilog.
pub static EXPORTS: &[Export] = include!(concat!(env!("OUT_DIR"), "/exports.rs"));
