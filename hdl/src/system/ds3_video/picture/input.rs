use super::Ntsc;
use super::ntsc::{CLOCKS_PER_SAMPLES, SAMPLES_PER_CLOCKS};
use super::{BlackBurst, flywheel::Flywheel};
use crate::common::RateDivider;
use crate::prelude::*;
use crate::system::ds3_video::streams::SamplesOut;

/// Numbers the lines and pels of a 4fsc stream from its own sync (section 4.2.1).
///
/// While its flywheel is unlocked it gives black; and if the samples stop, it gives black at the
/// nominal rate. Every line that it gives is whole, so that the time slots survive a jump: it gives
/// black, 6 % slow, until it is back in step, which takes up to 16 lines. Samples must be at least
/// three clocks apart. Latency: four clocks.
#[derive(LogicBlock, Default)]
pub struct VideoInput {
    pub clock: Signal<In, Clock>,
    pub source: FlowIn<Bits<9>>,
    pub samples: SamplesOut,
    pub locked: Signal<Out, Bit>,
    flywheel: Flywheel,
    black: BlackBurst,
    stand_in: RateDivider<17, SAMPLES_PER_CLOCKS, CLOCKS_PER_SAMPLES>,
    idle_clocks: DFF<Bits<5>>,
    /// A bit for each of the four clocks that a sample spends here.
    stage: DFF<Bits<4>>,
    taken: DFF<Bits<9>>,
    chosen: DFF<Bits<9>>,
    given_line: DFF<Bits<10>>,
    given_pel: DFF<Bits<10>>,
    in_step: DFF<Bit>,
    passing: DFF<Bit>,
    ntsc: Ntsc,
}

impl Logic for VideoInput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, idle_clocks, stage, taken, chosen, given_line);
        dff_setup!(self, clock, given_pel, in_step, passing);
        clock!(self, clock, flywheel, black, stand_in);
        self.samples.valid.next = self.stage.q.val().get_bit(3);
        if self.passing.q.val() {
            self.samples.data.next = self.chosen.q.val();
        } else {
            self.samples.data.next = self.black.sample.val();
        }
        self.samples.line.next = self.given_line.q.val();
        self.samples.pel.next = self.given_pel.q.val();
        self.locked.next = self.passing.q.val();

        self.stand_in.enable.next = self.idle_clocks.q.val().all();
        if self.source.valid.val() {
            self.idle_clocks.d.next = 0.into();
        } else if !self.idle_clocks.q.val().all() {
            self.idle_clocks.d.next = self.idle_clocks.q.val() + 1;
        }
        self.stage.d.next = self.stage.q.val() << 1;
        if (self.source.valid.val() || self.stand_in.tick.val()) && (self.stage.q.val() & 3) == 0 {
            self.stage.d.next = (self.stage.q.val() << 1) | 1;
            // Sync in data that is not valid must not move the flywheel.
            if self.source.valid.val() {
                self.taken.d.next = self.source.data.val();
            }
        }

        self.flywheel.valid.next = self.stage.q.val().get_bit(0);
        self.flywheel.sample.next = self.taken.q.val();
        self.flywheel.unlock.next = self.stand_in.tick.val();
        if self.stage.q.val().get_bit(0) {
            self.in_step.d.next =
                self.given_pel.q.val() == self.flywheel.pel.val() && !self.flywheel.jumping.val();
        }

        if self.stage.q.val().get_bit(1) {
            if !self.in_step.q.val() && self.flywheel.pel.val().get_bits::<4>(0) == 8 {
                self.stage.d.next = 0.into();
            } else if self.given_pel.q.val() == self.ntsc.last_pel {
                self.given_pel.d.next = 0.into();
                self.given_line.d.next = self.flywheel.line.val();
            } else {
                self.given_pel.d.next = self.given_pel.q.val() + 1;
            }
            self.passing.d.next = self.flywheel.locked.val()
                && self.in_step.q.val()
                && (self.passing.q.val() || self.flywheel.pel.val() == 0);
        }
        self.black.valid.next = self.stage.q.val().get_bit(2) && !self.passing.q.val();
        self.black.line.next = self.given_line.q.val();
        self.black.pel.next = self.given_pel.q.val();
        if self.stage.q.val().get_bit(2) {
            self.chosen.d.next = self.taken.q.val();
        }
    }
}
