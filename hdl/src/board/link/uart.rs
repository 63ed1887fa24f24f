//! Asynchronous serial: eight data bits, no parity, one stop bit.
//!
//! `step` is the baud rate in units of 2^-16 of the clock, so the clock need not be
//! a multiple of it. It should be at most a quarter.

use crate::common::crossing::Synchroniser;
use crate::prelude::*;

/// The `step` for a baud rate.
pub(crate) fn uart_step(clock_hz: u32, baud: u32) -> Constant<Bits<16>> {
    let (clock, baud) = (u64::from(clock_hz), u64::from(baud));
    assert!(4 * baud <= clock, "the UART needs four clocks for each bit");
    Constant::new(bits(((baud << 16) + clock / 2) / clock))
}

/// Latency: `valid` comes three clocks after the middle of the stop bit. A byte
/// with no stop bit is dropped.
#[derive(LogicBlock, Default)]
pub struct UartReceiver {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bits<16>>,
    pub line: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<8>>,
    synchroniser: Synchroniser<Bit>,
    was_high: DFF<Bit>,
    bits_left: DFF<Bits<4>>,
    phase: DFF<Bits<16>>,
    shifter: DFF<Bits<8>>,
    done: DFF<Bit>,
    advanced: Signal<Local, Bits<17>>,
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_high, bits_left, phase, shifter, done);
        clock!(self, clock, synchroniser);
        self.synchroniser.level.next = self.line.val();
        self.was_high.d.next = self.synchroniser.synced.val();
        self.valid.next = self.done.q.val();
        self.data.next = self.shifter.q.val();
        self.advanced.next =
            bit_cast::<17, 16>(self.phase.q.val()) + bit_cast::<17, 16>(self.step.val());

        self.done.d.next = false;
        if self.bits_left.q.val() == 0 {
            if self.was_high.q.val() && !self.synchroniser.synced.val() {
                self.bits_left.d.next = 10.into();
                // Half a bit, less the half clock by which the edge is seen late.
                self.phase.d.next = (self.step.val() >> 1) | 0x8000;
            }
        } else {
            self.phase.d.next = self.advanced.val().get_bits::<16>(0);
            if self.advanced.val().get_bit(16) {
                self.bits_left.d.next = self.bits_left.q.val() - 1;
                if self.bits_left.q.val() == 1 {
                    self.done.d.next = self.synchroniser.synced.val();
                } else if self.bits_left.q.val() == 10 && self.synchroniser.synced.val() {
                    self.bits_left.d.next = 0.into();
                } else {
                    self.shifter.d.next = (self.shifter.q.val() >> 1)
                        | (bit_cast::<8, 1>(self.synchroniser.synced.val().into()) << 7);
                }
            }
        }
    }
}

/// Latency: the start bit begins a clock after a byte is taken.
#[derive(LogicBlock, Default)]
pub struct UartTransmitter {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bits<16>>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub ready: Signal<Out, Bit>,
    pub line: Signal<Out, Bit>,
    bits_left: DFF<Bits<4>>,
    phase: DFF<Bits<16>>,
    /// Inverted, so that the line rests high from power-up.
    shifter: DFF<Bits<9>>,
    advanced: Signal<Local, Bits<17>>,
}

impl Logic for UartTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bits_left, phase, shifter);
        self.ready.next = self.bits_left.q.val() == 0;
        self.line.next = !self.shifter.q.val().get_bit(0);
        self.advanced.next =
            bit_cast::<17, 16>(self.phase.q.val()) + bit_cast::<17, 16>(self.step.val());
        if self.bits_left.q.val() != 0 {
            self.phase.d.next = self.advanced.val().get_bits::<16>(0);
            if self.advanced.val().get_bit(16) {
                self.bits_left.d.next = self.bits_left.q.val() - 1;
                self.shifter.d.next = self.shifter.q.val() >> 1;
            }
        } else if self.valid.val() {
            self.bits_left.d.next = 10.into();
            self.phase.d.next = self.step.val() >> 1;
            self.shifter.d.next = !(bit_cast::<9, 8>(self.data.val()) << 1);
        }
    }
}
