use super::sequence::Sequence;
use crate::common::EventCounter;
use crate::prelude::*;

/// Self-synchronising PRBS checker (ITU-T O.150): 2^15-1, 2^23-1 and QRSS.
///
/// It learns the pattern from the line, and locks after 64 right predictions. It then
/// runs on its own, so that a wrong bit counts once. It unlocks at 16 errors in a block
/// of 64 bits, and never locks to all ones or all zeros.
///
/// Latency: one clock, and two for `errors`.
#[derive(LogicBlock, Default)]
pub struct PrbsChecker {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 0 for 2^15-1, 1 for 2^23-1, 2 for QRSS.
    pub pattern: Signal<In, Bits<2>>,
    /// The bit to check.
    pub data: Signal<In, Bit>,
    /// Restarts `errors`.
    pub clear: Signal<In, Bit>,
    /// The pattern has been found.
    pub locked: Signal<Out, Bit>,
    /// High for a clock for each wrong bit, while locked.
    pub error: Signal<Out, Bit>,
    /// Their count, which stops at its largest value.
    pub errors: Signal<Out, Bits<32>>,
    local_copy: Sequence,
    counter: EventCounter<32>,
    in_step: DFF<Bit>,
    /// Right predictions in a row, or when locked the place in a block.
    run: DFF<Bits<6>>,
    recent: DFF<Bits<4>>,
    wrong: DFF<Bit>,
}

impl Logic for PrbsChecker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_step, run, recent, wrong);
        clock!(self, clock, local_copy, counter);
        self.local_copy.enable.next = self.enable.val();
        self.local_copy.pattern.next = self.pattern.val();
        self.local_copy.load.next = !self.in_step.q.val();
        self.local_copy.data.next = self.data.val();
        self.counter.pulse.next = self.wrong.q.val();
        self.counter.clear.next = self.clear.val();
        self.locked.next = self.in_step.q.val();
        self.error.next = self.wrong.q.val();
        self.errors.next = self.counter.count.val();

        self.wrong.d.next = false;
        if self.enable.val() {
            self.run.d.next = self.run.q.val() + 1;
            if !self.in_step.q.val() {
                if self.data.val() != self.local_copy.linear.val() || self.local_copy.stuck.val() {
                    self.run.d.next = 0.into();
                } else if self.run.q.val().all() {
                    self.in_step.d.next = true;
                }
            } else if self.data.val() != self.local_copy.predicted.val() {
                self.wrong.d.next = true;
                self.recent.d.next = self.recent.q.val() + 1;
                if self.recent.q.val().all() {
                    self.in_step.d.next = false;
                    self.run.d.next = 0.into();
                }
            }
            if self.run.q.val().all() {
                self.recent.d.next = 0.into();
            }
        }
    }
}
