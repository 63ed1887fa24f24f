//! What a file that describes a core needs.

pub use super::{Const, FlowIn, FlowOut, Ram, Rom, StreamIn, StreamOut};
pub(crate) use super::{constant::constants, interface::interface};
pub use rust_hdl::prelude::*;
pub use smart_default::SmartDefault;
#[cfg(not(feature = "simulation"))]
pub use videotrunk_hdl_macros::hdl_gen;
