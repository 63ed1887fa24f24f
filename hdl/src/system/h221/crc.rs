use super::Frame;
use crate::prelude::*;

/// The CRC-4 of each sub-multiframe, by x^4 + x + 1. Latency: a clock after its last bit.
#[derive(LogicBlock, Default)]
pub(super) struct Crc4 {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// Where that bit is.
    pub column: Signal<In, Bits<3>>,
    pub row: Signal<In, Bits<7>>,
    pub odd: Signal<In, Bit>,
    /// Of the sub-multiframe before.
    pub remainder: Signal<Out, Bits<4>>,
    at: Frame,
    running: DFF<Bits<4>>,
    finished: DFF<Bits<4>>,
    is_service: Signal<Local, Bit>,
    is_c_bit: Signal<Local, Bit>,
    advanced: Signal<Local, Bits<4>>,
}

impl Logic for Crc4 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, finished);
        self.remainder.next = self.finished.q.val();
        self.is_service.next = self.odd.val() && self.column.val() == self.at.bit_8;
        self.is_c_bit.next = self.is_service.val() && self.row.val().get_bits::<5>(2) == 1;
        self.advanced.next = self.running.q.val() << 1;
        if self.running.q.val().get_bit(3) ^ (self.data.val() & !self.is_c_bit.val()) {
            self.advanced.next = self.advanced.val() ^ 3;
        }
        if self.enable.val() {
            self.running.d.next = self.advanced.val();
            if self.is_service.val() && self.row.val() == self.at.last_row {
                self.running.d.next = 0.into();
                self.finished.d.next = self.advanced.val();
            }
        }
    }
}
