use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use videotrunk_registers::analog::register;

/// Undoes a module's wiring, or makes it: the polarity, and the order of the top 8, 10 or 12 bits.
///
/// The settings may come from any clock. Latency: one enable.
#[derive(LogicBlock, Default)]
pub(super) struct Wiring {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub polarity: Signal<In, Bits<1>>,
    pub order: Signal<In, Bits<2>>,
    pub straight: Signal<In, Bits<12>>,
    pub crossed: Signal<Out, Bits<12>>,
    inverts: Synchroniser<Bit>,
    reversal: Synchroniser<Bits<2>>,
    word: DFF<Bits<12>>,
    level: Signal<Local, Bits<12>>,
    reversed: Signal<Local, Bits<12>>,
    normal: Const<2, { register::adc_order.code("normal") }>,
    top_eight: Const<2, { register::adc_order.code("reversed-8") }>,
    top_ten: Const<2, { register::adc_order.code("reversed-10") }>,
}

impl Logic for Wiring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word);
        clock!(self, clock, inverts, reversal);
        self.inverts.level.next = self.polarity.val().any();
        self.reversal.level.next = self.order.val();
        self.crossed.next = self.word.q.val();
        self.level.next = self.straight.val();
        if self.inverts.synced.val() {
            self.level.next = !self.straight.val();
        }
        self.reversed.next = 0.into();
        for i in 0..12 {
            self.reversed.next = self
                .reversed
                .val()
                .replace_bit(i, self.level.val().get_bit(11 - i));
        }
        if self.enable.val() {
            if self.reversal.synced.val() == self.normal.val() {
                self.word.d.next = self.level.val();
            } else if self.reversal.synced.val() == self.top_eight.val() {
                self.word.d.next = self.reversed.val() << 4;
            } else if self.reversal.synced.val() == self.top_ten.val() {
                self.word.d.next = self.reversed.val() << 2;
            } else {
                self.word.d.next = self.reversed.val();
            }
        }
    }
}
