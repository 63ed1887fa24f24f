use super::second_channel::ERRORS_PER_LINE;
use crate::prelude::*;

const STORED_COLUMNS: usize = 241 * ERRORS_PER_LINE;

interface! {
    /// The coder's memory of a field. Reads and writes each start at its first word and go in
    /// order, at least twelve clocks apart, and a word is read before its place is written.
    pub struct StoreOut joins StoreIn {
        /// Both go back to the first word. It lasts three lines or more, and no read or write is
        /// within five lines of it, so a slow memory has time to finish and to fetch ahead.
        rewind: Signal<Out, Bit>,
        write: FlowOut<Bits<24>>,
        read: Signal<Out, Bit>,
        /// It comes a clock after `read`.
        data: Signal<In, Bits<24>>,
    }
}

/// The coder's field store, in block RAM. Latency: one clock.
#[derive(LogicBlock, SmartDefault)]
pub struct ErrorStore {
    pub clock: Signal<In, Clock>,
    pub port: StoreIn,
    /// A word is cut to suit block RAM.
    #[default(Ram::with_depth(STORED_COLUMNS))]
    wide: Ram<16, 18>,
    #[default(Ram::with_depth(STORED_COLUMNS))]
    narrow: Ram<16, 6>,
    head: DFF<Bits<16>>,
    tail: DFF<Bits<16>>,
}

impl Logic for ErrorStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail);
        clock!(self, clock, wide, narrow);
        self.wide.read_enable.next = self.port.read.val();
        self.wide.read_address.next = self.tail.q.val();
        self.narrow.read_enable.next = self.port.read.val();
        self.narrow.read_address.next = self.tail.q.val();
        self.port.data.next = (bit_cast::<24, 6>(self.narrow.read_data.val()) << 18)
            | bit_cast::<24, 18>(self.wide.read_data.val());
        self.wide.write_enable.next = self.port.write.valid.val();
        self.wide.write_address.next = self.head.q.val();
        self.wide.write_data.next = self.port.write.data.val().get_bits::<18>(0);
        self.narrow.write_enable.next = self.port.write.valid.val();
        self.narrow.write_address.next = self.head.q.val();
        self.narrow.write_data.next = self.port.write.data.val().get_bits::<6>(18);

        if self.port.read.val() {
            self.tail.d.next = self.tail.q.val() + 1;
        }
        if self.port.write.valid.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.port.rewind.val() {
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
        }
    }
}
