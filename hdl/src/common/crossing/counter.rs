use super::Synchroniser;
use crate::common::prelude::*;

/// Carries a count of up to 16 bits that rises by at most one a clock, as a Gray
/// code, so the output is always a value that the input had. Latency: a source
/// clock and three output clocks.
#[derive(LogicBlock, Default)]
pub struct CountCrossing<const WIDTH: usize> {
    pub source_clock: Signal<In, Clock>,
    pub count: Signal<In, Bits<WIDTH>>,
    pub clock: Signal<In, Clock>,
    pub crossed: Signal<Out, Bits<WIDTH>>,
    gray: DFF<Bits<WIDTH>>,
    synchroniser: Synchroniser<Bits<WIDTH>>,
    binary: DFF<Bits<WIDTH>>,
    folded: Signal<Local, Bits<WIDTH>>,
}

impl<const WIDTH: usize> Logic for CountCrossing<WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, source_clock, gray);
        clock!(self, clock, synchroniser, binary);
        self.gray.d.next = self.count.val() ^ (self.count.val() >> 1);
        self.synchroniser.level.next = self.gray.q.val();
        self.folded.next = self.synchroniser.synced.val() ^ (self.synchroniser.synced.val() >> 1);
        self.folded.next = self.folded.val() ^ (self.folded.val() >> 2);
        self.folded.next = self.folded.val() ^ (self.folded.val() >> 4);
        self.binary.d.next = self.folded.val() ^ (self.folded.val() >> 8);
        self.crossed.next = self.binary.q.val();
    }
}

/// Counts another domain's pulses, which may come on every one of its clocks.
///
/// Only the low four bits cross, so `clock` must be faster than an eighth of
/// `source_clock`. Latency: two source clocks and four output clocks.
#[derive(LogicBlock, Default)]
pub struct PulseCounter {
    pub source_clock: Signal<In, Clock>,
    pub pulse: Signal<In, Bit>,
    pub clock: Signal<In, Clock>,
    pub total: Signal<Out, Bits<32>>,
    count: DFF<Bits<4>>,
    crossing: CountCrossing<4>,
    low: DFF<Bits<4>>,
    high: DFF<Bits<28>>,
}

impl Logic for PulseCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, source_clock, count);
        dff_setup!(self, clock, low, high);
        clock!(self, clock, crossing);
        self.crossing.source_clock.next = self.source_clock.val();
        self.crossing.count.next = self.count.q.val();
        if self.pulse.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.low.d.next = self.crossing.crossed.val();
        if self.low.q.val().get_bit(3) && !self.crossing.crossed.val().get_bit(3) {
            self.high.d.next = self.high.q.val() + 1;
        }
        self.total.next =
            (bit_cast::<32, 28>(self.high.q.val()) << 4) | bit_cast::<32, 4>(self.low.q.val());
    }
}
