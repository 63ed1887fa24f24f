//! The tests of `hdl/src/board`.

mod converters;
mod ds3_video;
mod h130;
mod link;
