use crate::prelude::*;

/// Limits a two's complement number to `-MOST - 1..=MOST`. `MOST` is a row of ones. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Limiter<const MOST: u64> {
    pub value: Signal<In, Bits<14>>,
    pub limited: Signal<Out, Bits<14>>,
    most: Const<14, MOST>,
}

impl<const MOST: u64> Logic for Limiter<MOST> {
    #[hdl_gen]
    fn update(&mut self) {
        self.limited.next = self.value.val();
        if self.value.val().get_bit(13) {
            if !(self.value.val() | self.most.val()).all() {
                self.limited.next = !self.most.val();
            }
        } else if (self.value.val() | self.most.val()) != self.most.val() {
            self.limited.next = self.most.val();
        }
    }
}
