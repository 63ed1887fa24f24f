use crate::prelude::*;
use videotrunk_types::h222::SYSTEM_CLOCK_HZ;

pub(super) const MESSAGE_BYTES: u64 = 125;

/// Passes each control message on as it comes, and sends the last one again ten
/// times a second, marked as a copy (AVC-695 section 2). Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct ControlRepeater {
    pub clock: Signal<In, Clock>,
    pub source: StreamIn<Bits<8>>,
    pub source_last: Signal<In, Bit>,
    pub bytes: StreamOut<Bits<8>>,
    pub last: Signal<Out, Bit>,
    pub is_copy: Signal<Out, Bit>,
    message: Ram<7, 8>,
    cursor: DFF<Bits<7>>,
    length: DFF<Bits<7>>,
    timer: DFF<Bits<22>>,
    due: DFF<Bit>,
    replaying: DFF<Bit>,
    fetched: DFF<Bit>,
    next_cursor: Signal<Local, Bits<7>>,
    period: Const<22, { SYSTEM_CLOCK_HZ / 10 - 1 }>,
    longest: Const<7, MESSAGE_BYTES>,
}

impl Logic for ControlRepeater {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cursor, length, timer, due, replaying, fetched);
        clock!(self, clock, message);
        self.next_cursor.next = self.cursor.q.val() + 1;
        self.is_copy.next = self.replaying.q.val();
        self.source.ready.next = self.bytes.ready.val() && !self.replaying.q.val();
        if self.replaying.q.val() {
            self.bytes.valid.next = self.fetched.q.val();
            self.bytes.data.next = self.message.read_data.val();
            self.last.next = self.next_cursor.val() == self.length.q.val();
        } else {
            self.bytes.valid.next = self.source.valid.val();
            self.bytes.data.next = self.source.data.val();
            self.last.next = self.source_last.val() || self.next_cursor.val() == self.longest.val();
        }
        self.message.write_enable.next = self.source.valid.val() && self.source.ready.val();
        self.message.write_address.next = self.cursor.q.val();
        self.message.write_data.next = self.source.data.val();
        self.message.read_enable.next = self.replaying.q.val();
        self.message.read_address.next = self.cursor.q.val();

        self.fetched.d.next = self.replaying.q.val();
        if self.bytes.valid.val() && self.bytes.ready.val() {
            self.fetched.d.next = false;
            self.cursor.d.next = self.next_cursor.val();
            if self.last.val() {
                self.cursor.d.next = 0.into();
                self.length.d.next = self.next_cursor.val();
                self.replaying.d.next = false;
            }
        } else if self.due.q.val() && self.cursor.q.val() == 0 && !self.replaying.q.val() {
            self.due.d.next = false;
            self.replaying.d.next = self.length.q.val().any();
        }
        self.timer.d.next = self.timer.q.val() + 1;
        if self.timer.q.val() == self.period.val() {
            self.timer.d.next = 0.into();
            self.due.d.next = true;
        }
    }
}
