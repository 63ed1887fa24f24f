use super::high_pass::HIGH_PASS_LAG;
use super::limiter::Limiter;
use super::line_terms::TERMS_LAG;
use super::ntsc::{LINES, SPLIT_LINE};
use super::raster::columns;
use super::second_channel::{CORRECTED_LINES, corrected_columns, correcting_lines, run_starts};
use super::{HighPass, Ntsc, StoreOut};
use crate::prelude::*;
use crate::system::ds3_video::streams::RasterIn;

/// The positions from a word's arrival to the `error` of its column, a field earlier.
pub(crate) const ERROR_LAG: i64 = TERMS_LAG + HIGH_PASS_LAG + 1;

/// Sums the errors of the decoder's guesses, from the terms of three fields (section 4.3.2.1).
///
/// Filtering is linear, so the terms are filtered apart, and only the corrected columns need
/// storing. Each holds its line's `across` term for the next field, and its own error but for that
/// field's term. Latency: 262 lines and five positions.
#[derive(LogicBlock, SmartDefault)]
pub struct InterpolationError {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    /// Leave the errors unfiltered, as the specification's example does.
    pub unfiltered: Signal<In, Bit>,
    pub own: Signal<In, Bits<13>>,
    pub across: Signal<In, Bits<13>>,
    /// A field's errors are about to start.
    pub field_start: Signal<Out, Bit>,
    /// In two's complement, in eighths of a level. It is zero where nothing is corrected.
    pub error: Signal<Out, Bits<12>>,
    /// A column is the 13 bits of a partial error, and the 11 of a term.
    pub store: StoreOut,
    own_filter: HighPass,
    across_filter: HighPass,
    across_limit: Limiter<1023>,
    partial_limit: Limiter<4095>,
    error_limit: Limiter<2047>,
    rewinding: DFF<Bit>,
    storing: DFF<Bit>,
    fetching: DFF<Bit>,
    starting: DFF<Bit>,
    /// Line 525 has no whole line before it, so the one after counts twice.
    counts_twice: DFF<Bit>,
    new_across: DFF<Bits<14>>,
    old_across: DFF<Bits<14>>,
    new_partial: DFF<Bits<14>>,
    old_partial: DFF<Bits<14>>,
    difference: DFF<Bits<14>>,
    limited: DFF<Bits<12>>,
    packed_column: DFF<Bits<24>>,
    #[default(Rom::within(&CORRECTED_LINES))]
    storing_line: Rom<10, Bit>,
    #[default(correcting_lines())]
    correcting_line: Rom<10, Bit>,
    /// After a jump, the raster is in step again before these lines end, or skips only one of them.
    #[default(Rom::within(&[12..=15, 275..=278]))]
    rewinding_line: Rom<10, Bit>,
    #[default(run_starts())]
    starting_line: Rom<10, Bit>,
    #[default(columns(corrected_columns(), ERROR_LAG - 1))]
    due_column: Rom<9, Bit>,
    ntsc: Ntsc,
    after_last_line: Const<10, { LINES - SPLIT_LINE }>,
}

impl Logic for InterpolationError {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rewinding, storing, fetching, starting);
        dff_setup!(self, clock, counts_twice, new_across, old_across);
        dff_setup!(self, clock, new_partial, old_partial, difference, limited);
        dff_setup!(self, clock, packed_column);
        clock!(self, clock, own_filter, across_filter);
        self.field_start.next = self.starting.q.val();
        self.error.next = self.limited.q.val();
        self.own_filter.phase.next = self.raster.phase.val();
        self.own_filter.bypass.next = self.unfiltered.val();
        self.own_filter.value.next = self.own.val();
        self.across_filter.phase.next = self.raster.phase.val();
        self.across_filter.bypass.next = self.unfiltered.val();
        self.across_filter.value.next = self.across.val();
        self.across_limit.value.next = self.across_filter.filtered.val();
        self.partial_limit.value.next = self.new_partial.q.val();
        self.error_limit.value.next = self.difference.q.val();
        self.storing_line.address.next = self.raster.line.val();
        self.correcting_line.address.next = self.raster.line.val();
        self.rewinding_line.address.next = self.raster.line.val();
        self.starting_line.address.next = self.raster.line.val();
        self.due_column.address.next = self.raster.index.val();

        // A column is read before its place is written, so one field of places is enough.
        self.store.rewind.next = self.rewinding.q.val();
        self.store.read.next = self.raster.phase.val().get_bit(1) && self.fetching.q.val();
        self.store.write.valid.next = self.raster.phase.val().get_bit(5) && self.storing.q.val();
        self.store.write.data.next = self.packed_column.q.val();

        self.starting.d.next = false;
        if self.raster.phase.val().get_bit(0) {
            self.storing.d.next = self.due_column.data.val() && self.storing_line.data.val();
            self.fetching.d.next = self.due_column.data.val() && self.correcting_line.data.val();
            self.starting.d.next =
                self.raster.index.val() == self.ntsc.first_index && self.starting_line.data.val();
            self.rewinding.d.next = self.rewinding_line.data.val();
            self.counts_twice.d.next = self.raster.line.val() == self.after_last_line.val();
        }
        if self.raster.phase.val().get_bit(1) {
            self.new_across.d.next = self.across_limit.limited.val();
        }
        if self.raster.phase.val().get_bit(2) {
            self.old_across.d.next = 0.into();
            if self.fetching.q.val() {
                self.old_across.d.next =
                    bit_cast::<14, 11>(self.store.data.val().get_bits::<11>(13));
                if self.store.data.val().get_bit(23) {
                    self.old_across.d.next =
                        bit_cast::<14, 11>(self.store.data.val().get_bits::<11>(13)) | 0x3800;
                }
                self.old_partial.d.next =
                    bit_cast::<14, 13>(self.store.data.val().get_bits::<13>(0))
                        | (bit_cast::<14, 1>(self.store.data.val().get_bits::<1>(12)) << 13);
            }
        }
        if self.raster.phase.val().get_bit(3) {
            self.new_partial.d.next = self.own_filter.filtered.val() - self.old_across.q.val();
            if !self.fetching.q.val() {
                self.difference.d.next = 0.into();
            } else if self.counts_twice.q.val() {
                self.difference.d.next = self.old_partial.q.val() - (self.new_across.q.val() << 1);
            } else {
                self.difference.d.next = self.old_partial.q.val() - self.new_across.q.val();
            }
        }
        if self.raster.phase.val().get_bit(4) {
            self.limited.d.next = self.error_limit.limited.val().get_bits::<12>(0);
            self.packed_column.d.next =
                (bit_cast::<24, 11>(self.new_across.q.val().get_bits::<11>(0)) << 13)
                    | bit_cast::<24, 13>(self.partial_limit.limited.val().get_bits::<13>(0));
        }
    }
}
