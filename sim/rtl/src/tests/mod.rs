//! Tests of the line cores and of the simulator itself.

mod codec;
mod ds1;
mod ds3;
mod line;
mod primitives;
mod sound;
mod video;
