//! How a block asks for bursts, and how two share a port.

use crate::prelude::*;

interface! {
    /// Bursts of up to 64 words. The memory may cut one short, and is then asked again.
    pub struct MemoryOut joins MemoryIn {
        wants: Signal<Out, Bit>,
        /// The memory is free, and will read `length`, `writes` and `address` in the next clock.
        choose: Signal<In, Bit>,
        length: Signal<Out, Bits<7>>,
        writes: Signal<Out, Bit>,
        address: Signal<Out, Bits<21>>,
        /// One word is moved. `write_data` is due two clocks later.
        step: Signal<In, Bit>,
        write_data: Signal<Out, Bits<32>>,
        /// A word that was read, seven to ten clocks after its step.
        read_valid: Signal<In, Bit>,
        read_data: Signal<In, Bits<32>>,
    }
}

/// Asks for `words` to be moved, a burst at a time. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(crate) struct Requester {
    pub clock: Signal<In, Clock>,
    /// It must have counted a step within two clocks.
    pub words: Signal<In, Bits<20>>,
    pub writes: Signal<In, Bit>,
    pub address: Signal<In, Bits<21>>,
    /// One word is moved. `write_data` is due a clock later.
    pub step: Signal<Out, Bit>,
    pub write_data: Signal<In, Bits<32>>,
    pub read: FlowOut<Bits<32>>,
    pub memory: MemoryOut,
    wanting: DFF<Bit>,
    length: DFF<Bits<7>>,
    word: DFF<Bits<32>>,
}

impl Logic for Requester {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, wanting, length, word);
        self.wanting.d.next = self.words.val().any();
        self.length.d.next = self.words.val().get_bits::<7>(0);
        if self.words.val().get_bits::<14>(6) != 0 {
            self.length.d.next = 64.into();
        }
        self.word.d.next = self.write_data.val();
        self.memory.wants.next = self.wanting.q.val();
        self.memory.length.next = self.length.q.val();
        self.memory.writes.next = self.writes.val();
        self.memory.address.next = self.address.val();
        self.memory.write_data.next = self.word.q.val();
        self.step.next = self.memory.step.val();
        self.read.valid.next = self.memory.read_valid.val();
        self.read.data.next = self.memory.read_data.val();
    }
}

/// Lets two blocks share a port. `first` gets every burst that it wants. Latency: none.
#[derive(LogicBlock, Default)]
pub(crate) struct Junction {
    pub clock: Signal<In, Clock>,
    pub first: MemoryIn,
    pub second: MemoryIn,
    pub memory: MemoryOut,
    is_second: DFF<Bit>,
    /// The choice, as it was. Eight clocks on, one burst's words have come and the next's have not.
    was_second: DFF<Bits<8>>,
}

impl Logic for Junction {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_second, was_second);
        self.memory.wants.next = self.first.wants.val() || self.second.wants.val();
        self.first.choose.next = self.memory.choose.val();
        self.second.choose.next = self.memory.choose.val();
        if self.memory.choose.val() {
            self.is_second.d.next = !self.first.wants.val();
        }
        if self.is_second.q.val() {
            self.memory.length.next = self.second.length.val();
            self.memory.writes.next = self.second.writes.val();
            self.memory.address.next = self.second.address.val();
            self.memory.write_data.next = self.second.write_data.val();
        } else {
            self.memory.length.next = self.first.length.val();
            self.memory.writes.next = self.first.writes.val();
            self.memory.address.next = self.first.address.val();
            self.memory.write_data.next = self.first.write_data.val();
        }
        self.first.step.next = self.memory.step.val() && !self.is_second.q.val();
        self.second.step.next = self.memory.step.val() && self.is_second.q.val();

        self.was_second.d.next =
            (self.was_second.q.val() << 1) | bit_cast::<8, 1>(self.is_second.q.val().into());
        self.first.read_valid.next =
            self.memory.read_valid.val() && !self.was_second.q.val().get_bit(7);
        self.second.read_valid.next =
            self.memory.read_valid.val() && self.was_second.q.val().get_bit(7);
        self.first.read_data.next = self.memory.read_data.val();
        self.second.read_data.next = self.memory.read_data.val();
    }
}
