//! Designs that exist only to test the compiler. The build script and the tests both include them.

#![allow(clippy::assign_op_pattern, clippy::vec_init_then_push)]

mod features;
mod tangle;

pub use features::Features;
pub use tangle::Tangle;
