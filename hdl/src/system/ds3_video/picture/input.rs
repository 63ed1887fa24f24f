use super::ntsc::{CLOCKS_PER_SAMPLES, HALF_LINE, LAST_PEL, LINES, SAMPLES_PER_CLOCKS};
use super::sync_separator::{FIELD_SYNC_PEL, PULSE_PEL};
use super::{BlackBurst, SyncSeparator};
use crate::common::RateDivider;
use crate::prelude::*;

/// How far sync may stray, in pels, before the raster follows it. A raster that
/// chased every noisy edge would shake the picture.
const TOLERANCE: u64 = 6;
const FIRST_SERRATION_LINE: u64 = 4;
const SECOND_SERRATION_LINE: u64 = 266;

fn near(pel: u64) -> Rom<10, Bit> {
    Rom::within(&[pel - TOLERANCE..=pel + TOLERANCE])
}

/// Numbers the lines and pels of a 4fsc stream from its own sync (section 4.2.1).
///
/// The raster is a flywheel. It locks at a field sync, moves only when two in a
/// row are out of place, and unlocks after 15 lines with no line sync. Unlocked,
/// it gives black; and if the samples stop, it gives black at the nominal rate.
/// Every line that it gives is whole, so that the time slots survive a jump: it
/// gives black, 6 % slow, until it is back in step, which takes up to 16 lines.
/// Samples must be at least three clocks apart. Latency: four clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct VideoInput {
    pub clock: Signal<In, Clock>,
    pub in_valid: Signal<In, Bit>,
    pub in_sample: Signal<In, Bits<9>>,
    pub valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<9>>,
    pub line: Signal<Out, Bits<10>>,
    pub pel: Signal<Out, Bits<10>>,
    pub locked: Signal<Out, Bit>,
    separator: SyncSeparator,
    black: BlackBurst,
    stand_in: RateDivider<17, SAMPLES_PER_CLOCKS, CLOCKS_PER_SAMPLES>,
    idle_clocks: DFF<Bits<5>>,
    /// A bit for each of the four clocks that a sample spends here.
    stage: DFF<Bits<4>>,
    taken: DFF<Bits<9>>,
    chosen: DFF<Bits<9>>,
    /// The source's raster, which may jump, and the one that is given.
    line_count: DFF<Bits<10>>,
    pel_count: DFF<Bits<10>>,
    given_line: DFF<Bits<10>>,
    given_pel: DFF<Bits<10>>,
    in_step: DFF<Bit>,
    passing: DFF<Bit>,
    in_lock: DFF<Bit>,
    lines_without_sync: DFF<Bits<4>>,
    misplaced_once: DFF<Bit>,
    moving: DFF<Bit>,
    in_place: Signal<Local, Bit>,
    #[default(near(PULSE_PEL))]
    at_line_sync: Rom<10, Bit>,
    #[default(near(FIELD_SYNC_PEL))]
    at_first_field_sync: Rom<10, Bit>,
    #[default(near(FIELD_SYNC_PEL + HALF_LINE))]
    at_second_field_sync: Rom<10, Bit>,
    first_serration_line: Const<10, FIRST_SERRATION_LINE>,
    second_serration_line: Const<10, SECOND_SERRATION_LINE>,
    after_first_field_sync: Const<10, { FIELD_SYNC_PEL + 1 }>,
    after_second_field_sync: Const<10, { FIELD_SYNC_PEL + HALF_LINE + 1 }>,
    last_pel: Const<10, LAST_PEL>,
    last_line: Const<10, LINES>,
}

impl Logic for VideoInput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, idle_clocks, stage, taken, chosen, line_count);
        dff_setup!(self, clock, pel_count, in_lock, lines_without_sync);
        dff_setup!(self, clock, misplaced_once, moving, given_line, given_pel);
        dff_setup!(self, clock, in_step, passing);
        clock!(self, clock, separator, black, stand_in);
        self.valid.next = self.stage.q.val().get_bit(3);
        if self.passing.q.val() {
            self.sample.next = self.chosen.q.val();
        } else {
            self.sample.next = self.black.sample.val();
        }
        self.line.next = self.given_line.q.val();
        self.pel.next = self.given_pel.q.val();
        self.locked.next = self.passing.q.val();

        self.stand_in.enable.next = self.idle_clocks.q.val().all();
        if self.in_valid.val() {
            self.idle_clocks.d.next = 0.into();
        } else if !self.idle_clocks.q.val().all() {
            self.idle_clocks.d.next = self.idle_clocks.q.val() + 1;
        }
        self.stage.d.next = self.stage.q.val() << 1;
        if (self.in_valid.val() || self.stand_in.tick.val()) && (self.stage.q.val() & 3) == 0 {
            self.stage.d.next = (self.stage.q.val() << 1) | 1;
            self.taken.d.next = self.in_sample.val();
        }

        self.separator.valid.next = self.stage.q.val().get_bit(0);
        self.separator.sample.next = self.taken.q.val();
        if self.stage.q.val().get_bit(0) {
            self.in_step.d.next =
                self.given_pel.q.val() == self.pel_count.q.val() && !self.moving.q.val();
            self.pel_count.d.next = self.pel_count.q.val() + 1;
            if self.moving.q.val() {
                self.moving.d.next = false;
                if self.separator.second_field.val() {
                    self.line_count.d.next = self.second_serration_line.val();
                    self.pel_count.d.next = self.after_second_field_sync.val();
                } else {
                    self.line_count.d.next = self.first_serration_line.val();
                    self.pel_count.d.next = self.after_first_field_sync.val();
                }
            } else if self.pel_count.q.val() == self.last_pel.val() {
                self.pel_count.d.next = 0.into();
                self.line_count.d.next = self.line_count.q.val() + 1;
                if self.line_count.q.val() == self.last_line.val() {
                    self.line_count.d.next = 1.into();
                }
                self.lines_without_sync.d.next = self.lines_without_sync.q.val() + 1;
                if self.lines_without_sync.q.val().all() {
                    self.in_lock.d.next = false;
                }
            }
        }

        self.at_line_sync.address.next = self.pel_count.q.val();
        self.at_first_field_sync.address.next = self.pel_count.q.val();
        self.at_second_field_sync.address.next = self.pel_count.q.val();
        if self.separator.second_field.val() {
            self.in_place.next = self.at_second_field_sync.data.val()
                && self.line_count.q.val() == self.second_serration_line.val();
        } else {
            self.in_place.next = self.at_first_field_sync.data.val()
                && self.line_count.q.val() == self.first_serration_line.val();
        }
        if self.separator.pulse.val() && self.at_line_sync.data.val() {
            self.lines_without_sync.d.next = 0.into();
        }
        if self.separator.field_sync.val() {
            if self.in_place.val() || self.misplaced_once.q.val() || !self.in_lock.q.val() {
                self.moving.d.next = !self.in_place.val();
                self.misplaced_once.d.next = false;
                self.in_lock.d.next = true;
                self.lines_without_sync.d.next = 0.into();
            } else {
                self.misplaced_once.d.next = true;
            }
        }
        if self.stand_in.tick.val() {
            self.in_lock.d.next = false;
        }

        if self.stage.q.val().get_bit(1) {
            if !self.in_step.q.val() && self.pel_count.q.val().get_bits::<4>(0) == 8 {
                self.stage.d.next = 0.into();
            } else if self.given_pel.q.val() == self.last_pel.val() {
                self.given_pel.d.next = 0.into();
                self.given_line.d.next = self.line_count.q.val();
            } else {
                self.given_pel.d.next = self.given_pel.q.val() + 1;
            }
            self.passing.d.next = self.in_lock.q.val()
                && self.in_step.q.val()
                && (self.passing.q.val() || self.pel_count.q.val() == 0);
        }
        self.black.valid.next = self.stage.q.val().get_bit(2) && !self.passing.q.val();
        self.black.line.next = self.given_line.q.val();
        self.black.pel.next = self.given_pel.q.val();
        if self.stage.q.val().get_bit(2) {
            self.chosen.d.next = self.taken.q.val();
        }
    }
}
