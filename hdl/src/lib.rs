//! Synthesisable rust-hdl cores for video on telephone trunks.
//!
//! Every core has one clock and needs no reset: its registers start at zero, and it
//! finds its own way back from any input. [`common::Resettable`] adds one to any
//! core. Slower rates are one-clock strobes.
//!
//! Each of [`board`], [`axis`], [`system`], [`line`](mod@line) and [`common`] uses only those after it.

// `#[hdl_gen]` accepts a narrow subset of Rust, without the forms that these lints ask for.
#![allow(
    clippy::assign_op_pattern,
    clippy::manual_range_contains,
    clippy::needless_range_loop,
    clippy::vec_init_then_push
)]
// Much is named only in the bodies of `update`.
#![cfg_attr(not(feature = "simulation"), allow(dead_code, unused_imports))]

pub mod axis;
/// The gateware of each board, and its links to a host and to converters.
pub mod board {
    pub mod converters;
    pub mod datagram;
    pub mod ds3_video;
    pub mod ethernet;
    pub mod h130;
    pub mod link;
    pub mod memory;

    #[doc(hidden)]
    pub use crate::compat::board::*;
}
pub mod common;
mod compat;
pub mod line;
pub mod system;

pub use common::prelude;
#[doc(hidden)]
pub use compat::*;

/// For the build that copies the cores' comments into their Verilog.
#[doc(hidden)]
pub const SOURCE_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
