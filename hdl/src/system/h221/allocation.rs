use super::bas::{BasDecoder, Code, is_allocation};
use super::{Frame, NEUTRAL, aligner::PlacedIn};
use crate::prelude::*;

/// Reads each BAS, and puts an allocation in force from the next sub-multiframe. A BAS counts only
/// after a frame word with at most two errors. Latency: a clock.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct AllocationReader {
    pub clock: Signal<In, Clock>,
    pub line: PlacedIn,
    pub bas: FlowOut<Bits<8>>,
    pub corrected: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    /// The BAS that this bit would end has errors. Combinational.
    pub has_errors: Signal<Out, Bit>,
    pub allocation: Signal<Out, Bits<8>>,
    /// The next sub-multiframe is to be unframed.
    pub unframing: Signal<Out, Bit>,
    pub boundary: Signal<Out, Bit>,
    decoder: BasDecoder,
    #[default(Rom::new(is_allocation))]
    allocations: Rom<8, Bit>,
    at: Frame,
    codes: Code,
    neutral: Const<8, NEUTRAL>,
    even_bas: DFF<Bits<8>>,
    announced: DFF<Bits<8>>,
    in_force: DFF<Bits<8>>,
    has_bas: DFF<Bit>,
    code: DFF<Bits<8>>,
    mended: DFF<Bit>,
    refused: DFF<Bit>,
    has_ended: DFF<Bit>,
    next_allocation: Signal<Local, Bits<8>>,
}

impl Logic for AllocationReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, even_bas, announced, in_force, has_bas, code);
        dff_setup!(self, clock, mended, refused, has_ended);
        self.bas.valid.next = self.has_bas.q.val();
        self.bas.data.next = self.code.q.val();
        self.corrected.next = self.mended.q.val();
        self.error.next = self.refused.q.val();
        self.has_errors.next = self.decoder.had_errors.val();
        self.boundary.next = self.has_ended.q.val();
        self.allocation.next = self.in_force.q.val() ^ self.neutral.val();
        self.next_allocation.next = self.announced.q.val() ^ self.neutral.val();
        self.unframing.next = self.next_allocation.val().get_bits::<6>(2) == self.codes.unframed;
        self.decoder.even.next = self.even_bas.q.val();
        self.decoder.odd.next = self.line.service.val();
        self.allocations.address.next = self.decoder.bas.val();

        self.has_bas.d.next = false;
        self.refused.d.next = false;
        self.has_ended.d.next = false;
        if self.line.is_service.val() {
            if !self.line.odd.val() {
                if self.line.row.val() == self.at.bas_ends {
                    self.even_bas.d.next = self.line.service.val();
                }
            } else if self.line.aligned.val() {
                if self.line.row.val() == self.at.bas_ends {
                    if self.decoder.readable.val() && self.line.word_errors.val() <= 2 {
                        self.has_bas.d.next = true;
                        self.code.d.next = self.decoder.bas.val();
                        self.mended.d.next = self.decoder.had_errors.val();
                        if self.allocations.data.val() {
                            self.announced.d.next = self.decoder.bas.val() ^ self.neutral.val();
                        }
                    } else {
                        self.refused.d.next = true;
                    }
                } else if self.line.row.val() == self.at.last_row {
                    self.has_ended.d.next = true;
                    self.in_force.d.next = self.announced.q.val();
                }
            }
            if self.line.restarts.val() {
                self.announced.d.next = 0.into();
                self.in_force.d.next = 0.into();
            }
        }
    }
}
