//! The tests of `hdl/src/common`.

mod crossing;
mod fifo;
mod reset;
