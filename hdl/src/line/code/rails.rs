use crate::prelude::*;

/// Gives each pulse its polarity, as if a positive one had gone before the first.
///
/// Latency: one clock. The rails hold until the next symbol.
#[derive(LogicBlock, Default)]
pub(super) struct Rails {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub pulse: Signal<In, Bit>,
    /// The pulse repeats the last polarity.
    pub violation: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub pos: Signal<Out, Bit>,
    pub neg: Signal<Out, Bit>,
    negative: Signal<Local, Bit>,
    was_negative: DFF<Bit>,
    sent: DFF<Bit>,
    sent_pos: DFF<Bit>,
    sent_neg: DFF<Bit>,
}

impl Logic for Rails {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_negative, sent, sent_pos, sent_neg);
        self.valid.next = self.sent.q.val();
        self.pos.next = self.sent_pos.q.val();
        self.neg.next = self.sent_neg.q.val();

        self.negative.next = self.was_negative.q.val() ^ (self.pulse.val() & !self.violation.val());
        self.sent.d.next = self.enable.val();
        if self.enable.val() {
            self.was_negative.d.next = self.negative.val();
            self.sent_pos.d.next = self.pulse.val() & !self.negative.val();
            self.sent_neg.d.next = self.pulse.val() & self.negative.val();
        }
    }
}
