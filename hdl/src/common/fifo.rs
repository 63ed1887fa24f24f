use crate::common::prelude::*;

/// A first-in, first-out queue of `2^ADDRESS - 1` words.
///
/// Latency: `read_data` changes one clock after `read`, and then holds. A word
/// can be read one clock after it is written. A write when `full` and a read
/// when `empty` are ignored.
#[derive(LogicBlock, Default)]
pub struct Fifo<const ADDRESS: usize, const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<WIDTH>>,
    pub read: Signal<In, Bit>,
    pub read_data: Signal<Out, Bits<WIDTH>>,
    /// The number of words held.
    pub level: Signal<Out, Bits<ADDRESS>>,
    pub empty: Signal<Out, Bit>,
    pub full: Signal<Out, Bit>,
    memory: Ram<ADDRESS, WIDTH>,
    head: DFF<Bits<ADDRESS>>,
    tail: DFF<Bits<ADDRESS>>,
    count: DFF<Bits<ADDRESS>>,
    writing: Signal<Local, Bit>,
    reading: Signal<Local, Bit>,
}

impl<const ADDRESS: usize, const WIDTH: usize> Logic for Fifo<ADDRESS, WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail, count);
        clock!(self, clock, memory);
        self.level.next = self.count.q.val();
        self.empty.next = !self.count.q.val().any();
        self.full.next = self.count.q.val().all();
        self.writing.next = self.write.val() && !self.full.val();
        self.reading.next = self.read.val() && !self.empty.val();

        self.memory.write_enable.next = self.writing.val();
        self.memory.write_address.next = self.head.q.val();
        self.memory.write_data.next = self.write_data.val();
        self.memory.read_enable.next = self.reading.val();
        self.memory.read_address.next = self.tail.q.val();
        self.read_data.next = self.memory.read_data.val();

        if self.writing.val() {
            self.head.d.next = self.head.q.val() + 1;
            if !self.reading.val() {
                self.count.d.next = self.count.q.val() + 1;
            }
        }
        if self.reading.val() {
            self.tail.d.next = self.tail.q.val() + 1;
            if !self.writing.val() {
                self.count.d.next = self.count.q.val() - 1;
            }
        }
    }
}
