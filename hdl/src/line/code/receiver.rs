use crate::prelude::*;

/// Classifies each symbol of a line whose code never sends `RUN` zeros in a row.
///
/// Loss of signal is set by 192 zeros. It is cleared by 192 symbols that start
/// with a pulse and hold no such run. Latency: one clock for `los`, none for the rest.
#[derive(LogicBlock, Default)]
pub(super) struct Receiver<const RUN: u64> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub pos: Signal<In, Bit>,
    pub neg: Signal<In, Bit>,
    pub pulse: Signal<Out, Bit>,
    /// The pulse has the polarity of the last, or is positive and the first.
    pub repeats: Signal<Out, Bit>,
    /// There has been a pulse before this symbol.
    pub started: Signal<Out, Bit>,
    /// Both rails are high, which no line can carry.
    pub clash: Signal<Out, Bit>,
    /// This symbol is the zero that makes a run too long.
    pub excess: Signal<Out, Bit>,
    pub los: Signal<Out, Bit>,
    run: Const<8, RUN>,
    zeros: DFF<Bits<8>>,
    healthy: DFF<Bits<8>>,
    lost: DFF<Bit>,
    was_negative: DFF<Bit>,
    seen: DFF<Bit>,
}

impl<const RUN: u64> Logic for Receiver<RUN> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, zeros, healthy, lost, was_negative, seen);
        self.pulse.next = self.pos.val() | self.neg.val();
        self.clash.next = self.pos.val() & self.neg.val();
        self.repeats.next = self.pulse.val() & (self.neg.val() == self.was_negative.q.val());
        self.started.next = self.seen.q.val();
        self.los.next = self.lost.q.val();
        self.excess.next = !self.pulse.val() & (self.zeros.q.val() == self.run.val() - 1);
        if self.enable.val() {
            self.was_negative.d.next =
                self.neg.val() | (self.was_negative.q.val() & !self.pos.val());
            self.seen.d.next = self.seen.q.val() | self.pulse.val();
            self.zeros.d.next = self.zeros.q.val() + 1;
            if self.zeros.q.val() == 191 {
                self.zeros.d.next = 191.into();
                if !self.pulse.val() {
                    self.lost.d.next = true;
                }
            }
            if self.pulse.val() {
                self.zeros.d.next = 0.into();
            }
            if self.lost.q.val() {
                self.healthy.d.next = 0.into();
                if self.pulse.val() || self.zeros.q.val() < self.run.val() - 1 {
                    if self.healthy.q.val() == 191 {
                        self.lost.d.next = false;
                    } else {
                        self.healthy.d.next = self.healthy.q.val() + 1;
                    }
                }
            }
        }
    }
}
