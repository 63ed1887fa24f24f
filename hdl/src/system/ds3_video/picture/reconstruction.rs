use super::Ntsc;
use super::ntsc::{LINES, SECOND_FIELD, TEST_LINES, WHOLE_ACTIVE_LINES, among, field_before};
use super::raster::{LAST_COLUMN, columns};
use super::{DpcmDecoder, FieldStore, Interpolator};
use crate::prelude::*;
use crate::system::ds3_video::streams::RasterIn;

/// The positions from a word's arrival to the `kept` and `guess` of its column.
pub(crate) const GUESS_LAG: i64 = 7;
/// The last column of line 263 that is picture.
const LAST_SPLIT_COLUMN: i64 = 151;

/// From first-channel words to the kept pels, and a guess at the dropped pels, of
/// the line 262 earlier (Figure 3). Latency: seven positions.
#[derive(LogicBlock, SmartDefault)]
pub struct Reconstruction {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    pub word: Signal<In, Bits<6>>,
    /// Low to ignore `word`, and replay the line that is stored in its place.
    pub fresh: Signal<In, Bit>,
    /// Whether the stored neighbours belong with the guessed line. Taken at index 32.
    pub after_usable: Signal<In, Bit>,
    pub earlier_usable: Signal<In, Bit>,
    pub kept: Signal<Out, Bits<9>>,
    pub guess: Signal<Out, Bits<9>>,
    store: FieldStore,
    after: DpcmDecoder,
    middle: DpcmDecoder,
    earlier: DpcmDecoder,
    interpolator: Interpolator,
    use_after: DFF<Bit>,
    use_earlier: DFF<Bit>,
    horizontal: DFF<Bit>,
    second_field: DFF<Bit>,
    restart: DFF<Bit>,
    in_line: DFF<Bit>,
    in_middle_line: DFF<Bit>,
    #[default(Rom::within(&WHOLE_ACTIVE_LINES))]
    after_whole: Rom<10, Bit>,
    #[default(Rom::new(|line| among(&WHOLE_ACTIVE_LINES, line + 1)))]
    earlier_whole: Rom<10, Bit>,
    #[default(Rom::new(|line| among(&TEST_LINES, field_before(line))))]
    test_line: Rom<10, Bit>,
    #[default(Rom::new(|line| SECOND_FIELD.contains(&field_before(line))))]
    second_field_line: Rom<10, Bit>,
    // These three are looked up a position before they are used.
    #[default(columns(0..=1, 0))]
    restart_column: Rom<9, Bit>,
    #[default(columns(0..=LAST_COLUMN, 1))]
    whole_line_column: Rom<9, Bit>,
    #[default(columns(0..=LAST_SPLIT_COLUMN, 1))]
    split_line_column: Rom<9, Bit>,
    ntsc: Ntsc,
    /// Line 263 comes out while this one comes in.
    after_split_line: Const<10, LINES>,
}

impl Logic for Reconstruction {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, use_after, use_earlier, horizontal);
        dff_setup!(self, clock, second_field, restart, in_line, in_middle_line);
        clock!(self, clock, store, after, middle, earlier, interpolator);
        self.after_whole.address.next = self.raster.line.val();
        self.earlier_whole.address.next = self.raster.line.val();
        self.test_line.address.next = self.raster.line.val();
        self.second_field_line.address.next = self.raster.line.val();
        self.restart_column.address.next = self.raster.index.val();
        self.whole_line_column.address.next = self.raster.index.val();
        self.split_line_column.address.next = self.raster.index.val();
        if self.raster.phase.val().get_bit(0) {
            self.restart.d.next = self.restart_column.data.val();
            self.in_line.d.next = self.whole_line_column.data.val();
            if self.raster.line.val() == self.after_split_line.val() {
                self.in_middle_line.d.next = self.split_line_column.data.val();
            } else {
                self.in_middle_line.d.next = self.whole_line_column.data.val();
            }
            if self.raster.index.val() == self.ntsc.first_index {
                self.use_after.d.next = self.after_whole.data.val() && self.after_usable.val();
                self.use_earlier.d.next =
                    self.earlier_whole.data.val() && self.earlier_usable.val();
                self.horizontal.d.next = self.test_line.data.val();
                self.second_field.d.next = self.second_field_line.data.val();
            }
        }

        RasterIn::link(&mut self.raster, &mut self.store.raster);
        self.store.word.next = self.word.val();
        self.store.fresh.next = self.fresh.val();
        self.after.phase.next = self.raster.phase.val();
        self.after.restart.next = self.restart.q.val();
        self.after.word.next = self.store.after.val();
        self.middle.phase.next = self.raster.phase.val();
        self.middle.restart.next = self.restart.q.val();
        self.middle.word.next = self.store.middle.val();
        self.earlier.phase.next = self.raster.phase.val();
        self.earlier.restart.next = self.restart.q.val();
        self.earlier.word.next = self.store.earlier.val();

        self.interpolator.phase.next = self.raster.phase.val();
        self.interpolator.horizontal.next = self.horizontal.q.val();
        self.interpolator.second_field.next = self.second_field.q.val();
        if !self.in_middle_line.q.val() {
            self.interpolator.middle.next = self.ntsc.blanking_level;
        } else {
            self.interpolator.middle.next = self.middle.pel.val();
        }
        // Where one neighbour is missing, the other counts twice.
        if !self.in_line.q.val() {
            self.interpolator.earlier.next = self.ntsc.blanking_level;
            self.interpolator.after.next = self.ntsc.blanking_level;
        } else if !self.use_earlier.q.val() {
            self.interpolator.earlier.next = self.after.pel.val();
            self.interpolator.after.next = self.after.pel.val();
        } else if !self.use_after.q.val() {
            self.interpolator.earlier.next = self.earlier.pel.val();
            self.interpolator.after.next = self.earlier.pel.val();
        } else {
            self.interpolator.earlier.next = self.earlier.pel.val();
            self.interpolator.after.next = self.after.pel.val();
        }
        self.kept.next = self.interpolator.kept.val();
        self.guess.next = self.interpolator.guess.val();
    }
}
