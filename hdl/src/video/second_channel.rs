//! The coder's second channel, before and after its block coder (sections 4.3.2.1 and 6.3).

use super::HighPass;
use super::high_pass::HIGH_PASS_LAG;
use super::ntsc::{LINES, among, field_before};
use super::raster::{FIRST_INDEX, columns};
use super::reconstruction::GUESS_LAG;
use crate::prelude::*;
use std::ops::RangeInclusive;

const CORRECTED_LINES: [RangeInclusive<u64>; 2] = [23..=262, 285..=LINES];
const ERRORS_PER_LINE: usize = 180;
/// The first field is written this far into the store. Line 285 is written a
/// little before line 23 is read, and would otherwise overwrite it.
const HEADROOM: u64 = 16;

/// The columns that are corrected. A choice: they are centred in the line.
pub(crate) fn corrected_columns() -> impl Iterator<Item = i64> {
    (10..).step_by(2).take(ERRORS_PER_LINE)
}

/// A table of the lines during which a corrected line, 262 earlier, is guessed.
pub(crate) fn correcting_lines() -> Rom<10, Bit> {
    Rom::new(|line| (1..=LINES).contains(&line) && among(&CORRECTED_LINES, field_before(line)))
}

/// A table of the lines, and time slots, in which a field's corrections start.
pub(crate) fn run_starts() -> Rom<10, Bit> {
    Rom::within(&[22..=22, 285..=285])
}

/// Keeps the corrected pels of a field, and subtracts their guesses when those
/// come, 262 lines later.
///
/// Filtering is linear, so pels and guesses are filtered apart, and only every
/// other pel needs storing. Latency: `valid` is four positions and a clock after
/// a guess.
#[derive(LogicBlock, SmartDefault)]
pub struct InterpolationError {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub line: Signal<In, Bits<10>>,
    pub index: Signal<In, Bits<9>>,
    /// Leave the errors unfiltered, as the specification's example does.
    pub unfiltered: Signal<In, Bit>,
    pub dropped: Signal<In, Bits<9>>,
    pub guess: Signal<In, Bits<9>>,
    /// A field's errors are about to start.
    pub field_start: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub error: Signal<Out, Bits<10>>,
    /// `dropped`, as late as its column's `guess`.
    pub late_dropped: Signal<Out, Bits<9>>,
    pels: HighPass,
    guesses: HighPass,
    #[default(Ram::with_depth(241 * ERRORS_PER_LINE + HEADROOM as usize))]
    store: Ram<16, 9>,
    head: DFF<Bits<16>>,
    tail: DFF<Bits<16>>,
    writing: DFF<Bit>,
    reading: DFF<Bit>,
    was_read: DFF<Bit>,
    stored_pel: DFF<Bits<9>>,
    starting: DFF<Bit>,
    subtracted: DFF<Bit>,
    difference: DFF<Bits<10>>,
    #[default(Rom::within(&CORRECTED_LINES))]
    storing_line: Rom<10, Bit>,
    #[default(correcting_lines())]
    correcting_line: Rom<10, Bit>,
    #[default(run_starts())]
    starting_line: Rom<10, Bit>,
    #[default(columns(corrected_columns(), HIGH_PASS_LAG))]
    storing_column: Rom<9, Bit>,
    #[default(columns(corrected_columns(), GUESS_LAG + HIGH_PASS_LAG - 1))]
    fetching_column: Rom<9, Bit>,
    first_index: Const<9, FIRST_INDEX>,
    headroom: Const<16, HEADROOM>,
}

impl Logic for InterpolationError {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, head, tail, writing, reading, was_read, stored_pel
        );
        dff_setup!(self, clock, starting, subtracted, difference);
        clock!(self, clock, pels, guesses, store);
        self.field_start.next = self.starting.q.val();
        self.valid.next = self.subtracted.q.val();
        self.error.next = self.difference.q.val();
        self.late_dropped.next = self.pels.oldest.val();
        self.pels.phase.next = self.phase.val();
        self.pels.bypass.next = self.unfiltered.val();
        self.pels.pel.next = self.dropped.val();
        self.guesses.phase.next = self.phase.val();
        self.guesses.bypass.next = self.unfiltered.val();
        self.guesses.pel.next = self.guess.val();
        self.storing_line.address.next = self.line.val();
        self.correcting_line.address.next = self.line.val();
        self.starting_line.address.next = self.line.val();
        self.storing_column.address.next = self.index.val();
        self.fetching_column.address.next = self.index.val();
        self.store.write_enable.next = self.writing.q.val();
        self.store.write_address.next = self.head.q.val();
        self.store.write_data.next = self.pels.filtered.val();
        self.store.read_enable.next = self.reading.q.val();
        self.store.read_address.next = self.tail.q.val();

        self.writing.d.next = false;
        self.reading.d.next = false;
        self.starting.d.next = false;
        self.subtracted.d.next = false;
        if self.phase.val().get_bit(0) {
            self.writing.d.next = self.storing_column.data.val() && self.storing_line.data.val();
            self.reading.d.next =
                self.fetching_column.data.val() && self.correcting_line.data.val();
            self.starting.d.next =
                self.index.val() == self.first_index.val() && self.starting_line.data.val();
            self.subtracted.d.next = self.was_read.q.val();
            self.difference.d.next = bit_cast::<10, 9>(self.stored_pel.q.val())
                - bit_cast::<10, 9>(self.guesses.filtered.val());
        }
        if self.phase.val().get_bit(1) {
            self.was_read.d.next = self.reading.q.val();
            if self.writing.q.val() {
                self.head.d.next = self.head.q.val() + 1;
            }
            if self.reading.q.val() {
                self.tail.d.next = self.tail.q.val() + 1;
            }
            if self.starting.q.val() {
                // Line 285 has bit 8 set, and line 22 has not.
                if self.line.val().get_bit(8) {
                    self.head.d.next = 0.into();
                    self.tail.d.next = self.headroom.val();
                } else {
                    self.head.d.next = self.headroom.val();
                    self.tail.d.next = 0.into();
                }
            }
        }
        if self.phase.val().get_bit(2) {
            self.stored_pel.d.next = self.store.read_data.val();
        }
    }
}

/// Holds coded blocks for about a line, and sends them a bit with each word, MSB
/// first, from the word marked `run_start` until they run out (section 6.3).
///
/// Latency: `data` is ready three clocks after `advance`.
#[derive(LogicBlock, Default)]
pub struct BlockSender {
    pub clock: Signal<In, Clock>,
    pub field_start: Signal<In, Bit>,
    pub block_valid: Signal<In, Bit>,
    pub block: Signal<In, Bits<20>>,
    pub advance: Signal<In, Bit>,
    pub run_start: Signal<In, Bit>,
    pub data: Signal<Out, Bit>,
    blocks: Ram<6, 20>,
    head: DFF<Bits<6>>,
    tail: DFF<Bits<6>>,
    bits_left: DFF<Bits<5>>,
    running: DFF<Bit>,
    stage: DFF<Bits<2>>,
    shifter: DFF<Bits<20>>,
}

impl Logic for BlockSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail, bits_left, running, stage, shifter);
        clock!(self, clock, blocks);
        self.data.next = self.shifter.q.val().get_bit(19);
        self.blocks.write_enable.next = self.block_valid.val();
        self.blocks.write_address.next = self.head.q.val();
        self.blocks.write_data.next = self.block.val();
        self.blocks.read_enable.next = self.stage.q.val().get_bit(0);
        self.blocks.read_address.next = self.tail.q.val();
        if self.field_start.val() {
            self.head.d.next = 0.into();
        } else if self.block_valid.val() {
            self.head.d.next = self.head.q.val() + 1;
        }

        self.stage.d.next = self.stage.q.val() << 1;
        if self.advance.val() {
            self.shifter.d.next = self.shifter.q.val() << 1;
            if self.run_start.val() {
                self.tail.d.next = 0.into();
                self.running.d.next = true;
                self.stage.d.next = 1.into();
            } else if self.bits_left.q.val().any() {
                self.bits_left.d.next = self.bits_left.q.val() - 1;
            } else if self.running.q.val() && self.tail.q.val() != self.head.q.val() {
                self.stage.d.next = 1.into();
            } else {
                self.running.d.next = false;
            }
        }
        if self.stage.q.val().get_bit(1) {
            self.shifter.d.next = self.blocks.read_data.val();
            self.bits_left.d.next = 19.into();
            self.tail.d.next = self.tail.q.val() + 1;
        }
    }
}
