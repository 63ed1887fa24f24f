//! Tests of the line cores and of the simulator itself.

mod ds1;
mod ds3;
mod line;
mod primitives;
