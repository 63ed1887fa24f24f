use crate::prelude::*;
use crate::system::ds3_video::picture::tables::amplitude;

/// Tries an amplitude of Table 4.5 in each pass over a block, each smaller than the last.
///
/// Latency: two clocks from the end of a pass.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct LeastSquares {
    pub clock: Signal<In, Clock>,
    /// Bit 1 takes `first_code`, and bit 2 its amplitude.
    pub starting: Signal<In, Bits<3>>,
    pub first_code: Signal<In, Bits<5>>,
    pub first_amplitude: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub size: Signal<In, Bits<9>>,
    /// This error ends a pass.
    pub last: Signal<In, Bit>,
    pub at_smallest: Signal<Out, Bit>,
    /// Each code that leaves less squared error than those before it.
    pub better: FlowOut<Bits<5>>,
    code: DFF<Bits<5>>,
    candidate: DFF<Bits<8>>,
    benefit: DFF<Bits<14>>,
    summed: DFF<Bits<2>>,
    summed_benefit: DFF<Bits<14>>,
    summed_candidate: DFF<Bits<8>>,
    summed_code: DFF<Bits<5>>,
    gain: DFF<Bits<22>>,
    best_gain: DFF<Bits<22>>,
    margin: Signal<Local, Bits<11>>,
    new_benefit: Signal<Local, Bits<14>>,
    product: Signal<Local, Bits<32>>,
    #[default(Rom::of(|code| amplitude(code.saturating_sub(1))))]
    next_amplitude: Rom<5, Bits<8>>,
}

impl Logic for LeastSquares {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code, candidate, benefit, summed);
        dff_setup!(self, clock, summed_benefit, summed_candidate, summed_code);
        dff_setup!(self, clock, gain, best_gain);
        self.at_smallest.next = self.code.q.val() == 0;
        self.next_amplitude.address.next = self.code.q.val();
        self.summed.d.next = self.summed.q.val() << 1;
        if self.starting.val().get_bit(1) {
            self.code.d.next = self.first_code.val();
            self.best_gain.d.next = 0.into();
        }
        if self.starting.val().get_bit(2) {
            self.candidate.d.next = self.first_amplitude.val();
        }

        // An amplitude a takes a(2|e| - a) off the squared error of each pel that it helps.
        self.margin.next =
            (bit_cast::<11, 9>(self.size.val()) << 1) - bit_cast::<11, 8>(self.candidate.q.val());
        self.new_benefit.next = self.benefit.q.val();
        if !self.margin.val().get_bit(10) {
            self.new_benefit.next = self.benefit.q.val() + bit_cast::<14, 11>(self.margin.val());
        }
        if self.valid.val() {
            self.benefit.d.next = self.new_benefit.val();
            if self.last.val() {
                self.benefit.d.next = 0.into();
                self.summed.d.next = 1.into();
                self.summed_benefit.d.next = self.new_benefit.val();
                self.summed_candidate.d.next = self.candidate.q.val();
                self.summed_code.d.next = self.code.q.val();
                self.code.d.next = self.code.q.val() - 1;
                self.candidate.d.next = self.next_amplitude.data.val();
            }
        }
        self.product.next = bit_cast::<16, 14>(self.summed_benefit.q.val())
            * bit_cast::<16, 8>(self.summed_candidate.q.val());
        if self.summed.q.val().get_bit(0) {
            self.gain.d.next = self.product.val().get_bits::<22>(0);
        }
        self.better.valid.next =
            self.summed.q.val().get_bit(1) && self.gain.q.val() > self.best_gain.q.val();
        self.better.data.next = self.summed_code.q.val();
        if self.better.valid.val() {
            self.best_gain.d.next = self.gain.q.val();
        }
    }
}
