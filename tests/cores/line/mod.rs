//! The tests of `hdl/src/line`.

mod code;
mod ds1;
mod ds3;
mod multiplex;
mod netlist;
mod prbs;
mod proofs;
