use super::CountCrossing;
use crate::common::DualClockRam;
use crate::common::prelude::*;

/// A queue of `2^ADDRESS - 1` words between two clocks.
///
/// A write when full and a read when empty are ignored. It has no state but its
/// two pointers, so it recovers from a glitch on either clock. Latency: a word is
/// counted in `level` five clocks after it is written; `read_data` changes a clock
/// after `read`.
#[derive(LogicBlock, Default)]
pub struct AsyncFifo<const ADDRESS: usize, const WIDTH: usize> {
    pub source_clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<WIDTH>>,
    pub clock: Signal<In, Clock>,
    pub read: Signal<In, Bit>,
    pub read_data: Signal<Out, Bits<WIDTH>>,
    pub level: Signal<Out, Bits<ADDRESS>>,
    /// The same on `source_clock`, where it is the reads that count late.
    pub source_level: Signal<Out, Bits<ADDRESS>>,
    memory: DualClockRam<ADDRESS, WIDTH>,
    head: DFF<Bits<ADDRESS>>,
    tail: DFF<Bits<ADDRESS>>,
    head_crossing: CountCrossing<ADDRESS>,
    tail_crossing: CountCrossing<ADDRESS>,
    next_head: Signal<Local, Bits<ADDRESS>>,
    writing: Signal<Local, Bit>,
    reading: Signal<Local, Bit>,
}

impl<const ADDRESS: usize, const WIDTH: usize> Logic for AsyncFifo<ADDRESS, WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, source_clock, head);
        dff_setup!(self, clock, tail);
        clock!(self, source_clock, memory, tail_crossing);
        clock!(self, clock, head_crossing);
        self.memory.read_clock.next = self.clock.val();
        self.head_crossing.source_clock.next = self.source_clock.val();
        self.head_crossing.count.next = self.head.q.val();
        self.tail_crossing.source_clock.next = self.clock.val();
        self.tail_crossing.count.next = self.tail.q.val();

        self.source_level.next = self.head.q.val() - self.tail_crossing.crossed.val();
        self.next_head.next = self.head.q.val() + 1;
        self.writing.next =
            self.write.val() && self.next_head.val() != self.tail_crossing.crossed.val();
        self.memory.write_enable.next = self.writing.val();
        self.memory.write_address.next = self.head.q.val();
        self.memory.write_data.next = self.write_data.val();
        if self.writing.val() {
            self.head.d.next = self.next_head.val();
        }

        self.level.next = self.head_crossing.crossed.val() - self.tail.q.val();
        self.reading.next =
            self.read.val() && self.head_crossing.crossed.val() != self.tail.q.val();
        self.memory.read_enable.next = self.reading.val();
        self.memory.read_address.next = self.tail.q.val();
        self.read_data.next = self.memory.read_data.val();
        if self.reading.val() {
            self.tail.d.next = self.tail.q.val() + 1;
        }
    }
}

/// Gives a word on every clock, from a source of the same rate and any phase.
///
/// It starts once `START` words are waiting. If it runs dry it gives zeros, and
/// waits for as many again. Latency: `START` words and seven clocks.
#[derive(LogicBlock, Default)]
pub struct ElasticStore<const ADDRESS: usize, const WIDTH: usize, const START: u64> {
    pub source_clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<WIDTH>>,
    pub clock: Signal<In, Clock>,
    pub data: Signal<Out, Bits<WIDTH>>,
    pub flowing: Signal<Out, Bit>,
    pub level: Signal<Out, Bits<ADDRESS>>,
    fifo: AsyncFifo<ADDRESS, WIDTH>,
    reading: DFF<Bit>,
    was_read: DFF<Bit>,
    word: DFF<Bits<WIDTH>>,
    start: Const<ADDRESS, START>,
}

impl<const ADDRESS: usize, const WIDTH: usize, const START: u64> Logic
    for ElasticStore<ADDRESS, WIDTH, START>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, was_read, word);
        clock!(self, clock, fifo);
        self.fifo.source_clock.next = self.source_clock.val();
        self.fifo.write.next = self.write.val();
        self.fifo.write_data.next = self.write_data.val();
        self.fifo.read.next = self.reading.q.val();
        self.data.next = self.word.q.val();
        self.flowing.next = self.reading.q.val();
        self.level.next = self.fifo.level.val();

        if !self.fifo.level.val().any() {
            self.reading.d.next = false;
        } else if self.fifo.level.val() >= self.start.val() {
            self.reading.d.next = true;
        }
        self.was_read.d.next = self.reading.q.val() && self.fifo.level.val().any();
        self.word.d.next = 0.into();
        if self.was_read.q.val() {
            self.word.d.next = self.fifo.read_data.val();
        }
    }
}

/// Brings 4fsc samples into a line clock's domain, at least three clocks apart, as
/// the coder needs them. Latency: about seven clocks.
#[derive(LogicBlock, Default)]
pub struct SampleCrossing {
    pub source_clock: Signal<In, Clock>,
    pub source_valid: Signal<In, Bit>,
    pub source_sample: Signal<In, Bits<9>>,
    pub clock: Signal<In, Clock>,
    pub valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<9>>,
    fifo: AsyncFifo<4, 9>,
    /// One-hot: read, give, rest.
    stage: DFF<Bits<2>>,
}

impl Logic for SampleCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage);
        clock!(self, clock, fifo);
        self.fifo.source_clock.next = self.source_clock.val();
        self.fifo.write.next = self.source_valid.val();
        self.fifo.write_data.next = self.source_sample.val();
        self.fifo.read.next = self.stage.q.val().get_bit(0);
        self.valid.next = self.stage.q.val().get_bit(1);
        self.sample.next = self.fifo.read_data.val();
        self.stage.d.next = self.stage.q.val() << 1;
        if !self.stage.q.val().any() && self.fifo.level.val().any() {
            self.stage.d.next = 1.into();
        }
    }
}
