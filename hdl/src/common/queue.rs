use super::Fifo;
use crate::common::prelude::*;

/// A [`Fifo`] whose output is a stream: a word is taken when `valid` and `ready`
/// are both high, and one can be taken every clock. Latency: two clocks.
#[derive(LogicBlock, Default)]
pub struct Queue<const ADDRESS: usize, const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<WIDTH>>,
    /// The words held, apart from the one on `data`.
    pub level: Signal<Out, Bits<ADDRESS>>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<WIDTH>>,
    pub ready: Signal<In, Bit>,
    fifo: Fifo<ADDRESS, WIDTH>,
    offering: DFF<Bit>,
}

impl<const ADDRESS: usize, const WIDTH: usize> Logic for Queue<ADDRESS, WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offering);
        clock!(self, clock, fifo);
        self.fifo.write.next = self.write.val();
        self.fifo.write_data.next = self.write_data.val();
        self.level.next = self.fifo.level.val();
        self.valid.next = self.offering.q.val();
        self.data.next = self.fifo.read_data.val();
        self.fifo.read.next = self.ready.val() || !self.offering.q.val();
        if self.ready.val() || !self.offering.q.val() {
            self.offering.d.next = !self.fifo.empty.val();
        }
    }
}
