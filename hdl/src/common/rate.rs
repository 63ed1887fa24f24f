use crate::common::prelude::*;

/// Exactly `TICKS` strobes in every `CLOCKS` enabled clocks, as evenly as they fit.
///
/// Latency: one clock. `WIDTH` must hold twice `CLOCKS`.
#[derive(LogicBlock, SmartDefault)]
pub struct RateDivider<const WIDTH: usize, const TICKS: u64, const CLOCKS: u64> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub tick: Signal<Out, Bit>,
    /// Below zero until the next tick is due.
    credit: DFF<Bits<WIDTH>>,
    due: DFF<Bit>,
    ticks: Const<WIDTH, TICKS>,
    #[default(Constant::new((CLOCKS - TICKS).into()))]
    debit: Constant<Bits<WIDTH>>,
    #[default(Constant::new((1 << (WIDTH - 1)).into()))]
    sign: Constant<Bits<WIDTH>>,
}

impl<const WIDTH: usize, const TICKS: u64, const CLOCKS: u64> Logic
    for RateDivider<WIDTH, TICKS, CLOCKS>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, credit, due);
        self.tick.next = self.due.q.val();
        self.due.d.next = false;
        if self.enable.val() {
            if (self.credit.q.val() & self.sign.val()).any() {
                self.credit.d.next = self.credit.q.val() + self.ticks.val();
            } else {
                self.credit.d.next = self.credit.q.val() - self.debit.val();
                self.due.d.next = true;
            }
        }
    }
}
