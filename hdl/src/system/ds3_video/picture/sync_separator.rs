use super::Ntsc;
use super::ntsc::SYNC_EDGE;
use crate::prelude::*;

/// A pulse this long is no glitch.
const LEAST_PULSE: u64 = 16;
/// Only a serration pulse is this long.
const BROAD_PULSE: u64 = 200;
/// Between an equalising pulse (33 pels) and line sync (67).
const LONGEST_EQUALISING: u64 = 50;
/// The samples from an edge until the slicer sees it.
const SLICER_DELAY: u64 = 3;

/// The pel that raises `pulse` for line sync.
pub(crate) const PULSE_PEL: u64 = SYNC_EDGE + SLICER_DELAY + LEAST_PULSE;
/// The pel of line 4 that raises `field_sync`. In line 266 it is half a line later.
pub(crate) const FIELD_SYNC_PEL: u64 = SYNC_EDGE + SLICER_DELAY + BROAD_PULSE;

/// Finds RS-170A line and field sync in clamped 4fsc samples.
///
/// It slices the sum of four samples, which has no subcarrier, half-way down the
/// sync pulse. Latency: `pulse` follows the 19th sample after a leading edge by
/// one clock, and `field_sync` the 203rd of a field's first serration pulse.
#[derive(LogicBlock, Default)]
pub struct SyncSeparator {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub sample: Signal<In, Bits<9>>,
    pub pulse: Signal<Out, Bit>,
    pub field_sync: Signal<Out, Bit>,
    /// With `field_sync`: it came half-way along a line.
    pub second_field: Signal<Out, Bit>,
    previous: DFF<Bits<9>>,
    pair: DFF<Bits<10>>,
    earlier_pair: DFF<Bits<10>>,
    sum: DFF<Bits<11>>,
    new_pair: Signal<Local, Bits<10>>,
    low: Signal<Local, Bit>,
    width: DFF<Bits<8>>,
    /// Four ones once four equalising pulses have come in a row.
    equalising: DFF<Bits<4>>,
    since_line_sync: DFF<Bits<10>>,
    found_pulse: DFF<Bit>,
    found_field: DFF<Bit>,
    least_pulse: Const<8, LEAST_PULSE>,
    broad_pulse: Const<8, BROAD_PULSE>,
    longest_equalising: Const<8, LONGEST_EQUALISING>,
    ntsc: Ntsc,
}

impl Logic for SyncSeparator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, previous, pair, earlier_pair, sum, width);
        dff_setup!(self, clock, equalising, since_line_sync, found_pulse);
        dff_setup!(self, clock, found_field);
        self.pulse.next = self.found_pulse.q.val();
        self.field_sync.next = self.found_field.q.val();
        // About 130 pels after line sync ends in the first field, and 590 in the second.
        self.second_field.next = self.since_line_sync.q.val().get_bit(9);
        self.found_pulse.d.next = false;
        self.found_field.d.next = false;

        self.new_pair.next =
            bit_cast::<10, 9>(self.sample.val()) + bit_cast::<10, 9>(self.previous.q.val());
        // Hysteresis keeps noise from cutting a pulse in two.
        self.low.next = self.sum.q.val() < 256
            || (self.sum.q.val() < 320 && self.width.q.val() >= self.least_pulse.val());

        if self.valid.val() {
            self.previous.d.next = self.sample.val();
            self.pair.d.next = self.new_pair.val();
            self.earlier_pair.d.next = self.pair.q.val();
            self.sum.d.next = bit_cast::<11, 10>(self.new_pair.val())
                + bit_cast::<11, 10>(self.earlier_pair.q.val());

            self.since_line_sync.d.next = self.since_line_sync.q.val() + 1;
            if self.since_line_sync.q.val() == self.ntsc.last_pel {
                self.since_line_sync.d.next = 0.into();
            }

            if self.low.val() {
                if !self.width.q.val().all() {
                    self.width.d.next = self.width.q.val() + 1;
                }
                self.found_pulse.d.next = self.width.q.val() == self.least_pulse.val();
                self.found_field.d.next =
                    self.width.q.val() == self.broad_pulse.val() && self.equalising.q.val().all();
            } else {
                self.width.d.next = 0.into();
                if self.width.q.val() > self.longest_equalising.val() {
                    self.equalising.d.next = 0.into();
                    if !self.width.q.val().get_bit(7) {
                        self.since_line_sync.d.next = 0.into();
                    }
                } else if self.width.q.val() > self.least_pulse.val() {
                    self.equalising.d.next = (self.equalising.q.val() << 1) | 1;
                }
            }
        }
    }
}
