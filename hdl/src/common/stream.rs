//! How data moves between blocks: `data` counts in a clock in which `valid` is high, and `ready`
//! too if there is one. A stream with more to say, such as a sample's line, adds ports beside them.

use super::interface::interface;
use rust_hdl::prelude::*;

interface! {
    /// A stream that cannot stall.
    pub struct FlowOut<T> joins FlowIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, T>,
    }

    /// A stream that can.
    pub struct StreamOut<T> joins StreamIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, T>,
        ready: Signal<In, Bit>,
    }
}
