//! The pins of the PHY, and of the delay in their pads.

use crate::prelude::*;

/// RGMII, behind its pads' double-edge registers. Bit 4 is the control line.
#[derive(LogicInterface, Default)]
pub struct RgmiiPins {
    pub rx_clock: Signal<In, Clock>,
    pub rx_at_rise: Signal<In, Bits<5>>,
    pub rx_at_fall: Signal<In, Bits<5>>,
    pub tx_clock: Signal<In, Clock>,
    pub tx_at_rise: Signal<Out, Bits<5>>,
    pub tx_at_fall: Signal<Out, Bits<5>>,
}

/// What sets the PHY and its pads up.
#[derive(LogicInterface, Default)]
pub struct PhyPins {
    pub reset_n: Signal<Out, Bit>,
    /// A pulse of the first sets the receive delay to nothing, and one of the second adds a step.
    pub clear_delay: Signal<Out, Bit>,
    pub step_delay: Signal<Out, Bit>,
}

/// Resets the PHY for 2^20 clocks from power-up, and keeps the receive delay at its setting.
/// Latency: 16 clocks for each step of delay.
#[derive(LogicBlock, Default)]
pub(crate) struct PhyControl {
    pub clock: Signal<In, Clock>,
    pub delay: Signal<In, Bits<7>>,
    pub pins: PhyPins,
    age: DFF<Bits<20>>,
    is_awake: DFF<Bit>,
    steps: DFF<Bits<7>>,
    is_known: DFF<Bit>,
    clearing: DFF<Bit>,
    stepping: DFF<Bit>,
}

impl Logic for PhyControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, age, is_awake, steps, is_known, clearing);
        dff_setup!(self, clock, stepping);
        self.pins.reset_n.next = self.is_awake.q.val();
        self.pins.clear_delay.next = self.clearing.q.val();
        self.pins.step_delay.next = self.stepping.q.val();
        self.age.d.next = self.age.q.val() + 1;
        if self.age.q.val().all() {
            self.is_awake.d.next = true;
        }

        if self.age.q.val().get_bits::<4>(0) == 8 {
            self.clearing.d.next = false;
            self.stepping.d.next = false;
        } else if self.age.q.val().get_bits::<4>(0) == 0 {
            if !self.is_known.q.val() || self.steps.q.val() > self.delay.val() {
                self.is_known.d.next = true;
                self.clearing.d.next = true;
                self.steps.d.next = 0.into();
            } else if self.steps.q.val() != self.delay.val() {
                self.stepping.d.next = true;
                self.steps.d.next = self.steps.q.val() + 1;
            }
        }
    }
}
