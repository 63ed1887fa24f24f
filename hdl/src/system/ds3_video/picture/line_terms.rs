use super::Ntsc;
use super::ntsc::{SECOND_FIELD, TEST_LINES};
use super::raster::{LAST_COLUMN, columns};
use super::reconstruction::GUESS_LAG;
use super::{DpcmDecoder, Interpolator};
use crate::common::Taps;
use crate::prelude::*;
use crate::system::ds3_video::streams::RasterIn;

/// The positions from a word's arrival to the `own` and `across` of its column.
pub(crate) const TERMS_LAG: i64 = GUESS_LAG + 1;

/// What one line adds to the errors of the decoder's guesses (sections 4.3.1.2 and 4.3.2.2).
///
/// The 3-D filter is linear. So the error at a dropped pel is its line's `own` term, less the
/// `across` terms of the lines 262 before and after. Both are in two's complement, in eighths of a
/// level. Latency: seven positions to `late_dropped` and `guess`, and eight to the terms.
#[derive(LogicBlock, SmartDefault)]
pub struct LineTerms {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    pub word: Signal<In, Bits<6>>,
    pub dropped: Signal<In, Bits<9>>,
    pub own: Signal<Out, Bits<13>>,
    pub across: Signal<Out, Bits<13>>,
    /// A dropped pel and the decoder's guess, in a test line. Those use no other line.
    pub late_dropped: Signal<Out, Bits<9>>,
    pub guess: Signal<Out, Bits<9>>,
    dpcm: DpcmDecoder,
    interpolator: Interpolator,
    picture_word: DFF<Bits<6>>,
    restart: DFF<Bit>,
    in_line: DFF<Bit>,
    horizontal: DFF<Bit>,
    second_field: DFF<Bit>,
    dropped_pels: Taps<7, 9>,
    last_kept: DFF<Bits<9>>,
    /// Twice a kept pel, less the one before it.
    curve: DFF<Bits<13>>,
    own_term: DFF<Bits<13>>,
    #[default(Rom::within(&TEST_LINES))]
    test_line: Rom<10, Bit>,
    #[default(Rom::within(&[SECOND_FIELD]))]
    second_field_line: Rom<10, Bit>,
    // These two are looked up a position before they are used.
    #[default(columns(0..=1, 0))]
    restart_column: Rom<9, Bit>,
    #[default(columns(0..=LAST_COLUMN, 1))]
    active_column: Rom<9, Bit>,
    ntsc: Ntsc,
}

impl Logic for LineTerms {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, picture_word, restart, in_line, horizontal);
        dff_setup!(self, clock, second_field, last_kept, curve, own_term);
        clock!(self, clock, dropped_pels, dpcm, interpolator);
        self.dropped_pels.shift.next = self.raster.phase.val().get_bit(0);
        self.dropped_pels.data.next = self.dropped.val();
        self.own.next = self.own_term.q.val();
        self.across.next = self.curve.q.val() - bit_cast::<13, 9>(self.interpolator.kept.val());
        self.late_dropped.next = self.dropped_pels.at[6].val();
        self.guess.next = self.interpolator.guess.val();
        self.test_line.address.next = self.raster.line.val();
        self.second_field_line.address.next = self.raster.line.val();
        self.restart_column.address.next = self.raster.index.val();
        self.active_column.address.next = self.raster.index.val();

        self.dpcm.phase.next = self.raster.phase.val();
        self.dpcm.restart.next = self.restart.q.val();
        self.dpcm.word.next = self.picture_word.q.val();
        self.interpolator.phase.next = self.raster.phase.val();
        self.interpolator.horizontal.next = self.horizontal.q.val();
        self.interpolator.second_field.next = self.second_field.q.val();
        self.interpolator.earlier.next = 0.into();
        self.interpolator.after.next = 0.into();
        if self.in_line.q.val() {
            self.interpolator.middle.next = self.dpcm.pel.val();
        } else {
            self.interpolator.middle.next = self.ntsc.blanking_level;
        }

        if self.raster.phase.val().get_bit(0) {
            self.picture_word.d.next = self.word.val();
            if self.raster.index.val() == self.ntsc.last_position {
                // Bit 0 is the time stamp.
                self.picture_word.d.next = self.word.val() & 0x3E;
            }
            self.restart.d.next = self.restart_column.data.val();
            self.in_line.d.next = self.active_column.data.val();
            self.horizontal.d.next = self.test_line.data.val();
            self.second_field.d.next = self.second_field_line.data.val();
            self.last_kept.d.next = self.interpolator.kept.val();
            self.curve.d.next = (bit_cast::<13, 9>(self.interpolator.kept.val()) << 1)
                - bit_cast::<13, 9>(self.last_kept.q.val());
            // The 3 makes the sum of the terms round as the decoder's guess does.
            self.own_term.d.next = ((bit_cast::<13, 9>(self.dropped_pels.at[6].val()) << 3) | 3)
                - self.interpolator.sum.val().get_bits::<13>(3);
        }
    }
}
