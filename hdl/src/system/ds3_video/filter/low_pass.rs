use crate::prelude::*;

/// A symmetric filter of 23 taps at 4fsc, with a gain of 1 at DC. Latency: 13 pels.
#[derive(LogicBlock)]
pub struct LowPass {
    pub clock: Signal<In, Clock>,
    /// Takes a pel.
    pub step: Signal<In, Bit>,
    pub data: Signal<In, Bits<16>>,
    pub filtered: Signal<Out, Bits<16>>,
    sizes: [Constant<Bits<16>>; 12],
    /// A bit for each negative tap.
    signs: Constant<Bits<12>>,
    exact: [Signal<Local, Bits<32>>; 12],
    /// These keep four bits of fraction.
    products: [DFF<Bits<20>>; 12],
    sums: [DFF<Bits<20>>; 23],
}

impl LowPass {
    /// Takes the taps from one end to the middle, in 2^-14. The first must be positive.
    pub fn new(taps: [i16; 12]) -> Self {
        let sign = |signs, &tap: &i16| signs << 1 | u64::from(tap < 0);
        Self {
            clock: Signal::default(),
            step: Signal::default(),
            data: Signal::default(),
            filtered: Signal::default(),
            sizes: taps.map(|tap| Constant::new(bits(tap.unsigned_abs().into()))),
            signs: Constant::new(bits(taps.iter().rev().fold(0, sign))),
            exact: Default::default(),
            products: Default::default(),
            sums: Default::default(),
        }
    }
}

impl Logic for LowPass {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..12 {
            self.products[i].clock.next = self.clock.val();
            self.products[i].d.next = self.products[i].q.val();
            self.exact[i].next = self.data.val() * self.sizes[i].val();
        }
        for i in 0..23 {
            self.sums[i].clock.next = self.clock.val();
            self.sums[i].d.next = self.sums[i].q.val();
        }
        self.filtered.next = self.sums[22].q.val().get_bits::<16>(4);
        if self.step.val() {
            for i in 0..12 {
                self.products[i].d.next = self.exact[i].val().get_bits::<20>(10);
            }
            self.sums[0].d.next = self.products[0].q.val();
            for i in 1..12 {
                if self.signs.val().get_bit(i) {
                    self.sums[i].d.next = self.sums[i - 1].q.val() - self.products[i].q.val();
                } else {
                    self.sums[i].d.next = self.sums[i - 1].q.val() + self.products[i].q.val();
                }
            }
            for i in 0..11 {
                if self.signs.val().get_bit(i) {
                    self.sums[22 - i].d.next = self.sums[21 - i].q.val() - self.products[i].q.val();
                } else {
                    self.sums[22 - i].d.next = self.sums[21 - i].q.val() + self.products[i].q.val();
                }
            }
        }
    }
}
