//! What the tests of the cores and of the host share. It does not need the host.

pub mod analog;
pub mod bits;
pub mod lines;
pub mod manual;
pub mod source;
pub mod tape;
pub mod timing;
pub mod trunk;
pub mod verilog;
pub mod wire;
