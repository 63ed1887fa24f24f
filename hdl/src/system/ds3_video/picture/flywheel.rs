use super::Ntsc;
use super::SyncSeparator;
use super::ntsc::HALF_LINE;
use super::sync_separator::{FIELD_SYNC_PEL, PULSE_PEL};
use crate::prelude::*;

/// How far sync may stray, in pels, before the raster follows it. A raster that
/// chased every noisy edge would shake the picture.
const TOLERANCE: u64 = 6;
const FIRST_SERRATION_LINE: u64 = 4;
const SECOND_SERRATION_LINE: u64 = 266;

fn near(pel: u64) -> Rom<10, Bit> {
    Rom::within(&[pel - TOLERANCE..=pel + TOLERANCE])
}

/// Follows the raster of a source by its RS-170A sync. Latency: one clock.
///
/// It locks at a field sync, moves only when two in a row are out of place, and unlocks after 15
/// lines with no line sync.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Flywheel {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub sample: Signal<In, Bits<9>>,
    pub unlock: Signal<In, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub pel: Signal<Out, Bits<10>>,
    /// The next sample moves the raster.
    pub jumping: Signal<Out, Bit>,
    pub locked: Signal<Out, Bit>,
    separator: SyncSeparator,
    line_count: DFF<Bits<10>>,
    pel_count: DFF<Bits<10>>,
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
    ntsc: Ntsc,
}

impl Logic for Flywheel {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_count, pel_count, in_lock);
        dff_setup!(self, clock, lines_without_sync, misplaced_once, moving);
        clock!(self, clock, separator);
        self.line.next = self.line_count.q.val();
        self.pel.next = self.pel_count.q.val();
        self.jumping.next = self.moving.q.val();
        self.locked.next = self.in_lock.q.val();
        self.separator.valid.next = self.valid.val();
        self.separator.sample.next = self.sample.val();
        if self.valid.val() {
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
            } else if self.pel_count.q.val() == self.ntsc.last_pel {
                self.pel_count.d.next = 0.into();
                self.line_count.d.next = self.line_count.q.val() + 1;
                if self.line_count.q.val() == self.ntsc.last_line {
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
        if self.unlock.val() {
            self.in_lock.d.next = false;
        }
    }
}
