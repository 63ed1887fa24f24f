//! The back end for an ordinary television.

mod ladder;
mod loop_filter;
mod read_clock;

use super::filter::{Kernel, LowPass};
use super::picture::ntsc::BLANKING_LEVEL;
use crate::common::Taps;
use crate::prelude::*;
use ladder::Ladder;
use read_clock::ReadClock;

/// A minimax fit. With the kernel and the DAC's sin(x)/x: within 0.04 dB to 4.2 MHz, and 48 dB down
/// from 6 MHz.
const TAPS: [i16; 12] = [
    44, -297, 570, -487, -288, 1525, -2046, 455, 3370, -6598, 2659, 18570,
];

/// Drives a video DAC on the DS3's clock from the decoder's uneven 4fsc strobes.
///
/// It recovers a smooth video clock, and works out the signal at every edge of `clock`, so no VCXO
/// is needed. It has the filter and the sin(x)/x compensation of section 4.1.2 of BellSouth's DS3
/// video specification. Latency: about 34 pels, or 2.4 µs.
#[derive(LogicBlock, SmartDefault)]
pub struct DacDriver {
    /// The DS3's 44.736 MHz, which must also be the DAC's clock.
    pub clock: Signal<In, Clock>,
    /// Takes `sample`. The mean rate must be within 1,000 ppm of 4fsc.
    pub valid: Signal<In, Bit>,
    /// Sync is 8, blanking 120 and white 400.
    pub sample: Signal<In, Bits<9>>,
    /// The signal in eighths of a level. A narrower DAC takes the top bits.
    pub dac: Signal<Out, Bits<12>>,
    /// The same for four resistors, with 9.2 steps from sync to white, and its noise moved above
    /// 4.2 MHz.
    pub ladder: Signal<Out, Bits<4>>,
    /// Samples are arriving. Without them the outputs are at blanking.
    pub running: Signal<Out, Bit>,
    #[default(LowPass::new(TAPS))]
    low_pass: LowPass,
    ring: Ram<5, 16>,
    read_clock: ReadClock,
    was_read: DFF<Bit>,
    phase: DFF<Bits<9>>,
    pels: Taps<4, 16>,
    kernel: Kernel,
    /// With 18 bits of fraction. Signed.
    sum: DFF<Bits<30>>,
    clipped: DFF<Bits<12>>,
    shaper: Ladder,
    /// These put level 256 in the middle of the filter's range, and take it back.
    offset: Const<16, { 0x8000 - (256 << 5) }>,
    middle: Const<30, { 256 << 18 }>,
    blanking: Const<12, { 8 * BLANKING_LEVEL }>,
}

impl Logic for DacDriver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_read, phase, sum, clipped);
        clock!(
            self, clock, low_pass, ring, read_clock, pels, kernel, shaper
        );
        self.low_pass.step.next = self.valid.val();
        self.low_pass.data.next = (bit_cast::<16, 9>(self.sample.val()) << 5) + self.offset.val();
        self.read_clock.write.next = self.valid.val();
        self.ring.write_enable.next = self.valid.val();
        self.ring.write_address.next = self.read_clock.head.val();
        self.ring.write_data.next = self.low_pass.filtered.val() ^ 0x8000;
        self.ring.read_enable.next = self.read_clock.read.val();
        self.ring.read_address.next = self.read_clock.tail.val();
        self.was_read.d.next = self.read_clock.read.val();
        self.pels.shift.next = self.was_read.q.val();
        self.pels.data.next = self.ring.read_data.val();
        self.kernel.enable.next = self.read_clock.running.val();
        self.kernel.phase.next = self.phase.q.val();
        for i in 0..4 {
            self.kernel.values[i].next = self.pels.at[3 - i].val();
        }
        self.dac.next = self.clipped.q.val();
        self.shaper.level.next = self.clipped.q.val();
        self.ladder.next = self.shaper.steps.val();
        self.running.next = self.read_clock.running.val();

        self.clipped.d.next = self.blanking.val();
        if self.read_clock.running.val() {
            self.phase.d.next = self.read_clock.phase.val();
            self.sum.d.next = self.middle.val()
                + self.kernel.products[0].val().get_bits::<30>(0)
                + self.kernel.products[1].val().get_bits::<30>(0)
                + self.kernel.products[2].val().get_bits::<30>(0)
                + self.kernel.products[3].val().get_bits::<30>(0);
            if self.sum.q.val().get_bit(29) {
                self.clipped.d.next = 0.into();
            } else if self.sum.q.val().get_bits::<2>(27).any() {
                self.clipped.d.next = 4095.into();
            } else {
                self.clipped.d.next = self.sum.q.val().get_bits::<12>(15);
            }
        }
    }
}
