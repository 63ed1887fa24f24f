//! What a file that describes a core needs.

pub use super::{Const, Ram, Rom};
pub use rust_hdl::prelude::*;
pub use smart_default::SmartDefault;
