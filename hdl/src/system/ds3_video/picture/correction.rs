use crate::prelude::*;

/// The positions from a column's `sent` value being looked up to the `guess` that
/// it corrects: one to look it up, and four in the filter.
pub(crate) const CORRECTION_LEAD: i64 = 5;

/// Fills in the corrections of the odd columns from those sent for the even ones,
/// by `[1, 0, -5, 8, -5, 0, 1] / 8` (section 4.3.2.1). Latency: four positions.
#[derive(LogicBlock, Default)]
pub struct CorrectionFilter {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    /// High at every other position, where `sent` is taken.
    pub even_column: Signal<In, Bit>,
    /// In two's complement, as is `correction`.
    pub sent: Signal<In, Bits<13>>,
    pub correction: Signal<Out, Bits<10>>,
    taps: [DFF<Bits<13>>; 4],
    near: DFF<Bits<13>>,
    far: DFF<Bits<13>>,
    result: DFF<Bits<10>>,
    total: Signal<Local, Bits<13>>,
}

impl Logic for CorrectionFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, near, far, result);
        for i in 0..4 {
            self.taps[i].clock.next = self.clock.val();
            self.taps[i].d.next = self.taps[i].q.val();
        }
        self.correction.next = self.result.q.val();
        self.total.next = self.far.q.val() - self.near.q.val();

        if self.even_column.val() {
            if self.phase.val().get_bit(0) {
                self.taps[0].d.next = self.sent.val();
                for i in 1..4 {
                    self.taps[i].d.next = self.taps[i - 1].q.val();
                }
            }
            if self.phase.val().get_bit(1) {
                self.near.d.next = self.taps[1].q.val() + self.taps[2].q.val();
                self.far.d.next = self.taps[0].q.val() + self.taps[3].q.val();
            }
            if self.phase.val().get_bit(2) {
                self.near.d.next = (self.near.q.val() << 2) + self.near.q.val();
                self.far.d.next = self.far.q.val() + 4;
            }
            if self.phase.val().get_bit(3) {
                self.result.d.next = self.total.val().get_bits::<10>(3);
            }
        } else if self.phase.val().get_bit(3) {
            self.result.d.next = self.taps[1].q.val().get_bits::<10>(0);
        }
    }
}
