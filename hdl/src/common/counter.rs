use crate::common::prelude::*;

/// Counts one-clock pulses, and stops at its largest value. Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct EventCounter<const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    pub pulse: Signal<In, Bit>,
    /// Starts again. A pulse in the same clock goes into the new count, so none is lost.
    pub clear: Signal<In, Bit>,
    pub count: Signal<Out, Bits<WIDTH>>,
    total: DFF<Bits<WIDTH>>,
}

impl<const WIDTH: usize> Logic for EventCounter<WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.count.next = self.total.q.val();
        if self.clear.val() {
            self.total.d.next = bit_cast::<WIDTH, 1>(self.pulse.val().into());
        } else if self.pulse.val() && !self.total.q.val().all() {
            self.total.d.next = self.total.q.val() + 1;
        }
    }
}
