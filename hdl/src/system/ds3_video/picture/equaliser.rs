use super::interpolation_error::ERROR_LAG;
use super::raster::{columns, index_of};
use super::second_channel::{corrected_columns, correcting_lines};
use crate::prelude::*;
use crate::system::ds3_video::streams::RasterIn;

/// The positions from an error's arrival to that of the last one which its result needs.
const LOOK_AHEAD: i64 = 4;
/// Added to each error, to save extending its sign.
const OFFSET: u64 = 2048;

/// Filters the errors of the corrected columns by `[1, -1, 9, -1, 1] / 8`, and rounds them to levels.
///
/// The decoder's filter (section 4.3.2.1) spreads each correction over its neighbours' pels. This
/// is close to the inverse of that overlap. Latency: four positions and four clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct Equaliser {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    /// Only round.
    pub bypass: Signal<In, Bit>,
    /// In two's complement, in eighths of a level.
    pub error: Signal<In, Bits<12>>,
    pub equalised: FlowOut<Bits<10>>,
    taps: [DFF<Bits<12>>; 5],
    due: DFF<Bit>,
    near: DFF<Bits<13>>,
    far: DFF<Bits<13>>,
    total: DFF<Bits<16>>,
    taken: DFF<Bits<16>>,
    done: DFF<Bit>,
    #[default(correcting_lines())]
    correcting_line: Rom<10, Bit>,
    #[default(columns(corrected_columns(), ERROR_LAG + LOOK_AHEAD))]
    due_column: Rom<9, Bit>,
    even_column: Const<1, { index_of(0, ERROR_LAG) % 2 }>,
    offset: Const<12, OFFSET>,
    /// The offsets, less half a level to round.
    filtered_bias: Const<16, { 9 * OFFSET - 32 }>,
    bypassed_bias: Const<16, { 8 * OFFSET - 32 }>,
}

impl Logic for Equaliser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, due, near, far, total, taken, done);
        for i in 0..5 {
            self.taps[i].clock.next = self.clock.val();
            self.taps[i].d.next = self.taps[i].q.val();
        }
        self.equalised.valid.next = self.done.q.val();
        self.equalised.data.next = self.total.q.val().get_bits::<10>(6);
        self.correcting_line.address.next = self.raster.line.val();
        self.due_column.address.next = self.raster.index.val();

        self.done.d.next = self.raster.phase.val().get_bit(3) && self.due.q.val();
        if self.raster.phase.val().get_bit(0) {
            self.due.d.next = self.due_column.data.val() && self.correcting_line.data.val();
            if self.raster.index.val().get_bits::<1>(0) == self.even_column.val() {
                self.taps[0].d.next = self.error.val() ^ self.offset.val();
                for i in 1..5 {
                    self.taps[i].d.next = self.taps[i - 1].q.val();
                }
            }
        }
        if self.raster.phase.val().get_bit(1) {
            self.near.d.next =
                bit_cast::<13, 12>(self.taps[1].q.val()) + bit_cast::<13, 12>(self.taps[3].q.val());
            self.far.d.next =
                bit_cast::<13, 12>(self.taps[0].q.val()) + bit_cast::<13, 12>(self.taps[4].q.val());
            self.total.d.next = (bit_cast::<16, 12>(self.taps[2].q.val()) << 3)
                + bit_cast::<16, 12>(self.taps[2].q.val());
        }
        if self.raster.phase.val().get_bit(2) {
            if self.bypass.val() {
                self.total.d.next = bit_cast::<16, 12>(self.taps[2].q.val()) << 3;
                self.taken.d.next = self.bypassed_bias.val();
            } else {
                self.total.d.next = self.total.q.val() + bit_cast::<16, 13>(self.far.q.val());
                self.taken.d.next =
                    self.filtered_bias.val() + bit_cast::<16, 13>(self.near.q.val());
            }
        }
        if self.raster.phase.val().get_bit(3) {
            self.total.d.next = self.total.q.val() - self.taken.q.val();
        }
    }
}
