use super::ntsc::PELS;
use crate::prelude::*;

/// A line of 1422 half-DS3 periods. A time stamp of 1 makes it 1421.
const LONG_LINE_CLOCKS: u64 = 2844;
/// Of 1024 lines at the nominal rates, this many are short.
const NOMINAL_SHORT_LINES: u64 = 399;

/// Recovers the 4fsc sample rate from the time stamps (section 4.1.5).
///
/// A stamp gives the length of a line, and the 910 ticks are spread evenly over
/// it, three or four clocks apart. Latency: a stamp sets the next line's length.
#[derive(LogicBlock, Default)]
pub struct ClockRecovery {
    pub clock: Signal<In, Clock>,
    pub line_end: Signal<In, Bit>,
    /// With `line_end`. With no stamp, lines have their nominal mean length.
    pub has_stamp: Signal<In, Bit>,
    pub stamp: Signal<In, Bit>,
    /// Override the stamps, to make up for those that were lost.
    pub hurry: Signal<In, Bit>,
    pub linger: Signal<In, Bit>,
    pub pel_tick: Signal<Out, Bit>,
    /// Below zero until the next tick is due.
    credit: DFF<Bits<12>>,
    short_line: DFF<Bit>,
    flywheel: DFF<Bits<10>>,
    turned: Signal<Local, Bits<11>>,
    pels: Const<12, PELS>,
    long_debit: Const<12, { LONG_LINE_CLOCKS - PELS }>,
    short_debit: Const<12, { LONG_LINE_CLOCKS - 2 - PELS }>,
    nominal_short_lines: Const<11, NOMINAL_SHORT_LINES>,
}

impl Logic for ClockRecovery {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, credit, short_line, flywheel);
        self.pel_tick.next = !self.credit.q.val().get_bit(11);
        if self.credit.q.val().get_bit(11) {
            self.credit.d.next = self.credit.q.val() + self.pels.val();
        } else if self.short_line.q.val() {
            self.credit.d.next = self.credit.q.val() - self.short_debit.val();
        } else {
            self.credit.d.next = self.credit.q.val() - self.long_debit.val();
        }

        self.turned.next =
            bit_cast::<11, 10>(self.flywheel.q.val()) + self.nominal_short_lines.val();
        if self.line_end.val() {
            self.flywheel.d.next = self.turned.val().get_bits::<10>(0);
            if self.hurry.val() || self.linger.val() {
                self.short_line.d.next = self.hurry.val();
            } else if self.has_stamp.val() {
                self.short_line.d.next = self.stamp.val();
            } else {
                self.short_line.d.next = self.turned.val().get_bit(10);
            }
        }
    }
}
