//! The vendor's clock and I/O primitives. Each block is one instance, as text.

use rust_hdl::prelude::*;

/// The Verilog of a family's primitives, in terms of the ports of the blocks here.
pub struct Family {
    pub pll: &'static str,
    pub clock_buffer: &'static str,
    pub clock_output: &'static str,
    pub double_edge_input: &'static str,
}

/// Makes a block of these ports, whose `new` takes its Verilog. It needs rust-hdl's prelude.
#[macro_export]
macro_rules! pad {
    ($(#[$doc:meta])* $name:ident { $($port:ident: $direction:ty, $kind:ty;)* }) => {
        $(#[$doc])*
        #[derive(LogicBlock)]
        pub(crate) struct $name {
            $(pub $port: Signal<$direction, $kind>,)*
            _verilog: &'static str,
        }

        impl $name {
            pub fn new(verilog: &'static str) -> Self {
                Self { $($port: Signal::default(),)* _verilog: verilog }
            }
        }

        impl Logic for $name {
            fn update(&mut self) {}

            fn hdl(&self) -> Verilog {
                Verilog::Wrapper(Wrapper { code: self._verilog.into(), cores: String::new() })
            }
        }
    };
}

pad! {
    /// Makes about 44.736 MHz from the board's own oscillator.
    Pll { reference: In, Clock; line_rate: Out, Clock; }
}

pad! {
    /// A global clock buffer that stops and starts without a runt pulse.
    ClockBuffer { source: In, Clock; enable: In, Bit; buffered: Out, Clock; }
}

pad! {
    /// Sends a clock to a pin through an output register, so that it keeps step with its data.
    ClockOutput { clock: In, Clock; while_high: In, Bit; while_low: In, Bit; pin: Out, Bit; }
}

pad! {
    /// Samples a pin on both edges, and gives both samples on the rising one.
    DoubleEdgeInput { clock: In, Clock; pin: In, Bit; at_rise: Out, Bit; at_fall: Out, Bit; }
}
