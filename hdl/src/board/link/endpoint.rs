use super::{BusOut, HostPins, ReadsOut, RequestParser, Responder, Transports, WritesOut};
use crate::prelude::*;

/// Puts the host's requests on `bus`, and answers its reads.
///
/// Latency: about ten clocks from a request to the first byte of its answer.
#[derive(LogicBlock, Default)]
pub struct Endpoint {
    pub clock: Signal<In, Clock>,
    pub uart_step: Signal<In, Bits<16>>,
    pub pins: HostPins,
    pub bus: BusOut,
    /// The byte that the channel last fetched.
    pub fetched: Signal<In, Bits<8>>,
    /// High for a clock for each damaged request.
    pub damaged: Signal<Out, Bit>,
    transports: Transports,
    parser: RequestParser,
    responder: Responder,
}

impl Logic for Endpoint {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, transports, parser, responder);
        self.transports.uart_step.next = self.uart_step.val();
        HostPins::link(&mut self.pins, &mut self.transports.pins);
        StreamOut::<Bits<8>>::join(&mut self.transports.requests, &mut self.parser.bytes);
        ReadsOut::join(&mut self.parser.reads, &mut self.responder.reads);
        StreamOut::<Bits<8>>::join(&mut self.responder.bytes, &mut self.transports.responses);
        self.damaged.next = self.parser.damaged.val();

        self.bus.channel.next = self.parser.channel.val();
        WritesOut::link(&mut self.bus.writes, &mut self.parser.writes);
        FlowOut::<Bits<16>>::link(&mut self.bus.fetch, &mut self.responder.fetch);
        self.responder.fetched.next = self.fetched.val();
    }
}
