//! FIFOs of 511 words between the memory and a core on another clock. Their owner keeps the address.

use super::{MemoryOut, Requester};
use crate::common::crossing::{AsyncFifo, AsyncQueue};
use crate::prelude::*;

/// Keeps a core's FIFO half full from the memory. Latency: about 25 clocks when that is free.
#[derive(LogicBlock, Default)]
pub(crate) struct Prefetcher {
    pub clock: Signal<In, Clock>,
    /// The words that may be read, from `address` on.
    pub available: Signal<In, Bits<20>>,
    pub address: Signal<In, Bits<21>>,
    pub step: Signal<Out, Bit>,
    pub level: Signal<Out, Bits<9>>,
    pub memory: MemoryOut,
    pub core_clock: Signal<In, Clock>,
    pub words: StreamOut<Bits<32>>,
    requester: Requester,
    queue: AsyncQueue<9, 32>,
    held: DFF<Bits<9>>,
}

impl Logic for Prefetcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        clock!(self, clock, requester);
        clock!(self, core_clock, queue);
        self.held.d.next = self.queue.source_level.val();
        self.level.next = self.held.q.val();
        self.requester.words.next = self.available.val();
        if self.held.q.val().get_bit(8) {
            self.requester.words.next = 0.into();
        }
        self.requester.writes.next = false;
        self.requester.address.next = self.address.val();
        self.requester.write_data.next = 0.into();
        self.step.next = self.requester.step.val();
        MemoryOut::link(&mut self.memory, &mut self.requester.memory);
        self.queue.source_clock.next = self.clock.val();
        self.queue.write.next = self.requester.read.valid.val();
        self.queue.write_data.next = self.requester.read.data.val();
        StreamOut::<Bits<32>>::link(&mut self.words, &mut self.queue.words);
    }
}

/// Empties a core's FIFO into the memory, in whole bursts while it can. Latency: up to two ticks.
#[derive(LogicBlock, Default)]
pub(crate) struct Spooler {
    pub core_clock: Signal<In, Clock>,
    pub words: FlowIn<Bits<32>>,
    pub core_level: Signal<Out, Bits<9>>,
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Throw the words away.
    pub clear: Signal<In, Bit>,
    /// There is room for a burst at `address`.
    pub has_room: Signal<In, Bit>,
    pub address: Signal<In, Bits<21>>,
    pub step: Signal<Out, Bit>,
    pub level: Signal<Out, Bits<9>>,
    pub memory: MemoryOut,
    requester: Requester,
    fifo: AsyncFifo<9, 32>,
    held: DFF<Bits<9>>,
    /// A bit for each tick since the last burst.
    waited: DFF<Bits<2>>,
}

impl Logic for Spooler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, waited);
        clock!(self, clock, requester, fifo);
        self.fifo.source_clock.next = self.core_clock.val();
        self.fifo.write.next = self.words.valid.val();
        self.fifo.write_data.next = self.words.data.val();
        self.core_level.next = self.fifo.source_level.val();
        self.fifo.read.next = self.requester.step.val() || self.clear.val();
        self.held.d.next = self.fifo.level.val();
        self.level.next = self.held.q.val();

        if self.requester.step.val() {
            self.waited.d.next = 0.into();
        } else if self.tick.val() {
            self.waited.d.next = (self.waited.q.val() << 1) | 1;
        }
        self.requester.words.next = 0.into();
        if self.has_room.val()
            && !self.clear.val()
            && (self.held.q.val() >= 64 || self.waited.q.val().all())
        {
            self.requester.words.next = bit_cast::<20, 9>(self.held.q.val());
        }
        self.requester.writes.next = true;
        self.requester.address.next = self.address.val();
        self.requester.write_data.next = self.fifo.read_data.val();
        self.step.next = self.requester.step.val();
        MemoryOut::link(&mut self.memory, &mut self.requester.memory);
    }
}
