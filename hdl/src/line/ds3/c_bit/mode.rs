use crate::prelude::*;

/// Tells C-bit parity from M23 by C11: 31 ones in a row mean the first, and 4 zeros in 31 the second.
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct ModeWatch {
    pub clock: Signal<In, Clock>,
    /// Takes `c11`.
    pub sample: Signal<In, Bit>,
    pub c11: Signal<In, Bit>,
    pub c_bit: Signal<Out, Bit>,
    /// The same, but until the first four zeros three ones are enough. An M23 line near its nominal
    /// rates never has those, and the DS2s of the other kind need not wait.
    pub presumed: Signal<Out, Bit>,
    history: DFF<Bits<31>>,
    ones: DFF<Bits<5>>,
    first_zeros: DFF<Bits<3>>,
    early: DFF<Bit>,
    known: DFF<Bit>,
    total: Signal<Local, Bits<5>>,
}

impl Logic for ModeWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, history, ones, first_zeros, early, known);
        self.c_bit.next = self.known.q.val();
        self.presumed.next =
            self.known.q.val() || (self.early.q.val() && self.first_zeros.q.val() != 4);
        self.total.next = self.ones.q.val() + self.c11.val()
            - bit_cast::<5, 1>(self.history.q.val().get_bits::<1>(30));
        if self.sample.val() {
            self.history.d.next = (self.history.q.val() << 1).replace_bit(0, self.c11.val());
            self.ones.d.next = self.total.val();
            if self.total.val() == 31 {
                self.known.d.next = true;
                self.first_zeros.d.next = 4.into();
            } else if self.total.val() <= 27 {
                self.known.d.next = false;
            }
            if !self.c11.val() {
                if self.first_zeros.q.val() != 4 {
                    self.first_zeros.d.next = self.first_zeros.q.val() + 1;
                }
            } else if self.history.q.val().get_bits::<2>(0).all() {
                self.early.d.next = true;
            }
        }
    }
}
