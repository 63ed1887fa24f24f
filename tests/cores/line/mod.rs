//! The tests of `hdl/src/line`.

mod alarms;
mod c_bit;
mod code;
mod code_word;
mod ds1;
mod ds3;
mod jitter;
mod loop_code;
mod multiplex;
mod netlist;
mod prbs;
mod proofs;
