use super::line::{Ages, LineIn};
use crate::prelude::*;

/// Times 128 lines against the line clock. A time stamp can only say that a line took 2,842 or 2,844
/// clocks (section 4.1.5), which is from 273 ppm slow to 429 ppm fast. Latency: 128 lines.
#[derive(LogicBlock, Default)]
pub struct RateCheck {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    pub is_off: Signal<Out, Bit>,
    lines: DFF<Bits<7>>,
    clocks: DFF<Bits<20>>,
    off: DFF<Bit>,
    least: Const<20, { 128 * 2842 }>,
    most: Const<20, { 128 * 2844 }>,
    ages: Ages,
}

impl Logic for RateCheck {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lines, clocks, off);
        self.is_off.next = self.off.q.val();
        self.clocks.d.next = self.clocks.q.val() + 1;
        if self.line.step.val() && self.line.pel.val() == 0 {
            self.lines.d.next = self.lines.q.val() + 1;
            if self.line.age.val() < self.ages.lines_found {
                self.lines.d.next = 0.into();
                self.clocks.d.next = 1.into();
                self.off.d.next = false;
            } else if self.lines.q.val().all() {
                self.clocks.d.next = 1.into();
                self.off.d.next =
                    self.clocks.q.val() < self.least.val() || self.clocks.q.val() > self.most.val();
            }
        }
    }
}
