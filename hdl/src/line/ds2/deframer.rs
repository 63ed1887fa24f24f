use super::{Overhead, Position, hunter::Hunter};
use crate::line::multiplex::{PayloadOut, RemoteAlarm};
use crate::prelude::*;

/// Finds DS2 frames and gives the tributaries' bits, without the stuffing. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(crate) struct M12Deframer {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub payload: PayloadOut,
    /// A bit for each tributary, high for a clock in place of `valid` at a stuff bit.
    pub stuffed: Signal<Out, Bits<4>>,
    pub in_frame: Signal<Out, Bit>,
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each wrong F or M bit.
    pub frame_error: Signal<Out, Bit>,
    position: Position,
    at: Overhead,
    hunter: Hunter,
    remote: RemoteAlarm,
    is_x_bit: Signal<Local, Bit>,
    wrong: Signal<Local, Bit>,
    aligned: DFF<Bit>,
    locked: DFF<Bit>,
    f_history: DFF<Bits<3>>,
    m_history: DFF<Bits<3>>,
    c_ones: DFF<Bits<2>>,
    ready: DFF<Bit>,
    received: DFF<Bit>,
    lane: DFF<Bits<3>>,
    dropped: DFF<Bits<4>>,
    faulted: DFF<Bit>,
}

impl Logic for M12Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, aligned, locked, f_history, m_history, c_ones);
        dff_setup!(self, clock, ready, received, lane, dropped, faulted);
        clock!(self, clock, position, hunter, remote);
        self.payload.valid.next = self.ready.q.val();
        self.payload.data.next = self.received.q.val();
        self.payload.tributary.next = self.lane.q.val();
        self.stuffed.next = self.dropped.q.val();
        self.in_frame.next = self.locked.q.val();
        self.rai.next = self.remote.active.val();
        self.frame_error.next = self.faulted.q.val();

        // It never stops, or its runs would be stale when they are next needed.
        self.hunter.enable.next = self.enable.val();
        self.hunter.data.next = self.data.val();
        self.position.enable.next = self.enable.val();
        self.position.align.next = !self.aligned.q.val() && self.hunter.found.val();
        self.is_x_bit.next = self.enable.val()
            && self.position.overhead.val()
            && self.position.block.val() == self.at.m_block
            && self.position.subframe.val() == self.at.x_subframe;
        self.remote.each_frame.next = self.is_x_bit.val();
        self.remote.in_frame.next = self.locked.q.val();
        self.remote.sample.next = self.is_x_bit.val() && self.locked.q.val();
        self.remote.is_sent.next = !self.data.val();

        // Meaningful for an F or M bit.
        self.wrong.next = self.data.val() != (self.position.block.val() == self.at.f1_block);
        if self.position.block.val() == self.at.m_block {
            self.wrong.next =
                self.data.val() == (self.position.subframe.val() == self.at.m0_subframe);
        }

        self.ready.d.next = false;
        self.dropped.d.next = 0.into();
        self.faulted.d.next = false;
        if self.enable.val() {
            if self.position.align.val() {
                self.aligned.d.next = true;
            }
            if !self.position.overhead.val() {
                self.received.d.next = self.data.val() ^ self.position.tributary.val().get_bit(0);
                self.lane.d.next = self.position.tributary.val();
                if self.position.opportunity.val() && self.c_ones.q.val().get_bit(1) {
                    self.dropped.d.next = bits::<4>(1) << self.position.tributary.val();
                } else {
                    self.ready.d.next = true;
                }
            } else if self.position.block.val() == self.at.m_block {
                self.c_ones.d.next = 0.into();
                if !self.locked.q.val() {
                    self.locked.d.next = self.aligned.q.val();
                    self.f_history.d.next = 0.into();
                    self.m_history.d.next = 0.into();
                } else if self.position.subframe.val() != self.at.x_subframe {
                    self.faulted.d.next = self.wrong.val();
                    self.m_history.d.next =
                        (self.m_history.q.val() << 1).replace_bit(0, self.wrong.val());
                    if self.wrong.val() && self.m_history.q.val().any() {
                        self.aligned.d.next = false;
                        self.locked.d.next = false;
                    }
                }
            } else if self.position.block.val() != self.at.f0_block
                && self.position.block.val() != self.at.f1_block
            {
                self.c_ones.d.next = self.c_ones.q.val() + self.data.val();
            } else if self.locked.q.val() {
                self.faulted.d.next = self.wrong.val();
                self.f_history.d.next =
                    (self.f_history.q.val() << 1).replace_bit(0, self.wrong.val());
                if self.wrong.val() && self.f_history.q.val().any() {
                    self.aligned.d.next = false;
                    self.locked.d.next = false;
                }
            }
        }
    }
}
