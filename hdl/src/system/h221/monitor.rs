use super::{Frame, aligner::PlacedIn, crc::Crc4};
use crate::prelude::*;

/// Checks each block's CRC-4, and tells a false frame alignment by its failures. Latency: a clock.
///
/// Checking stops after eight words of ones, and starts after two in a row that hold a 0. Without
/// it, a block is bad if its BAS has an error. 89 bad blocks in 100 are a false alignment.
#[derive(LogicBlock, Default)]
pub(super) struct Monitor {
    pub clock: Signal<In, Clock>,
    pub line: PlacedIn,
    pub bas_had_errors: Signal<In, Bit>,
    pub checking: Signal<Out, Bit>,
    /// The last block failed.
    pub failed: Signal<Out, Bit>,
    pub is_false: Signal<Out, Bit>,
    /// The far end's A bit over its E bit, with each block in multiframe alignment.
    pub far_bits: FlowOut<Bits<2>>,
    crc: Crc4,
    at: Frame,
    checked: DFF<Bit>,
    a_and_e: DFF<Bits<2>>,
    in_use: DFF<Bit>,
    had_zero: DFF<Bit>,
    ones: DFF<Bits<3>>,
    last_failed: DFF<Bit>,
    blocks: DFF<Bits<7>>,
    bad_blocks: DFF<Bits<7>>,
    verdict: DFF<Bit>,
    fas_ends: Signal<Local, Bit>,
    bas_ends: Signal<Local, Bit>,
    /// With `fas_ends`: C1 to C4.
    word: Signal<Local, Bits<4>>,
    with_this: Signal<Local, Bits<7>>,
}

impl Logic for Monitor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_use, had_zero, ones, last_failed, blocks);
        dff_setup!(self, clock, bad_blocks, verdict, checked, a_and_e);
        clock!(self, clock, crc);
        self.crc.enable.next = self.line.valid.val() && self.line.in_frame.val();
        self.crc.data.next = self.line.data.val();
        self.crc.column.next = self.line.column.val();
        self.crc.row.next = self.line.row.val();
        self.crc.odd.next = self.line.odd.val();
        self.fas_ends.next = self.line.is_service.val()
            && self.line.odd.val()
            && self.line.row.val() == self.at.fas_ends;
        self.bas_ends.next = self.line.is_service.val()
            && self.line.odd.val()
            && self.line.row.val() == self.at.bas_ends;
        self.word.next = self.line.service.val().get_bits::<4>(0);
        self.far_bits.valid.next = self.checked.q.val();
        self.far_bits.data.next = self.a_and_e.q.val();
        self.checked.d.next = false;
        if self.fas_ends.val() && self.line.aligned.val() {
            self.checked.d.next = true;
            self.a_and_e.d.next = self.line.service.val().get_bits::<2>(4);
        }

        self.checking.next = self.in_use.q.val() && self.line.in_frame.val();
        self.failed.next = self.last_failed.q.val() && self.line.in_frame.val();
        self.is_false.next = self.verdict.q.val();
        self.with_this.next = self.bad_blocks.q.val();
        if self.last_failed.q.val() || (!self.in_use.q.val() && self.bas_had_errors.val()) {
            self.with_this.next = self.bad_blocks.q.val() + 1;
        }

        if !self.line.in_frame.val() {
            self.in_use.d.next = false;
            self.had_zero.d.next = false;
            self.ones.d.next = 0.into();
            self.last_failed.d.next = false;
            self.blocks.d.next = 0.into();
            self.bad_blocks.d.next = 0.into();
            self.verdict.d.next = false;
        } else if self.fas_ends.val() {
            // The two words that start the checking also see out the block that was joined late.
            self.last_failed.d.next =
                self.in_use.q.val() && self.word.val() != self.crc.remainder.val();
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
