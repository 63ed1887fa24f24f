use super::{Overhead, Position};
use crate::prelude::*;

/// Builds DS2 frames (ANSI T1.107), with the ports of `M23Framer`. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct M12Framer {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub stuff: Signal<In, Bits<4>>,
    pub payload: Signal<In, Bit>,
    pub take: Signal<Out, Bit>,
    pub stuffing: Signal<Out, Bit>,
    pub tributary: Signal<Out, Bits<3>>,
    pub x_bit: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    position: Position,
    at: Overhead,
    is_stuff: Signal<Local, Bit>,
    stuffed: DFF<Bit>,
    ready: DFF<Bit>,
    sent: DFF<Bit>,
}

impl Logic for M12Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stuffed, ready, sent);
        clock!(self, clock, position);
        self.position.enable.next = self.enable.val();
        self.position.align.next = false;
        self.is_stuff.next = self.position.opportunity.val() && self.stuffed.q.val();
        self.take.next = self.enable.val() && !self.position.overhead.val() && !self.is_stuff.val();
        self.stuffing.next = self.enable.val() && self.is_stuff.val();
        self.tributary.next = self.position.tributary.val();
        self.valid.next = self.ready.q.val();
        self.data.next = self.sent.q.val();

        self.ready.d.next = self.enable.val();
        if self.enable.val() {
            if !self.position.overhead.val() {
                self.sent.d.next =
                    (self.payload.val() ^ self.tributary.val().get_bit(0)) & !self.is_stuff.val();
            } else if self.position.block.val() == self.at.m_block {
                self.stuffed.d.next = self
                    .stuff
                    .val()
                    .get_bit(self.position.subframe.val().get_bits::<2>(0).index());
                self.sent.d.next = self.position.subframe.val() != self.at.m0_subframe;
                if self.position.subframe.val() == self.at.x_subframe {
                    self.sent.d.next = self.x_bit.val();
                }
            } else if self.position.block.val() == self.at.f0_block
                || self.position.block.val() == self.at.f1_block
            {
                self.sent.d.next = self.position.block.val() == self.at.f1_block;
            } else {
                self.sent.d.next = self.stuffed.q.val();
            }
        }
    }
}
