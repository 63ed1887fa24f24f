use super::payload::{PayloadReceiver, PayloadSender};
use crate::line::ds3::{M23Deframer, M23Framer};
use crate::line::{B3zsDecoder, B3zsEncoder};
use crate::prelude::*;

/// An M-frame has 56 blocks of 84 payload bits.
const OCTETS: u64 = 56 * 84 / 8;

/// An unchannelised DS3 port (ANSI T1.107 and T1.404), M23 and B3ZS, with an AXI4-Stream each way.
///
/// A packet is the 588 octets of one M-frame's payload, with no stuffing. An octet that comes late
/// waits for its own place in the next M-frame, and ones are sent until then, so none is lost. The line
/// cannot wait, so a sink may stall for no more than 1024 octets.
///
/// Latency: up to 32 octets to send and 1024 received, and that of the framers and the line code.
#[derive(LogicBlock, Default)]
pub struct AxisDs3Port {
    pub clock: Signal<In, Clock>,
    /// Sends the remote alarm.
    pub send_rai: Signal<In, Bit>,
    /// Sends AIS. Octets are still taken, and are dropped.
    pub send_ais: Signal<In, Bit>,
    /// An octet of payload to send.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_tready: Signal<Out, Bit>,
    /// The next octet belongs at the start of a frame. It may be tied low.
    pub s_axis_tlast: Signal<In, Bit>,
    /// A received octet of payload.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// The core offers a word.
    pub m_axis_tvalid: Signal<Out, Bit>,
    /// The sink can take one.
    pub m_axis_tready: Signal<In, Bit>,
    /// The last of its frame.
    pub m_axis_tlast: Signal<Out, Bit>,
    /// Sends a bit: 44.736 million times a second.
    pub tx_enable: Signal<In, Bit>,
    /// High for a clock with each symbol.
    pub tx_valid: Signal<Out, Bit>,
    /// A positive pulse. Holds until the next symbol.
    pub tx_pos: Signal<Out, Bit>,
    /// A negative pulse. Holds until the next symbol.
    pub tx_neg: Signal<Out, Bit>,
    /// High for a clock for each octet of ones that is sent for want of data.
    pub tx_underrun: Signal<Out, Bit>,
    /// Takes a symbol. May be high in every clock.
    pub rx_enable: Signal<In, Bit>,
    /// A positive pulse.
    pub rx_pos: Signal<In, Bit>,
    /// A negative pulse.
    pub rx_neg: Signal<In, Bit>,
    /// High for a clock for each octet that is lost because the sink has stalled.
    pub rx_overflow: Signal<Out, Bit>,
    /// Loss of signal.
    pub los: Signal<Out, Bit>,
    /// Low for the OOF alarm. No packet starts while it is low.
    pub in_frame: Signal<Out, Bit>,
    /// The far end sends AIS.
    pub ais: Signal<Out, Bit>,
    /// The far end sends the remote alarm.
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each code violation.
    pub code_violation: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame with wrong parity.
    pub p_error: Signal<Out, Bit>,
    sender: PayloadSender<OCTETS>,
    framer: M23Framer,
    encoder: B3zsEncoder,
    decoder: B3zsDecoder,
    deframer: M23Deframer,
    receiver: PayloadReceiver<OCTETS, 10>,
}

impl Logic for AxisDs3Port {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, sender, framer, encoder, decoder, deframer, receiver
        );
        self.sender.octets.data.next = self.s_axis_tdata.val();
        self.sender.octets.valid.next = self.s_axis_tvalid.val();
        self.sender.last.next = self.s_axis_tlast.val();
        self.s_axis_tready.next = self.sender.octets.ready.val();
        self.tx_underrun.next = self.sender.underrun.val();
        self.framer.enable.next = self.tx_enable.val();
        self.framer.payload.next = self.sender.payload.val();
        self.sender.take.next = self.framer.take.val();
        self.framer.send_ais.next = self.send_ais.val();
        self.framer.x_bit.next = !self.send_rai.val();
        self.framer.stuff.next = 0.into();
        self.framer.send_idle.next = false;
        self.encoder.enable.next = self.framer.valid.val();
        self.encoder.data.next = self.framer.data.val();
        self.tx_valid.next = self.encoder.valid.val();
        self.tx_pos.next = self.encoder.pos.val();
        self.tx_neg.next = self.encoder.neg.val();

        self.decoder.enable.next = self.rx_enable.val();
        self.decoder.pos.next = self.rx_pos.val();
        self.decoder.neg.next = self.rx_neg.val();
        self.los.next = self.decoder.los.val();
        self.code_violation.next = self.decoder.code_violation.val();
        self.deframer.enable.next = self.decoder.valid.val();
        self.deframer.data.next = self.decoder.data.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.rai.next = self.deframer.rai.val();
        self.f_error.next = self.deframer.f_error.val();
        self.p_error.next = self.deframer.p_error.val();
        self.receiver.start.next = self.deframer.frame_start.val() && self.deframer.in_frame.val();
        self.receiver.payload.valid.next = self.deframer.valid.val();
        self.receiver.payload.data.next = self.deframer.payload.val();
        self.receiver.octets.ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.receiver.octets.data.val();
        self.m_axis_tvalid.next = self.receiver.octets.valid.val();
        self.m_axis_tlast.next = self.receiver.last.val();
        self.rx_overflow.next = self.receiver.overflow.val();
    }
}
