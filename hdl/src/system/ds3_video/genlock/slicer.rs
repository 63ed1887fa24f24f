use crate::prelude::*;

/// Finds sync pulses at any gain and offset, before the clamp knows where they are.
///
/// It slices 3/16 of the way from the least to the most of the last 1,024 pels, which is below
/// blanking even on a white line. Latency: 6 to 15 pels, by the picture.
#[derive(LogicBlock, Default)]
pub struct Slicer {
    pub clock: Signal<In, Clock>,
    pub pels: FlowIn<Bits<16>>,
    /// The pels for which the signal has been low, up to 255.
    pub run: Signal<Out, Bits<8>>,
    last: DFF<Bits<16>>,
    before_last: DFF<Bits<16>>,
    /// A running mean with no subcarrier, and four bits of fraction.
    smooth: DFF<Bits<20>>,
    count: DFF<Bits<10>>,
    least: DFF<Bits<16>>,
    most: DFF<Bits<16>>,
    slice: DFF<Bits<16>>,
    low_for: DFF<Bits<8>>,
    level: Signal<Local, Bits<16>>,
    span: Signal<Local, Bits<16>>,
}

impl Logic for Slicer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last, before_last, smooth, count, least, most);
        dff_setup!(self, clock, slice, low_for);
        self.run.next = self.low_for.q.val();
        self.level.next = self.smooth.q.val().get_bits::<16>(4);
        self.span.next = self.most.q.val() - self.least.q.val();
        if self.pels.valid.val() {
            self.last.d.next = self.pels.data.val();
            self.before_last.d.next = self.last.q.val();
            self.smooth.d.next = self.smooth.q.val() - (self.smooth.q.val() >> 3)
                + bit_cast::<20, 16>(self.pels.data.val())
                + bit_cast::<20, 16>(self.before_last.q.val());
            if self.level.val() >= self.slice.q.val() {
                self.low_for.d.next = 0.into();
            } else if !self.low_for.q.val().all() {
                self.low_for.d.next = self.low_for.q.val() + 1;
            }

            self.count.d.next = self.count.q.val() + 1;
            if self.count.q.val() == 0 {
                self.slice.d.next =
                    self.least.q.val() + (self.span.val() >> 3) + (self.span.val() >> 4);
            }
            if self.count.q.val() == 0 || self.level.val() < self.least.q.val() {
                self.least.d.next = self.level.val();
            }
            if self.count.q.val() == 0 || self.level.val() > self.most.q.val() {
                self.most.d.next = self.level.val();
            }
        }
    }
}
