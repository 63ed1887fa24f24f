use crate::common::Multiplier;
use crate::prelude::*;
use crate::system::ds3_video::filter::Kernel;

/// Takes an ADC's samples to 4fsc.
///
/// Each sample is shared among the four pels around it, so one kernel serves every rate. The gain is
/// 2^32 over `ratio`. Latency: two pels and five samples.
#[derive(LogicBlock, Default)]
pub struct Resampler {
    pub clock: Signal<In, Clock>,
    /// As on the genlock.
    pub ratio: Signal<In, Bits<32>>,
    /// How much faster the pels should be, in 2^-21. Signed.
    pub trim: Signal<In, Bits<16>>,
    pub adc: FlowIn<Bits<12>>,
    /// Offset binary.
    pub pels: FlowOut<Bits<16>>,
    taking: DFF<Bit>,
    zero_is_due: DFF<Bit>,
    /// Signed, at each stage before the kernel.
    taken: DFF<Bits<16>>,
    placed: DFF<Bits<16>>,
    weighed: DFF<Bits<16>>,
    /// A sample's length and place, in 2^-32 of a pel.
    stride: DFF<Bits<32>>,
    phase: DFF<Bits<32>>,
    /// A bit for each stage: its sample is the first after a pel.
    passed: DFF<Bits<4>>,
    sums: [DFF<Bits<28>>; 4],
    finished: DFF<Bits<16>>,
    kernel: Kernel,
    change: Multiplier,
    /// Near or below 4fsc, a zero goes after each sample, so that a stride is less than a pel.
    is_doubled: Signal<Local, Bit>,
    nominal: Signal<Local, Bits<32>>,
    next_phase: Signal<Local, Bits<32>>,
    least_doubled: Const<32, 0x7800_0000>,
}

impl Logic for Resampler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, taking, zero_is_due, taken, placed, weighed);
        dff_setup!(self, clock, stride, phase, passed, finished);
        clock!(self, clock, kernel, change);
        self.is_doubled.next = self.ratio.val() >= self.least_doubled.val();
        self.nominal.next = self.ratio.val() << 1;
        if self.is_doubled.val() {
            self.nominal.next = self.ratio.val();
        }
        self.change.enable.next = self.taking.q.val();
        self.change.value.next = self.trim.val();
        self.change.factor.next = bit_cast::<16, 11>(self.nominal.val().get_bits::<11>(21));
        self.next_phase.next = self.phase.q.val() + self.stride.q.val();
        self.kernel.enable.next = self.taking.q.val();
        self.kernel.phase.next = self.phase.q.val().get_bits::<9>(23);
        for i in 0..4 {
            self.kernel.values[i].next = self.weighed.q.val();
            self.sums[i].clock.next = self.clock.val();
            self.sums[i].d.next = self.sums[i].q.val();
        }
        self.pels.valid.next = self.taking.q.val() && self.passed.q.val().get_bit(3);
        self.pels.data.next = self.finished.q.val();

        self.taking.d.next = self.adc.valid.val() | self.zero_is_due.q.val();
        self.zero_is_due.d.next = self.adc.valid.val() & self.is_doubled.val();
        self.taken.d.next = 0.into();
        if self.adc.valid.val() {
            self.taken.d.next = bit_cast::<16, 12>(self.adc.data.val()) - 2048;
        }
        if self.taking.q.val() {
            self.stride.d.next = self.nominal.val() + self.change.product.val();
            self.phase.d.next = self.next_phase.val();
            self.passed.d.next = (self.passed.q.val() << 1)
                | bit_cast::<4, 1>((self.next_phase.val() < self.phase.q.val()).into());
            self.placed.d.next = self.taken.q.val();
            self.weighed.d.next = self.placed.q.val();
            if self.passed.q.val().get_bit(2) {
                self.finished.d.next = self.sums[0].q.val().get_bits::<16>(12) ^ 0x8000;
                for i in 0..3 {
                    self.sums[i].d.next =
                        self.sums[i + 1].q.val() + self.kernel.products[i].val().get_bits::<28>(0);
                }
                self.sums[3].d.next = self.kernel.products[3].val().get_bits::<28>(0);
            } else {
                for i in 0..4 {
                    self.sums[i].d.next =
                        self.sums[i].q.val() + self.kernel.products[i].val().get_bits::<28>(0);
                }
            }
        }
    }
}
