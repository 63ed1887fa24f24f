use super::payload::{PayloadReceiver, PayloadSender};
use crate::line::ds1::{Ds1Deframer, Ds1Framer};
use crate::line::{Ds1Decoder, Ds1Encoder};
use crate::prelude::*;

const DS0S: u64 = videotrunk_types::ds1::DS0S as u64;

/// A DS1 port (ANSI T1.403), SF or ESF and AMI or B8ZS, with an AXI4-Stream each way.
///
/// A packet is the 24 DS0s of one frame. An octet that comes late waits for its own DS0 in the next
/// frame, and ones are sent until then, so none is lost or changes channel. The line cannot wait, so
/// a sink may stall for no more than 32 octets.
///
/// Latency: up to 32 octets in each queue, and that of the framers and the line code.
#[derive(LogicBlock, Default)]
pub struct AxisDs1Port {
    pub clock: Signal<In, Clock>,
    /// 1 for ESF, 0 for SF.
    pub esf: Signal<In, Bit>,
    /// 1 for B8ZS, 0 for AMI.
    pub b8zs: Signal<In, Bit>,
    /// Sends the remote alarm, which in SF clears bit 2 of every DS0.
    pub send_rai: Signal<In, Bit>,
    /// An octet of a DS0 to send.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_tready: Signal<Out, Bit>,
    /// The next octet belongs at the start of a frame. It may be tied low.
    pub s_axis_tlast: Signal<In, Bit>,
    /// A received octet of a DS0.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// The core offers a word.
    pub m_axis_tvalid: Signal<Out, Bit>,
    /// The sink can take one.
    pub m_axis_tready: Signal<In, Bit>,
    /// The last of its frame.
    pub m_axis_tlast: Signal<Out, Bit>,
    /// Sends a bit: 1.544 million times a second.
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
    /// High for a clock for each wrong bit of the framing pattern.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each multiframe with a wrong CRC.
    pub crc_error: Signal<Out, Bit>,
    sender: PayloadSender<DS0S>,
    framer: Ds1Framer,
    encoder: Ds1Encoder,
    decoder: Ds1Decoder,
    deframer: Ds1Deframer,
    receiver: PayloadReceiver<DS0S, 5>,
    is_f_bit: Signal<Local, Bit>,
}

impl Logic for AxisDs1Port {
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
        self.sender.take.next = self.tx_enable.val() && self.framer.bit_index.val() != 0;
        self.framer.esf.next = self.esf.val();
        self.framer.send_rai.next = self.send_rai.val();
        self.encoder.use_b8zs.next = self.b8zs.val();
        self.encoder.enable.next = self.framer.valid.val();
        self.encoder.data.next = self.framer.data.val();
        self.tx_valid.next = self.encoder.valid.val();
        self.tx_pos.next = self.encoder.pos.val();
        self.tx_neg.next = self.encoder.neg.val();

        self.decoder.use_b8zs.next = self.b8zs.val();
        self.decoder.enable.next = self.rx_enable.val();
        self.decoder.pos.next = self.rx_pos.val();
        self.decoder.neg.next = self.rx_neg.val();
        self.los.next = self.decoder.los.val();
        self.code_violation.next = self.decoder.code_violation.val();
        self.deframer.enable.next = self.decoder.line.valid.val();
        self.deframer.data.next = self.decoder.line.data.val();
        self.deframer.esf.next = self.esf.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.rai.next = self.deframer.rai.val();
        self.f_error.next = self.deframer.f_error.val();
        self.crc_error.next = self.deframer.crc_error.val();
        self.is_f_bit.next = self.deframer.bit_index.val() == 0;
        self.receiver.start.next =
            self.deframer.valid.val() && self.is_f_bit.val() && self.deframer.in_frame.val();
        self.receiver.payload.valid.next = self.deframer.valid.val() && !self.is_f_bit.val();
        self.receiver.payload.data.next = self.deframer.payload.val();
        self.receiver.octets.ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.receiver.octets.data.val();
        self.m_axis_tvalid.next = self.receiver.octets.valid.val();
        self.m_axis_tlast.next = self.receiver.last.val();
        self.rx_overflow.next = self.receiver.overflow.val();
    }
}
