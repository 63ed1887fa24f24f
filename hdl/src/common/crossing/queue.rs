use super::AsyncFifo;
use crate::common::prelude::*;

/// An [`AsyncFifo`] whose output is a stream. Latency: six clocks.
#[derive(LogicBlock, Default)]
pub(crate) struct AsyncQueue<const ADDRESS: usize, const WIDTH: usize> {
    pub source_clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<WIDTH>>,
    /// The words held, apart from the one on offer.
    pub source_level: Signal<Out, Bits<ADDRESS>>,
    pub clock: Signal<In, Clock>,
    pub words: StreamOut<Bits<WIDTH>>,
    fifo: AsyncFifo<ADDRESS, WIDTH>,
    offering: DFF<Bit>,
}

impl<const ADDRESS: usize, const WIDTH: usize> Logic for AsyncQueue<ADDRESS, WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offering);
        clock!(self, clock, fifo);
        self.fifo.source_clock.next = self.source_clock.val();
        self.fifo.write.next = self.write.val();
        self.fifo.write_data.next = self.write_data.val();
        self.source_level.next = self.fifo.source_level.val();
        self.words.valid.next = self.offering.q.val();
        self.words.data.next = self.fifo.read_data.val();
        self.fifo.read.next = self.words.ready.val() || !self.offering.q.val();
        if self.words.ready.val() || !self.offering.q.val() {
            self.offering.d.next = self.fifo.level.val().any();
        }
    }
}
