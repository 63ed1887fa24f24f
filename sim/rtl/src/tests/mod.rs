//! Tests of the line cores and of the simulator itself.

mod primitives;
