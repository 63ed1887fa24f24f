use super::line::{Ages, LineIn, Schedule};
use super::window::Window;
use crate::common::SignExtend;
use crate::prelude::*;

/// Finds blanking from each line's sync tip and back porch, and takes it away (section 4.1.4).
///
/// It has a slope along the line, so it follows hum and a coupling capacitor's droop. Its gains are
/// 1/2 and 1/18. Latency: none.
#[derive(LogicBlock, Default)]
pub struct Clamp {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    pub filtered: Signal<In, Bits<16>>,
    /// 32 times the mean height of sync.
    pub height: Signal<In, Bits<24>>,
    /// The same for this line alone, from the pel `update_height`. Signed.
    pub line_height: Signal<Out, Bits<24>>,
    /// The pel less blanking. Signed.
    pub above: Signal<Out, Bits<24>>,
    /// With 16 bits of fraction.
    blanking: DFF<Bits<32>>,
    /// Its change in 16 pels.
    slope: DFF<Bits<24>>,
    /// 64 times its error.
    error: DFF<Bits<24>>,
    tip: Window<38, 69>,
    porch: Window<100, 131>,
    difference: SignExtend<16, 24>,
    drift: SignExtend<20, 32>,
    drifted: Signal<Local, Bits<32>>,
    at: Schedule,
    ages: Ages,
}

impl Logic for Clamp {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, blanking, slope, error);
        clock!(self, clock, tip, porch);
        self.difference.narrow.next =
            self.filtered.val() - self.blanking.q.val().get_bits::<16>(16);
        self.above.next = self.difference.wide.val();
        self.tip.step.next = self.line.step.val();
        self.tip.pel.next = self.line.pel.val();
        self.tip.data.next = self.difference.wide.val();
        self.porch.step.next = self.line.step.val();
        self.porch.pel.next = self.line.pel.val();
        self.porch.data.next = self.difference.wide.val();
        self.line_height.next = self.porch.sum.val() - self.tip.sum.val();
        self.drift.narrow.next = self.slope.q.val().get_bits::<20>(4);
        self.drifted.next = self.blanking.q.val() + self.drift.wide.val();

        if self.line.step.val() {
            self.blanking.d.next = self.drifted.val();
            if self.line.pel.val() == self.at.divide {
                // An equalising line has no tip, and a broad one no porch.
                if !self.line.has_sync.val() {
                    self.error.d.next = self.porch.sum.val() << 1;
                } else if self.line.is_broad.val() {
                    self.error.d.next = (self.tip.sum.val() + self.height.val()) << 1;
                } else {
                    self.error.d.next =
                        self.tip.sum.val() + self.height.val() + self.porch.sum.val();
                }
            } else if self.line.pel.val() == self.at.update_clamp {
                if self.line.age.val() < self.ages.levels_found {
                    self.blanking.d.next =
                        self.drifted.val() + (bit_cast::<32, 24>(self.error.q.val()) << 10);
                    self.slope.d.next = 0.into();
                } else {
                    self.blanking.d.next =
                        self.drifted.val() + (bit_cast::<32, 24>(self.error.q.val()) << 9);
                    self.slope.d.next = self.slope.q.val() + self.error.q.val();
                }
            }
            if self.line.is_jumping.val() {
                self.blanking.d.next = bit_cast::<32, 16>(self.filtered.val()) << 16;
            }
        }
    }
}
