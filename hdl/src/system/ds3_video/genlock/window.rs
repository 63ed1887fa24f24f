use crate::prelude::*;

/// Sums pels `FIRST` to `LAST` of each line. Latency: one step.
#[derive(LogicBlock, Default)]
pub struct Window<const FIRST: u64, const LAST: u64> {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    pub pel: Signal<In, Bits<10>>,
    pub data: Signal<In, Bits<24>>,
    pub sum: Signal<Out, Bits<24>>,
    total: DFF<Bits<24>>,
    first: Const<10, FIRST>,
    last: Const<10, LAST>,
}

impl<const FIRST: u64, const LAST: u64> Logic for Window<FIRST, LAST> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.sum.next = self.total.q.val();
        if self.step.val() && self.pel.val() <= self.last.val() {
            if self.pel.val() < self.first.val() {
                self.total.d.next = 0.into();
            } else {
                self.total.d.next = self.total.q.val() + self.data.val();
            }
        }
    }
}
