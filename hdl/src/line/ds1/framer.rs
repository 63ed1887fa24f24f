use super::multiframe::Multiframe;
use crate::prelude::*;

/// DS1 framer for SF and ESF (ANSI T1.403), with CRC-6 and the remote alarm.
///
/// It starts at the F bit of a multiframe's first frame. The ESF data link idles
/// with 01111110. The remote alarm is eight ones and eight zeros on that link, or in
/// SF a zero in bit 2 of every DS0. AIS has no frame: send ones in place of `data`.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct Ds1Framer {
    pub clock: Signal<In, Clock>,
    /// Sends a bit. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 1 for ESF, 0 for SF.
    pub esf: Signal<In, Bit>,
    /// Sends the remote alarm.
    pub send_rai: Signal<In, Bit>,
    /// The bit at `bit_index`. Sampled with `enable`, and ignored for the F bit.
    pub payload: Signal<In, Bit>,
    /// The bit that the next `enable` sends: 0 is the F bit, and 1 to 192 the DS0s, each MSB first.
    pub bit_index: Signal<Out, Bits<8>>,
    /// That bit's frame: 0 to 23 in ESF, and 0 to 11 in SF.
    pub frame: Signal<Out, Bits<5>>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    multiframe: Multiframe,
    link_bits: DFF<Bits<4>>,
    ready: DFF<Bit>,
    sent: DFF<Bit>,
}

impl Logic for Ds1Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, link_bits, ready, sent);
        clock!(self, clock, multiframe);
        self.multiframe.enable.next = self.enable.val();
        self.multiframe.esf.next = self.esf.val();
        self.multiframe.data.next = self.payload.val();
        self.multiframe.align.next = false;
        self.bit_index.next = self.multiframe.bit_index.val();
        self.frame.next = self.multiframe.frame.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.sent.q.val();

        self.ready.d.next = self.enable.val();
        if self.enable.val() {
            if !self.multiframe.is_f_bit.val() {
                self.sent.d.next = self.payload.val();
                if self.send_rai.val()
                    && !self.esf.val()
                    && self.bit_index.val().get_bits::<3>(0) == 2
                {
                    self.sent.d.next = false;
                }
            } else if self.multiframe.has_link.val() {
                self.link_bits.d.next = self.link_bits.q.val() + 1;
                self.sent.d.next = self.link_bits.q.val().get_bits::<3>(0) != 0
                    && self.link_bits.q.val().get_bits::<3>(0) != 7;
                if self.send_rai.val() {
                    self.sent.d.next = !self.link_bits.q.val().get_bit(3);
                }
            } else {
                self.sent.d.next = self.multiframe.f_bit.val();
            }
        }
    }
}
