//! The corrections of lines 10 to 21 and 273 to 284, which travel in the time
//! slots of the next field's sync (section 4.3.2.2, Table 4.1).

use super::correction::CORRECTION_LEAD;
use super::ntsc::{LINES, TEST_LINES, among, field_before};
use super::raster::{
    FIRST_ACTIVE_POSITION, FIRST_INDEX, LAST_COLUMN, LAST_POSITION, SECOND_HALF_POSITION, columns,
};
use super::reconstruction::GUESS_LAG;
use super::tables::{from_twos_complement, signed_word, twos_complement, word_code};
use crate::prelude::*;
use crate::system::ds3_video::streams::{PlayedIn, RasterIn, WordsIn, WordsOut};

/// A residual counts in steps of `2^STEP_BITS` levels. A choice.
const STEP_BITS: u32 = 3;

/// The 196 columns that have a residual. Three at each end lie in blanking.
fn residual_columns() -> impl Iterator<Item = i64> {
    (-6..=LAST_COLUMN + 6).step_by(2)
}

/// Counts the positions that carry residuals. Latency: `carries` and `count` name
/// a position one clock after its `step`.
#[derive(LogicBlock, SmartDefault)]
struct ResidualPositions {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    pub line: Signal<In, Bits<10>>,
    pub position: Signal<In, Bits<9>>,
    pub carries: Signal<Out, Bit>,
    pub count: Signal<Out, Bits<12>>,
    /// Held from `step`: the word has only the time stamp in it.
    pub stamp_only: Signal<Out, Bit>,
    carrying: DFF<Bit>,
    carried: DFF<Bits<12>>,
    at_line_end: DFF<Bit>,
    #[default(Rom::within(&[2..=3, 5..=9, 265..=266, 268..=272]))]
    in_first_half: Rom<10, Bit>,
    #[default(Rom::within(&[2..=3, 5..=9, 264..=265, 267..=271]))]
    in_second_half: Rom<10, Bit>,
    #[default(Rom::within(&[FIRST_ACTIVE_POSITION..=SECOND_HALF_POSITION - 1]))]
    first_half: Rom<9, Bit>,
    #[default(Rom::within(&[SECOND_HALF_POSITION..=LAST_POSITION - 1]))]
    second_half: Rom<9, Bit>,
    #[default(Rom::within(&[1..=1, 263..=263]))]
    before_first: Rom<10, Bit>,
    last_position: Const<9, LAST_POSITION>,
}

impl Logic for ResidualPositions {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, carrying, carried, at_line_end);
        self.carries.next = self.carrying.q.val();
        self.count.next = self.carried.q.val();
        self.stamp_only.next = self.at_line_end.q.val();
        self.in_first_half.address.next = self.line.val();
        self.in_second_half.address.next = self.line.val();
        self.before_first.address.next = self.line.val();
        self.first_half.address.next = self.position.val();
        self.second_half.address.next = self.position.val();

        self.carrying.d.next = false;
        if self.carrying.q.val() {
            self.carried.d.next = self.carried.q.val() + 1;
        }
        if self.step.val() {
            self.carrying.d.next = (self.in_first_half.data.val() && self.first_half.data.val())
                || (self.in_second_half.data.val() && self.second_half.data.val());
            self.at_line_end.d.next =
                self.in_second_half.data.val() && self.position.val() == self.last_position.val();
            if self.before_first.data.val() {
                self.carried.d.next = 0.into();
            }
        }
    }
}

/// Codes the residuals of a field's test lines, and puts them in the time slots
/// that carry them. Latency: two clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct ResidualCoder {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    pub dropped: Signal<In, Bits<9>>,
    pub guess: Signal<In, Bits<9>>,
    pub words: WordsIn,
    pub sent: WordsOut,
    /// Deeper than the residuals, so that the positions left over read as zero.
    residuals: Ram<12, 6>,
    positions: ResidualPositions,
    due: DFF<Bit>,
    error: DFF<Bits<10>>,
    head: DFF<Bits<12>>,
    stepped: DFF<Bits<2>>,
    replacing: DFF<Bit>,
    #[default(Rom::of(|steps| signed_word(from_twos_complement(steps, 10 - STEP_BITS))))]
    signed_word: Rom<7, Bits<6>>,
    #[default(Rom::within(&TEST_LINES))]
    test_line: Rom<10, Bit>,
    #[default(columns(residual_columns(), GUESS_LAG))]
    due_column: Rom<9, Bit>,
    #[default(columns(0..=LAST_COLUMN, GUESS_LAG))]
    active_column: Rom<9, Bit>,
    half_step: Const<10, { 1 << (STEP_BITS - 1) }>,
}

impl Logic for ResidualCoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, due, error, head, stepped, replacing);
        clock!(self, clock, residuals, positions);
        self.test_line.address.next = self.raster.line.val();
        self.due_column.address.next = self.raster.index.val();
        self.active_column.address.next = self.raster.index.val();
        self.signed_word.address.next = self.error.q.val().get_bits::<7>(3);
        self.residuals.write_enable.next = self.due.q.val();
        self.residuals.write_address.next = self.head.q.val();
        self.residuals.write_data.next = self.signed_word.data.val();
        self.due.d.next = false;
        if self.due.q.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.raster.phase.val().get_bit(0) {
            if self.test_line.data.val() {
                self.due.d.next = self.due_column.data.val();
                self.error.d.next = 0.into();
                if self.active_column.data.val() {
                    self.error.d.next = bit_cast::<10, 9>(self.dropped.val())
                        - bit_cast::<10, 9>(self.guess.val())
                        + self.half_step.val();
                }
            } else {
                self.head.d.next = 0.into();
            }
        }

        self.positions.step.next = self.words.valid.val();
        self.positions.line.next = self.words.line.val();
        self.positions.position.next = self.words.position.val();
        self.residuals.read_enable.next = self.positions.carries.val();
        self.residuals.read_address.next = self.positions.count.val();
        self.stepped.d.next =
            (self.stepped.q.val() << 1) | bit_cast::<2, 1>(self.words.valid.val().into());
        self.replacing.d.next = self.positions.carries.val();
        self.sent.valid.next = self.stepped.q.val().get_bit(1);
        self.sent.line.next = self.words.line.val();
        self.sent.position.next = self.words.position.val();
        if self.replacing.q.val() {
            self.sent.data.next = self.residuals.read_data.val();
        } else if self.positions.stamp_only.val() {
            self.sent.data.next = self.words.data.val() & 1;
        } else {
            self.sent.data.next = self.words.data.val();
        }
    }
}

/// Keeps the residuals that arrive, and gives their corrections when the test
/// lines come out of the field store.
///
/// Latency: `sent` is ready one position after its column is due.
#[derive(LogicBlock, SmartDefault)]
pub struct ResidualDecoder {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    pub words: PlayedIn,
    /// A correction in two's complement, or zero where there is none.
    pub sent: Signal<Out, Bits<13>>,
    residuals: Ram<12, 6>,
    positions: ResidualPositions,
    due: DFF<Bit>,
    tail: DFF<Bits<12>>,
    value: DFF<Bits<13>>,
    #[default(Rom::of(|word| twos_complement(word_code(word) << STEP_BITS, 13)))]
    correction: Rom<6, Bits<13>>,
    #[default(Rom::new(|line| (1..=LINES).contains(&line) && among(&TEST_LINES, field_before(line))))]
    correcting_line: Rom<10, Bit>,
    #[default(columns(residual_columns(), GUESS_LAG - CORRECTION_LEAD))]
    due_column: Rom<9, Bit>,
    first_index: Const<9, FIRST_INDEX>,
}

impl Logic for ResidualDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, due, tail, value);
        clock!(self, clock, residuals, positions);
        self.sent.next = self.value.q.val();
        self.positions.step.next = self.raster.phase.val().get_bit(0);
        self.positions.line.next = self.words.line.val();
        self.positions.position.next = self.words.position.val();
        self.residuals.write_enable.next = self.positions.carries.val();
        self.residuals.write_address.next = self.positions.count.val();
        self.residuals.write_data.next = self.words.data.val();

        self.correcting_line.address.next = self.raster.line.val();
        self.due_column.address.next = self.raster.index.val();
        self.correction.address.next = self.residuals.read_data.val();
        self.residuals.read_enable.next = self.raster.phase.val().get_bit(1) && self.due.q.val();
        self.residuals.read_address.next = self.tail.q.val();
        if self.raster.phase.val().get_bit(0) {
            self.due.d.next = self.due_column.data.val() && self.correcting_line.data.val();
            self.value.d.next = 0.into();
            if self.raster.index.val() == self.first_index.val() && !self.correcting_line.data.val()
            {
                self.tail.d.next = 0.into();
            }
        }
        if self.raster.phase.val().get_bit(2) && self.due.q.val() {
            self.value.d.next = self.correction.data.val();
            self.tail.d.next = self.tail.q.val() + 1;
        }
    }
}
