//! The care that is taken of inputs and outputs.

mod damaged_inputs;
mod outputs;
