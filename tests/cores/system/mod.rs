//! The tests of `hdl/src/system`.

mod bch;
pub mod ds3_video;
mod h130;
mod h221;
mod h222;
