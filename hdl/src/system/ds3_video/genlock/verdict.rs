use super::line::{Ages, LineIn, ReadingIn, Schedule};
use crate::prelude::*;

/// Chooses between line lock and burst lock (section 4.1.3).
///
/// Burst lock begins when the burst has kept within 45 degrees of one place for 128 lines. It ends
/// if that drags the edge 1.5 pels, and then it takes 4,096 lines to begin again. Latency: one step.
#[derive(LogicBlock, SmartDefault)]
pub struct Verdict {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    pub reading: ReadingIn,
    pub has_colour: Signal<Out, Bit>,
    pub is_burst_locked: Signal<Out, Bit>,
    /// There is colour, but no burst lock.
    pub is_turning: Signal<Out, Bit>,
    /// It has been in burst lock for 32 lines.
    pub is_settled: Signal<Out, Bit>,
    locked: DFF<Bit>,
    /// The lines until the source counts as monochrome.
    colour: DFF<Bits<5>>,
    reference: DFF<Bits<10>>,
    /// The lines for which the burst has stayed near `reference`, or been locked to.
    steady: DFF<Bits<12>>,
    strays: DFF<Bits<3>>,
    is_wary: DFF<Bit>,
    /// From 45 degrees before the reference.
    turned: Signal<Local, Bits<10>>,
    most_early: Const<11, { 1024 + 384 }>,
    most_late: Const<11, { 1024 - 383 }>,
    at: Schedule,
    ages: Ages,
}

impl Logic for Verdict {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, locked, colour, reference, steady, strays, is_wary
        );
        self.has_colour.next = self.colour.q.val().any();
        self.is_burst_locked.next = self.locked.q.val();
        self.is_turning.next = self.has_colour.val() & !self.locked.q.val();
        self.is_settled.next = self.locked.q.val() & self.steady.q.val().get_bit(5);
        self.turned.next = self.reading.burst.val() - self.reference.q.val() + 128;
        if self.line.step.val() && self.line.pel.val() == self.at.measured {
            if self.locked.q.val() {
                if !self.is_settled.val() {
                    self.steady.d.next = self.steady.q.val() + 1;
                }
                if self.strays.q.val().all() || !self.has_colour.val() {
                    self.locked.d.next = false;
                    self.is_wary.d.next = self.strays.q.val().all();
                }
                if self.line.has_sync.val() {
                    self.strays.d.next = 0.into();
                    if self.reading.lead.val() > self.most_early.val()
                        || self.reading.lead.val() < self.most_late.val()
                    {
                        self.strays.d.next = self.strays.q.val() + 1;
                    }
                }
            } else {
                self.strays.d.next = 0.into();
                if self.reading.has_burst.val() {
                    self.steady.d.next = self.steady.q.val() + 1;
                    if self.line.age.val() < self.ages.lines_found || self.turned.val() >= 256 {
                        self.reference.d.next = self.reading.burst.val();
                        self.steady.d.next = 0.into();
                    } else if self.steady.q.val().all()
                        || (self.steady.q.val() == 127 && !self.is_wary.q.val())
                    {
                        self.locked.d.next = true;
                        self.steady.d.next = 0.into();
                    }
                }
            }
            if self.reading.has_burst.val() {
                self.colour.d.next = 31.into();
            } else if self.has_colour.val() {
                self.colour.d.next = self.colour.q.val() - 1;
            }
            if self.line.age.val() == 0 {
                self.locked.d.next = false;
                self.is_wary.d.next = false;
                self.steady.d.next = 0.into();
            }
        }
    }
}
