//! The pins and timing of each board, as text for its tools.

pub const COLORLIGHT_I9: &str = include_str!("colorlight_i9.lpf");
pub const ULX3S: &str = include_str!("ulx3s.lpf");
pub const ULX3S_T1: &str = include_str!("ulx3s_t1.lpf");
/// The expansion connectors. The rest comes from `rust-hdl-bsp-ok-xem6010`.
pub const XEM6010: &str = include_str!("xem6010.ucf");
