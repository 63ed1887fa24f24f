//! The pads of a video ADC.

use crate::pads::{DoubleEdgeInput, Family};
use rust_hdl::prelude::*;

/// Samples twelve pins in their own input registers, on either edge of the ADC's clock. The sample
/// comes out on the rising edge.
#[derive(LogicBlock)]
pub struct AdcPads {
    pub clock: Signal<In, Clock>,
    pub pins: Signal<In, Bits<12>>,
    pub on_fall: Signal<In, Bit>,
    pub sample: Signal<Out, Bits<12>>,
    registers: [DoubleEdgeInput; 12],
}

impl AdcPads {
    pub fn new(family: &Family) -> Self {
        Self {
            clock: Signal::default(),
            pins: Signal::default(),
            on_fall: Signal::default(),
            sample: Signal::default(),
            registers: [family.double_edge_input; 12].map(DoubleEdgeInput::new),
        }
    }
}

impl Logic for AdcPads {
    #[hdl_gen]
    fn update(&mut self) {
        self.sample.next = 0.into();
        for i in 0..12 {
            self.registers[i].clock.next = self.clock.val();
            self.registers[i].pin.next = self.pins.val().get_bit(i);
            if self.on_fall.val() {
                self.sample.next = self
                    .sample
                    .val()
                    .replace_bit(i, self.registers[i].at_fall.val());
            } else {
                self.sample.next = self
                    .sample
                    .val()
                    .replace_bit(i, self.registers[i].at_rise.val());
            }
        }
    }
}
