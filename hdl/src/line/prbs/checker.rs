use super::{fixed::FixedPattern, sequence::Sequence};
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
    any_pattern: PatternChecker,
}

impl Logic for PrbsChecker {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, any_pattern);
        self.any_pattern.enable.next = self.enable.val();
        self.any_pattern.pattern.next =
            bit_cast::<4, 2>(self.pattern.val()).replace_bit(0, self.pattern.val() == 1);
        self.any_pattern.invert.next = false;
        self.any_pattern.data.next = self.data.val();
        self.any_pattern.overwritten.next = false;
        self.any_pattern.clear.next = self.clear.val();
        self.locked.next = self.any_pattern.locked.val();
        self.error.next = self.any_pattern.error.val();
        self.errors.next = self.any_pattern.errors.val();
    }
}

/// Self-synchronising checker for every pattern of the pattern generator (ITU-T O.150, ANSI T1.403).
///
/// It learns a sequence from the line, or slides a fixed pattern along it, and locks after 64
/// right predictions. It then runs on its own, so that a wrong bit counts once. It unlocks at 16
/// errors in a block of 64 bits. For a fixed pattern the block is 256 bits, as a slip spoils few.
///
/// Latency: one clock, and two for `errors`.
#[derive(LogicBlock, Default)]
pub struct PatternChecker {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 0 for 2^15-1, 1 for 2^23-1, 2 for QRSS, 3 for 2^11-1, 4 for 3 in 24, 5 for 1 in 8, 6 for 2 in 8, 7 for ones, 8 for zeros, 9 for alternating, 10 for loop up, 11 for loop down, 12 for NIU loop up, 13 for NIU loop down.
    pub pattern: Signal<In, Bits<4>>,
    /// Expects the opposite polarity to the standard's.
    pub invert: Signal<In, Bit>,
    /// The bit to check.
    pub data: Signal<In, Bit>,
    /// With `enable`: an F bit has taken this bit's place, so the pattern moves on unchecked.
    pub overwritten: Signal<In, Bit>,
    /// Restarts `errors`.
    pub clear: Signal<In, Bit>,
    /// The pattern is there.
    pub locked: Signal<Out, Bit>,
    /// High for a clock for each wrong bit, while locked.
    pub error: Signal<Out, Bit>,
    /// Their count, which stops at its largest value.
    pub errors: Signal<Out, Bits<32>>,
    random: Sequence,
    fixed: FixedPattern,
    counter: EventCounter<32>,
    in_step: DFF<Bit>,
    /// Right predictions in a row, or when locked the place in a block.
    run: DFF<Bits<6>>,
    /// Blocks of 64 in a fixed pattern's longer one.
    quarter: DFF<Bits<2>>,
    recent: DFF<Bits<4>>,
    wrong: DFF<Bit>,
    is_fixed: Signal<Local, Bit>,
    received: Signal<Local, Bit>,
    differs: Signal<Local, Bit>,
}

impl Logic for PatternChecker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_step, run, quarter, recent, wrong);
        clock!(self, clock, random, fixed, counter);
        self.is_fixed.next = self.pattern.val().get_bits::<2>(2).any();
        self.received.next = self.data.val() ^ self.invert.val();
        self.random.enable.next = self.enable.val();
        self.random.pattern.next = self.pattern.val().get_bits::<2>(0);
        self.random.load.next = !self.in_step.q.val() && !self.overwritten.val();
        self.random.data.next = self.received.val();
        self.fixed.pattern.next = self.pattern.val();
        if self.overwritten.val() {
            self.differs.next = false;
        } else if self.is_fixed.val() {
            self.differs.next = self.received.val() != self.fixed.predicted.val();
        } else if self.in_step.q.val() {
            self.differs.next = self.received.val() != self.random.predicted.val();
        } else {
            self.differs.next =
                (self.received.val() != self.random.linear.val()) | self.random.stuck.val();
        }
        self.fixed.enable.next = self.enable.val() && (self.in_step.q.val() || !self.differs.val());
        self.counter.pulse.next = self.wrong.q.val();
        self.counter.clear.next = self.clear.val();
        self.locked.next = self.in_step.q.val();
        self.error.next = self.wrong.q.val();
        self.errors.next = self.counter.count.val();

        self.wrong.d.next = false;
        if self.enable.val() {
            self.run.d.next = self.run.q.val() + 1;
            if !self.in_step.q.val() {
                if self.differs.val() {
                    self.run.d.next = 0.into();
                } else if self.run.q.val().all() {
                    self.in_step.d.next = true;
                }
            } else if self.differs.val() {
                self.wrong.d.next = true;
                self.recent.d.next = self.recent.q.val() + 1;
                if self.recent.q.val().all() {
                    self.in_step.d.next = false;
                    self.run.d.next = 0.into();
                }
            }
            if self.run.q.val().all() {
                self.quarter.d.next = self.quarter.q.val() + 1;
                if !self.is_fixed.val() || self.quarter.q.val().all() {
                    self.recent.d.next = 0.into();
                }
            }
        }
    }
}
