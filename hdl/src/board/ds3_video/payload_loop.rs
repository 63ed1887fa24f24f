use crate::line::ds3::Position;
use crate::prelude::*;

/// A DS3 payload loopback (ANSI T1.107): the received signal with new F, M and P
/// bits. The C and X bits pass, so any stuffing survives. Latency: nine clocks.
#[derive(LogicBlock, Default)]
pub struct PayloadLoop {
    pub clock: Signal<In, Clock>,
    /// The bit that the deframer is given, on every clock.
    pub data: Signal<In, Bit>,
    /// The deframer gives the stuffing position of the last tributary.
    pub last_opportunity: Signal<In, Bit>,
    pub looped: Signal<Out, Bit>,
    position: Position,
    /// That position is seven bits after the frame's last overhead bit.
    delay: DFF<Bits<8>>,
    parity: DFF<Bit>,
    last_parity: DFF<Bit>,
    sent: DFF<Bit>,
}

impl Logic for PayloadLoop {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, delay, parity, last_parity, sent);
        clock!(self, clock, position);
        self.looped.next = self.sent.q.val();
        self.position.enable.next = true;
        self.position.align.next = self.last_opportunity.val();
        self.delay.d.next = (self.delay.q.val() << 1) | bit_cast::<8, 1>(self.data.val().into());

        self.sent.d.next = self.delay.q.val().get_bit(7);
        if self.position.at.is_payload.val() {
            self.parity.d.next = self.parity.q.val() ^ self.delay.q.val().get_bit(7);
        } else if self.position.at.is_f_bit.val() {
            self.sent.d.next = self.position.at.f_bit.val();
        } else if self.position.at.is_lead.val() {
            if self.position.at.is_x1.val() {
                self.last_parity.d.next = self.parity.q.val();
                self.parity.d.next = false;
            } else if self.position.at.is_p1.val() || self.position.at.is_p2.val() {
                self.sent.d.next = self.last_parity.q.val();
            } else if self.position.at.is_m_bit.val() {
                self.sent.d.next = self.position.at.m_bit.val();
            }
        }
    }
}
