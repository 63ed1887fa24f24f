use crate::common::prelude::*;

/// An alarm that follows `condition` once it has held for `COUNT` samples in a row.
///
/// Latency: `active` changes one clock after the last of those samples.
#[derive(LogicBlock, Default)]
pub struct Persistence<const WIDTH: usize, const COUNT: u64> {
    pub clock: Signal<In, Clock>,
    pub sample: Signal<In, Bit>,
    pub condition: Signal<In, Bit>,
    pub active: Signal<Out, Bit>,
    needed: Const<WIDTH, COUNT>,
    run: DFF<Bits<WIDTH>>,
    state: DFF<Bit>,
}

impl<const WIDTH: usize, const COUNT: u64> Logic for Persistence<WIDTH, COUNT> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, run, state);
        self.active.next = self.state.q.val();
        if self.sample.val() {
            self.run.d.next = 0.into();
            if self.condition.val() != self.state.q.val() {
                if self.run.q.val() == self.needed.val() - 1 {
                    self.state.d.next = self.condition.val();
                } else {
                    self.run.d.next = self.run.q.val() + 1;
                }
            }
        }
    }
}
