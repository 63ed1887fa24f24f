use super::hunter::Hunter;
use super::position::{Place, Position};
use crate::prelude::*;

/// Keeps the place of each bit in the M-frame, and runs on while it hunts for a new one.
///
/// The frame is lost when 3 of 16 F bits, or 2 of 4 M bits, are wrong. Latency: none for `at`, and
/// one clock for the rest.
#[derive(LogicBlock, Default)]
pub(super) struct Aligner {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub at: Place,
    pub in_frame: Signal<Out, Bit>,
    pub f_error: Signal<Out, Bit>,
    pub m_error: Signal<Out, Bit>,
    position: Position,
    hunter: Hunter,
    aligned: DFF<Bit>,
    locked: DFF<Bit>,
    /// Which of the last 15 F bits were wrong, and how many.
    f_history: DFF<Bits<15>>,
    f_count: DFF<Bits<2>>,
    m_history: DFF<Bits<3>>,
    f_wrong: DFF<Bit>,
    m_wrong: DFF<Bit>,
    wrong: Signal<Local, Bit>,
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, aligned, locked, f_history, f_count, m_history);
        dff_setup!(self, clock, f_wrong, m_wrong);
        clock!(self, clock, position, hunter);
        Place::link(&mut self.at, &mut self.position.at);
        self.in_frame.next = self.locked.q.val();
        self.f_error.next = self.f_wrong.q.val();
        self.m_error.next = self.m_wrong.q.val();
        self.hunter.enable.next = self.enable.val() && !self.aligned.q.val();
        self.hunter.data.next = self.data.val();
        self.position.enable.next = self.enable.val();
        self.position.align.next = self.hunter.found.val();
        self.wrong.next = self.data.val() != self.at.m_bit.val();
        if self.at.is_f_bit.val() {
            self.wrong.next = self.data.val() != self.at.f_bit.val();
        }

        self.f_wrong.d.next = false;
        self.m_wrong.d.next = false;
        if self.enable.val() {
            if self.hunter.found.val() {
                self.aligned.d.next = true;
            }
            if !self.at.is_payload.val() {
                if self.at.is_f_bit.val() {
                    if self.locked.q.val() {
                        self.f_wrong.d.next = self.wrong.val();
                        self.f_history.d.next =
                            (self.f_history.q.val() << 1).replace_bit(0, self.wrong.val());
                        self.f_count.d.next = self.f_count.q.val() + self.wrong.val()
                            - bit_cast::<2, 1>(self.f_history.q.val().get_bits::<1>(14));
                        if self.wrong.val() && self.f_count.q.val() == 2 {
                            self.aligned.d.next = false;
                            self.locked.d.next = false;
                        }
                    }
                } else if self.at.is_lead.val() {
                    if self.at.is_x1.val() {
                        if !self.locked.q.val() {
                            self.locked.d.next = self.aligned.q.val();
                            self.f_history.d.next = 0.into();
                            self.f_count.d.next = 0.into();
                            self.m_history.d.next = 0.into();
                        }
                    } else if self.at.is_m_bit.val() && self.locked.q.val() {
                        self.m_wrong.d.next = self.wrong.val();
                        self.m_history.d.next =
                            (self.m_history.q.val() << 1).replace_bit(0, self.wrong.val());
                        if self.wrong.val() && self.m_history.q.val().any() {
                            self.aligned.d.next = false;
                            self.locked.d.next = false;
                        }
                    }
                }
            }
        }
    }
}
