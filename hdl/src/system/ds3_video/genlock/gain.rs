use super::line::{Ages, LineIn, Schedule};
use crate::common::{Divider, Multiplier};
use crate::prelude::*;
use crate::system::ds3_video::picture::ntsc::{BLANKING_LEVEL, SYNC_LEVEL};

/// Scales the clamped signal to the coder's levels (section 4.1.4).
///
/// The gain is the standard height of sync over its mean, so there is no loop to settle. Latency:
/// two steps.
#[derive(LogicBlock, Default)]
pub struct GainControl {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    /// As the clamp gives them.
    pub above: Signal<In, Bits<24>>,
    pub line_height: Signal<In, Bits<24>>,
    pub fixed_gain: Signal<In, Bits<16>>,
    /// 32 times the mean height of sync.
    pub height: Signal<Out, Bits<24>>,
    /// In 2^-12.
    pub gain: Signal<Out, Bits<16>>,
    /// With four bits of fraction.
    pub level: Signal<Out, Bits<13>>,
    /// `height`, with seven bits of fraction.
    mean: DFF<Bits<28>>,
    chosen_gain: DFF<Bits<16>>,
    clipped: DFF<Bits<13>>,
    divider: Divider<16>,
    amplifier: Multiplier,
    new_height: Signal<Local, Bits<28>>,
    change: Signal<Local, Bits<28>>,
    amplified: Signal<Local, Bits<20>>,
    standard_height: Const<24, { 32 * (BLANKING_LEVEL - SYNC_LEVEL) }>,
    blanking: Const<20, { 16 * BLANKING_LEVEL }>,
    at: Schedule,
    ages: Ages,
}

impl Logic for GainControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, mean, chosen_gain, clipped);
        clock!(self, clock, divider, amplifier);
        self.height.next = bit_cast::<24, 21>(self.mean.q.val().get_bits::<21>(7));
        self.gain.next = self.chosen_gain.q.val();
        self.level.next = self.clipped.q.val();
        self.new_height.next = bit_cast::<28, 24>(self.line_height.val());
        if self.line_height.val().get_bit(23) {
            self.new_height.next = 0.into();
        }
        self.change.next = self.new_height.val() - (self.mean.q.val() >> 7);
        self.divider.enable.next = self.line.step.val();
        self.divider.start.next = self.line.pel.val() == self.at.update_clamp;
        self.divider.dividend.next = self.standard_height.val();
        self.divider.divisor.next = self.height.val();
        self.amplifier.enable.next = self.line.step.val();
        self.amplifier.value.next = self.above.val().get_bits::<16>(0);
        self.amplifier.factor.next = self.chosen_gain.q.val();
        self.amplified.next = self.amplifier.product.val().get_bits::<20>(12) + self.blanking.val();

        if self.line.step.val() {
            if self.amplified.val().get_bit(19) {
                self.clipped.d.next = 0.into();
            } else if self.amplified.val() > 8191 {
                self.clipped.d.next = 8191.into();
            } else {
                self.clipped.d.next = self.amplified.val().get_bits::<13>(0);
            }
            if self.line.pel.val() == 0 {
                self.chosen_gain.d.next = self.divider.quotient.val();
                if self.fixed_gain.val().any() {
                    self.chosen_gain.d.next = self.fixed_gain.val();
                }
            } else if self.line.pel.val() == self.at.update_height
                && self.line.has_sync.val()
                && !self.line.is_broad.val()
            {
                if self.line.age.val() < self.ages.levels_found {
                    self.mean.d.next = self.new_height.val() << 7;
                } else if self.line.age.val() < self.ages.gain_settled {
                    self.mean.d.next = self.mean.q.val() + (self.change.val() << 3);
                } else {
                    self.mean.d.next = self.mean.q.val() + self.change.val();
                }
            }
        }
    }
}
