use crate::prelude::*;

/// Turns a tributary's own clock and data into an enable and a bit.
///
/// `clock` must be at least five times as fast as `line_clock`, and need not be
/// related to it: 44.736 MHz serves DS1 and DS2. The bit is sampled within one period
/// of `clock` after `line_clock` rises, so it should change as `line_clock` falls.
///
/// Latency: three to four clocks.
#[derive(LogicBlock, Default)]
pub struct ClockSampler {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub line_clock: Signal<In, Bit>,
    /// Asynchronous.
    pub line_data: Signal<In, Bit>,
    /// High for a clock after each rising edge of `line_clock`.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: the bit.
    pub data: Signal<Out, Bit>,
    // The first two stages of each let metastability settle.
    clocks: DFF<Bits<3>>,
    samples: DFF<Bits<3>>,
    rose: DFF<Bit>,
}

impl Logic for ClockSampler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, samples, rose);
        self.clocks.d.next = (self.clocks.q.val() << 1).replace_bit(0, self.line_clock.val());
        self.samples.d.next = (self.samples.q.val() << 1).replace_bit(0, self.line_data.val());
        self.rose.d.next = self.clocks.q.val().get_bits::<2>(1) == 0b01;
        self.valid.next = self.rose.q.val();
        self.data.next = self.samples.q.val().get_bit(2);
    }
}
