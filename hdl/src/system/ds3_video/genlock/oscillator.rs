use super::line::{Ages, LineIn, ReadingIn, Schedule};
use crate::common::SignExtend;
use crate::prelude::*;

/// Follows a subcarrier that is not tied to the lines, and says how far to turn its chroma.
///
/// It is told the line loop's trim, so a tape's flutter does not disturb it. Its gains are 1 and 1/2
/// for 16 lines, and then 1/2 and 1/16. Latency: one step.
#[derive(LogicBlock, Default)]
pub struct Oscillator {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    pub reading: ReadingIn,
    pub trim: Signal<In, Bits<16>>,
    pub has_colour: Signal<In, Bit>,
    pub is_turning: Signal<In, Bit>,
    /// In 1/256 of a cycle.
    pub turn: Signal<Out, Bits<8>>,
    /// Where the subcarrier peaks, in 2^-22 of a pel, and its drift in a pel.
    phase: DFF<Bits<24>>,
    drift: DFF<Bits<24>>,
    expected: DFF<Bits<10>>,
    bursts: DFF<Bits<5>>,
    turning: DFF<Bits<8>>,
    wide_trim: SignExtend<16, 24>,
    miss: SignExtend<10, 24>,
    advanced: Signal<Local, Bits<24>>,
    past_standard: Signal<Local, Bits<24>>,
    /// Pel 1, less half a step of `turn`.
    standard: Const<24, { (1 << 22) - (1 << 15) }>,
    /// The middle of the burst, as the turner will see it.
    mid_burst: Const<10, 126>,
    /// The first guess is 1/8 of a cycle a line fast, as 228 cycles look just like 227.
    lean: Const<24, 2304>,
    at: Schedule,
    ages: Ages,
}

impl Logic for Oscillator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, drift, expected, bursts, turning);
        self.turn.next = self.turning.q.val();
        self.wide_trim.narrow.next = self.trim.val();
        self.miss.narrow.next = self.reading.burst.val() - self.expected.q.val();
        self.advanced.next =
            self.phase.q.val() + self.drift.q.val() + (self.wide_trim.wide.val() << 1);
        self.past_standard.next = self.phase.q.val() - self.standard.val();
        if self.line.step.val() {
            self.turning.d.next = 0.into();
            if self.is_turning.val() {
                self.turning.d.next = self.past_standard.val().get_bits::<8>(16);
            }
            if self.line.pel.val() == self.mid_burst.val() {
                self.expected.d.next = self.phase.q.val().get_bits::<10>(14);
            }
            self.phase.d.next = self.advanced.val();
            if self.line.pel.val() == self.at.measured && self.reading.has_burst.val() {
                self.phase.d.next = self.advanced.val() + (self.miss.wide.val() << 14);
                if self.line.age.val() < self.ages.lines_found || !self.has_colour.val() {
                    self.bursts.d.next = 0.into();
                    self.drift.d.next = !((self.wide_trim.wide.val() << 1) + self.lean.val()) + 1;
                } else if self.bursts.q.val() < 16 {
                    self.bursts.d.next = self.bursts.q.val() + 1;
                    self.drift.d.next = self.drift.q.val() + (self.miss.wide.val() << 3);
                } else {
                    self.phase.d.next = self.advanced.val() + (self.miss.wide.val() << 13);
                    self.drift.d.next = self.drift.q.val() + self.miss.wide.val();
                }
            }
        }
    }
}
