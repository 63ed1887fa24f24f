use crate::prelude::*;

/// The CRC-16 of ISO 3309, a bit at a time. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct Crc16 {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// The check to send, low byte first.
    pub check: Signal<Out, Bits<16>>,
    remainder: DFF<Bits<16>>,
}

impl Logic for Crc16 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder);
        self.check.next = !self.remainder.q.val();
        if self.restart.val() {
            self.remainder.d.next = 0xFFFF.into();
        } else if self.enable.val() {
            self.remainder.d.next = self.remainder.q.val() >> 1;
            if self.remainder.q.val().get_bit(0) ^ self.data.val() {
                self.remainder.d.next = (self.remainder.q.val() >> 1) ^ 0x8408;
            }
        }
    }
}
