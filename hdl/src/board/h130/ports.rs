//! Serial ports for the streams of a board. Each crosses between its own clock and a line's.

use crate::board::link::{UartReceiver, UartTransmitter};
use crate::common::crossing::AsyncFifo;
use crate::prelude::*;

const fn uart_step(baud: u64) -> u64 {
    ((baud << 16) + 12_500_000) / 25_000_000
}

pub(super) const VIDEO_STEP: u64 = uart_step(3_000_000);
pub(super) const DATA_STEP: u64 = uart_step(115_200);

/// From a serial line to a stream of octets. Those that find the queue full are lost. Latency:
/// about seven clocks from the stop bit, if none waits.
#[derive(LogicBlock, Default)]
pub(super) struct SerialIn<const ADDRESS: usize, const STEP: u64> {
    pub serial_clock: Signal<In, Clock>,
    pub line: Signal<In, Bit>,
    pub clock: Signal<In, Clock>,
    pub valid: Signal<Out, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    pub ready: Signal<In, Bit>,
    /// The queue is half full.
    pub hold_off: Signal<Out, Bit>,
    uart: UartReceiver,
    queue: AsyncFifo<ADDRESS, 8>,
    step: Const<16, STEP>,
    held: DFF<Bit>,
    half_full: DFF<Bit>,
    doubled: Signal<Local, Bits<ADDRESS>>,
}

impl<const ADDRESS: usize, const STEP: u64> Logic for SerialIn<ADDRESS, STEP> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, half_full);
        clock!(self, serial_clock, uart);
        clock!(self, clock, queue);
        self.uart.step.next = self.step.val();
        self.uart.line.next = self.line.val();
        self.queue.source_clock.next = self.serial_clock.val();
        self.queue.write.next = self.uart.valid.val();
        self.queue.write_data.next = self.uart.data.val();
        self.queue.read.next = !self.held.q.val() || self.ready.val();
        if !self.held.q.val() || self.ready.val() {
            self.held.d.next = self.queue.level.val().any();
        }
        self.valid.next = self.held.q.val();
        self.octet.next = self.queue.read_data.val();
        self.doubled.next = self.queue.level.val() << 1;
        self.half_full.d.next = (self.doubled.val() >> 1) != self.queue.level.val();
        self.hold_off.next = self.half_full.q.val();
    }
}

/// From octets to a serial line that is faster than they come. Latency: about seven serial clocks,
/// if none waits.
#[derive(LogicBlock, Default)]
pub(super) struct SerialOut<const STEP: u64> {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub octet: Signal<In, Bits<8>>,
    pub serial_clock: Signal<In, Clock>,
    pub line: Signal<Out, Bit>,
    queue: AsyncFifo<4, 8>,
    uart: UartTransmitter,
    step: Const<16, STEP>,
    fetched: DFF<Bit>,
    fetch: Signal<Local, Bit>,
}

impl<const STEP: u64> Logic for SerialOut<STEP> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, serial_clock, fetched);
        clock!(self, serial_clock, queue, uart);
        self.queue.source_clock.next = self.clock.val();
        self.queue.write.next = self.valid.val();
        self.queue.write_data.next = self.octet.val();
        self.fetch.next =
            self.uart.ready.val() && !self.fetched.q.val() && self.queue.level.val().any();
        self.queue.read.next = self.fetch.val();
        self.fetched.d.next = self.fetch.val();
        self.uart.step.next = self.step.val();
        self.uart.valid.next = self.fetched.q.val();
        self.uart.data.next = self.queue.read_data.val();
        self.line.next = self.uart.line.val();
    }
}
