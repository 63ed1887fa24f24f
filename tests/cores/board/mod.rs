//! The tests of `hdl/src/board`.

mod converters;
mod datagram;
pub mod ds3_video;
mod ethernet;
mod h130;
pub mod lab;
mod link;
mod memory;
