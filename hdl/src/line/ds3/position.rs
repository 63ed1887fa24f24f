use crate::line::multiplex::FramePosition;
use crate::prelude::*;

/// The place of a bit in the M-frame, by the names of ANSI T1.107.
#[derive(LogicInterface, Default)]
pub(crate) struct Place {
    pub is_payload: Signal<Out, Bit>,
    pub tributary: Signal<Out, Bits<3>>,
    /// The bit is stuffing if this subframe's C bits say so.
    pub opportunity: Signal<Out, Bit>,
    pub subframe: Signal<Out, Bits<3>>,
    /// These two are for an overhead bit. One that is neither is a C bit.
    pub is_f_bit: Signal<Out, Bit>,
    pub is_lead: Signal<Out, Bit>,
    /// These five are for a subframe's lead.
    pub is_x1: Signal<Out, Bit>,
    pub is_x2: Signal<Out, Bit>,
    pub is_p1: Signal<Out, Bit>,
    pub is_p2: Signal<Out, Bit>,
    pub is_m_bit: Signal<Out, Bit>,
    /// What it must be, if it is an F bit, and if it is an M bit.
    pub f_bit: Signal<Out, Bit>,
    pub m_bit: Signal<Out, Bit>,
    /// This is subframe 3, whose C bits the idle signal sets to 0.
    pub marks_idle: Signal<Out, Bit>,
}

/// Counts the bits of the M-frame from its first, and names each. Latency: none.
#[derive(LogicBlock, Default)]
pub(crate) struct Position {
    pub clock: Signal<In, Clock>,
    /// Moves to the next bit.
    pub enable: Signal<In, Bit>,
    /// With `enable`: this bit is really the frame's last F bit.
    pub align: Signal<In, Bit>,
    pub at: Place,
    count: FramePosition<6, 7>,
}

impl Logic for Position {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, count);
        self.count.enable.next = self.enable.val();
        self.count.align.next = self.align.val();
        self.at.is_payload.next = !self.count.overhead.val();
        self.at.tributary.next = self.count.tributary.val();
        self.at.opportunity.next = self.count.opportunity.val();
        self.at.subframe.next = self.count.subframe.val();
        self.at.is_f_bit.next = self.count.block.val().get_bit(0);
        self.at.is_lead.next = self.count.block.val() == 0;
        self.at.is_x1.next = self.count.subframe.val() == 0;
        self.at.is_x2.next = self.count.subframe.val() == 1;
        self.at.is_p1.next = self.count.subframe.val() == 2;
        self.at.is_p2.next = self.count.subframe.val() == 3;
        self.at.is_m_bit.next = self.count.subframe.val().get_bit(2);
        self.at.f_bit.next = self.count.block.val().get_bit(1) == self.count.block.val().get_bit(2);
        self.at.m_bit.next = self.count.subframe.val() == 5;
        self.at.marks_idle.next = self.count.subframe.val() == 2;
    }
}
