use super::{UartReceiver, UartTransmitter};
use crate::common::{Fifo, Queue};
use crate::prelude::*;
use videotrunk_registers::protocol::{IDLE, PIPE_BLOCK_BYTES};

const IDLE_WORD: u64 = IDLE as u64 * 0x101;
/// A block pipe's `ready` promises room for a whole block. A few words may be on their way.
const MOST_BEFORE_A_BLOCK: u64 = 1023 - PIPE_BLOCK_BYTES as u64 / 2 - 16;

/// A UART, and FrontPanel's two block pipes.
#[derive(LogicInterface, Default)]
pub struct HostPins {
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub pipe_in_write: Signal<In, Bit>,
    pub pipe_in_data: Signal<In, Bits<16>>,
    pub pipe_in_ready: Signal<Out, Bit>,
    pub pipe_out_read: Signal<In, Bit>,
    pub pipe_out_data: Signal<Out, Bits<16>>,
}

/// Joins a UART and a pair of 16-bit FrontPanel block pipes into one stream of bytes
/// each way. An answer goes out the way that the last byte came in.
///
/// The output pipe is always ready: it gives idle bytes when it has no others.
/// Latency: three clocks, and `pipe_out_data` changes a clock after `pipe_out_read`.
#[derive(LogicBlock, Default)]
pub struct Transports {
    pub clock: Signal<In, Clock>,
    pub uart_step: Signal<In, Bits<16>>,
    pub pins: HostPins,
    pub requests: StreamOut<Bits<8>>,
    pub responses: StreamIn<Bits<8>>,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    inbox: Queue<10, 16>,
    outbox: Fifo<10, 16>,
    by_pipe: DFF<Bit>,
    has_room: DFF<Bit>,
    high_byte_next: DFF<Bit>,
    low_byte: DFF<Bits<8>>,
    has_low_byte: DFF<Bit>,
    gave_a_word: DFF<Bit>,
    idle_word: Const<16, IDLE_WORD>,
    most_before_a_block: Const<10, MOST_BEFORE_A_BLOCK>,
}

impl Logic for Transports {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, by_pipe, has_room, high_byte_next, low_byte);
        dff_setup!(self, clock, has_low_byte, gave_a_word);
        clock!(self, clock, receiver, transmitter, inbox, outbox);
        self.receiver.step.next = self.uart_step.val();
        self.receiver.line.next = self.pins.uart_rx.val();
        self.inbox.write.next = self.pins.pipe_in_write.val() || self.receiver.valid.val();
        if self.pins.pipe_in_write.val() {
            self.inbox.write_data.next = self.pins.pipe_in_data.val();
            self.by_pipe.d.next = true;
        } else {
            self.inbox.write_data.next =
                (self.idle_word.val() & 0xFF00) | bit_cast::<16, 8>(self.receiver.data.val());
            if self.receiver.valid.val() {
                self.by_pipe.d.next = false;
            }
        }
        self.has_room.d.next = self.inbox.level.val() <= self.most_before_a_block.val();
        self.pins.pipe_in_ready.next = self.has_room.q.val();
        self.requests.valid.next = self.inbox.valid.val();
        self.inbox.ready.next = self.requests.ready.val() && self.high_byte_next.q.val();
        if self.high_byte_next.q.val() {
            self.requests.data.next = self.inbox.data.val().get_bits::<8>(8);
        } else {
            self.requests.data.next = self.inbox.data.val().get_bits::<8>(0);
        }
        if self.inbox.valid.val() && self.requests.ready.val() {
            self.high_byte_next.d.next = !self.high_byte_next.q.val();
        }

        self.transmitter.step.next = self.uart_step.val();
        self.transmitter.valid.next = self.responses.valid.val() && !self.by_pipe.q.val();
        self.transmitter.data.next = self.responses.data.val();
        self.pins.uart_tx.next = self.transmitter.line.val();
        if self.by_pipe.q.val() {
            self.responses.ready.next = !self.outbox.full.val();
        } else {
            self.responses.ready.next = self.transmitter.ready.val();
        }
        // A byte with no other straight after it is paired with an idle one.
        self.outbox.write.next = self.has_low_byte.q.val();
        if self.responses.valid.val() {
            self.outbox.write_data.next = (bit_cast::<16, 8>(self.responses.data.val()) << 8)
                | bit_cast::<16, 8>(self.low_byte.q.val());
        } else {
            self.outbox.write_data.next =
                (self.idle_word.val() & 0xFF00) | bit_cast::<16, 8>(self.low_byte.q.val());
        }
        if self.by_pipe.q.val() && !self.outbox.full.val() {
            self.has_low_byte.d.next = self.responses.valid.val() && !self.has_low_byte.q.val();
            self.low_byte.d.next = self.responses.data.val();
        }
        self.outbox.read.next = self.pins.pipe_out_read.val();
        if self.pins.pipe_out_read.val() {
            self.gave_a_word.d.next = !self.outbox.empty.val();
        }
        if self.gave_a_word.q.val() {
            self.pins.pipe_out_data.next = self.outbox.read_data.val();
        } else {
            self.pins.pipe_out_data.next = self.idle_word.val();
        }
    }
}
