use crate::prelude::*;

/// Checks each block's CRC-4, and tells a false frame alignment by its failures. Latency: a clock.
///
/// Checking stops after eight words of ones, and starts after two in a row that hold a 0. Without
/// it, a block is bad if its BAS has an error. 89 bad blocks in 100 are a false alignment.
#[derive(LogicBlock, Default)]
pub(super) struct Monitor {
    pub clock: Signal<In, Clock>,
    pub in_frame: Signal<In, Bit>,
    /// `word` is C1 to C4.
    pub enable: Signal<In, Bit>,
    pub word: Signal<In, Bits<4>>,
    pub remainder: Signal<In, Bits<4>>,
    /// Once a block, after `enable`.
    pub bas_ends: Signal<In, Bit>,
    pub bas_had_errors: Signal<In, Bit>,
    pub checking: Signal<Out, Bit>,
    /// The last block failed.
    pub failed: Signal<Out, Bit>,
    pub is_false: Signal<Out, Bit>,
    in_use: DFF<Bit>,
    had_zero: DFF<Bit>,
    ones: DFF<Bits<3>>,
    last_failed: DFF<Bit>,
    blocks: DFF<Bits<7>>,
    bad_blocks: DFF<Bits<7>>,
    verdict: DFF<Bit>,
    with_this: Signal<Local, Bits<7>>,
}

impl Logic for Monitor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_use, had_zero, ones, last_failed, blocks);
        dff_setup!(self, clock, bad_blocks, verdict);
        self.checking.next = self.in_use.q.val() && self.in_frame.val();
        self.failed.next = self.last_failed.q.val() && self.in_frame.val();
        self.is_false.next = self.verdict.q.val();
        self.with_this.next = self.bad_blocks.q.val();
        if self.last_failed.q.val() || (!self.in_use.q.val() && self.bas_had_errors.val()) {
            self.with_this.next = self.bad_blocks.q.val() + 1;
        }

        if !self.in_frame.val() {
            self.in_use.d.next = false;
            self.had_zero.d.next = false;
            self.ones.d.next = 0.into();
            self.last_failed.d.next = false;
            self.blocks.d.next = 0.into();
            self.bad_blocks.d.next = 0.into();
            self.verdict.d.next = false;
        } else if self.enable.val() {
            // The two words that start the checking also see out the block that was joined late.
            self.last_failed.d.next =
                self.in_use.q.val() && self.word.val() != self.remainder.val();
            self.had_zero.d.next = !self.word.val().all();
            if self.word.val().all() {
                self.ones.d.next = self.ones.q.val() + 1;
                self.in_use.d.next = self.in_use.q.val() && !self.ones.q.val().all();
            } else {
                self.ones.d.next = 0.into();
                self.in_use.d.next = self.in_use.q.val() || self.had_zero.q.val();
            }
        } else if self.bas_ends.val() {
            self.blocks.d.next = self.blocks.q.val() + 1;
            self.bad_blocks.d.next = self.with_this.val();
            if self.blocks.q.val() == 99 {
                self.blocks.d.next = 0.into();
                self.bad_blocks.d.next = 0.into();
                self.verdict.d.next = self.with_this.val() >= 89;
            }
        }
    }
}
