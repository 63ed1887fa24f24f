use crate::line::multiplex::FramePosition;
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
    position: FramePosition<6, 7>,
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
        if !self.position.overhead.val() {
            self.parity.d.next = self.parity.q.val() ^ self.delay.q.val().get_bit(7);
        } else if self.position.block.val().get_bit(0) {
            self.sent.d.next =
                self.position.block.val().get_bit(1) == self.position.block.val().get_bit(2);
        } else if self.position.block.val() == 0 {
            if self.position.subframe.val() == 0 {
                self.last_parity.d.next = self.parity.q.val();
                self.parity.d.next = false;
            } else if self.position.subframe.val().get_bit(2) {
                self.sent.d.next = self.position.subframe.val() == 5;
            } else if self.position.subframe.val().get_bit(1) {
                self.sent.d.next = self.last_parity.q.val();
            }
        }
    }
}
