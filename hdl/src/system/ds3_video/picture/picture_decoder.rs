use super::ntsc::{BLACK_LEVEL, BLANKING_LEVEL, SECOND_FIELD, TEST_LINES, among, field_before};
use super::raster::FIRST_INDEX;
use super::{
    Blanking, BlockDecoder, CorrectionFilter, Neighbours, Phases, PictureRaster, Reconstruction,
    ResidualDecoder,
};
use crate::prelude::*;

/// From the evenly played words of the first channel, and the bits of the second,
/// to a whole NTSC signal (section 4.3, Figures 3 and 7).
///
/// The output starts with the first frame after lock, and then never stops.
/// Latency: 262 lines and 15 pels.
#[derive(LogicBlock, SmartDefault)]
pub struct PictureDecoder {
    pub clock: Signal<In, Clock>,
    /// Show black, not the last picture, while the line is lost.
    pub black_on_loss: Signal<In, Bit>,
    pub pel_tick: Signal<In, Bit>,
    pub step: Signal<In, Bit>,
    pub slot_line: Signal<In, Bits<10>>,
    pub slot_position: Signal<In, Bits<9>>,
    pub slot_word: Signal<In, Bits<6>>,
    pub live: Signal<In, Bit>,
    pub fresh: Signal<In, Bit>,
    pub second_valid: Signal<In, Bit>,
    pub second_data: Signal<In, Bit>,
    pub run_start: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<9>>,
    pub line: Signal<Out, Bits<10>>,
    pub pel: Signal<Out, Bits<10>>,
    /// The output has started.
    pub showing: Signal<Out, Bit>,
    /// The picture is the line's, not a frozen or black one.
    pub moving: Signal<Out, Bit>,
    phases: Phases,
    raster: PictureRaster,
    neighbours: Neighbours,
    reconstruction: Reconstruction,
    blocks: BlockDecoder,
    residuals: ResidualDecoder,
    filter: CorrectionFilter,
    blanking: Blanking,
    use_blocks: DFF<Bit>,
    use_residuals: DFF<Bit>,
    blacked_out: DFF<Bit>,
    in_test_line: DFF<Bit>,
    keeps_odd: DFF<Bit>,
    kept: DFF<Bits<9>>,
    corrected: DFF<Bits<11>>,
    even_pel: DFF<Bits<9>>,
    odd_pel: DFF<Bits<9>>,
    started: DFF<Bit>,
    correction: Signal<Local, Bits<11>>,
    dropped: Signal<Local, Bits<9>>,
    #[default(Rom::new(|line| among(&TEST_LINES, field_before(line))))]
    test_line: Rom<10, Bit>,
    #[default(Rom::new(|line| SECOND_FIELD.contains(&field_before(line))))]
    second_field: Rom<10, Bit>,
    first_index: Const<9, FIRST_INDEX>,
    black_level: Const<9, BLACK_LEVEL>,
    blanking_level: Const<9, BLANKING_LEVEL>,
}

impl Logic for PictureDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, use_blocks, use_residuals, blacked_out);
        dff_setup!(self, clock, in_test_line, keeps_odd, kept, corrected);
        dff_setup!(self, clock, even_pel, odd_pel, started);
        clock!(self, clock, phases, raster, neighbours, reconstruction);
        clock!(self, clock, blocks, residuals, filter, blanking);
        self.phases.step.next = self.step.val();
        self.raster.phase.next = self.phases.phase.val();
        self.raster.line.next = self.slot_line.val();
        self.raster.position.next = self.slot_position.val();
        self.neighbours.step.next = self.step.val();
        self.neighbours.line.next = self.slot_line.val();
        self.neighbours.position.next = self.slot_position.val();
        self.neighbours.live.next = self.live.val();
        self.neighbours.fresh.next = self.fresh.val();

        self.reconstruction.phase.next = self.phases.phase.val();
        self.reconstruction.line.next = self.raster.late_line.val();
        self.reconstruction.index.next = self.raster.index.val();
        self.reconstruction.word.next = self.slot_word.val();
        self.reconstruction.fresh.next = self.fresh.val();
        self.reconstruction.after_usable.next = self.neighbours.after_usable.val();
        self.reconstruction.earlier_usable.next = self.neighbours.earlier_usable.val();

        self.blocks.bit_valid.next = self.second_valid.val();
        self.blocks.data.next = self.second_data.val();
        self.blocks.run_start.next = self.run_start.val();
        self.blocks.phase.next = self.phases.phase.val();
        self.blocks.line.next = self.raster.late_line.val();
        self.blocks.index.next = self.raster.index.val();
        self.residuals.phase.next = self.phases.phase.val();
        self.residuals.slot_line.next = self.slot_line.val();
        self.residuals.slot_position.next = self.slot_position.val();
        self.residuals.slot_word.next = self.slot_word.val();
        self.residuals.line.next = self.raster.late_line.val();
        self.residuals.index.next = self.raster.index.val();
        self.filter.phase.next = self.phases.phase.val();
        self.filter.even_column.next = self.raster.index.val().get_bit(0);
        if self.use_residuals.q.val() {
            self.filter.sent.next = self.residuals.sent.val();
        } else if self.use_blocks.q.val() {
            self.filter.sent.next = self.blocks.sent.val();
        } else {
            self.filter.sent.next = 0.into();
        }

        self.test_line.address.next = self.raster.late_line.val();
        self.second_field.address.next = self.raster.late_line.val();
        self.correction.next = bit_cast::<11, 10>(self.filter.correction.val())
            | (bit_cast::<11, 1>(self.filter.correction.val().get_bits::<1>(9)) << 10);
        if self.step.val() {
            self.kept.d.next = self.reconstruction.kept.val();
            self.corrected.d.next =
                bit_cast::<11, 9>(self.reconstruction.guess.val()) + self.correction.val();
            if self.raster.index.val() == self.first_index.val() {
                // A correction fits only the guess that the coder made.
                self.use_blocks.d.next = self.neighbours.earlier_live.val() && self.fresh.val();
                self.use_residuals.d.next =
                    self.neighbours.shown_live.val() && self.test_line.data.val();
                self.blacked_out.d.next = !self.neighbours.shown_stored.val()
                    || (self.black_on_loss.val() && !self.neighbours.shown_live.val());
                self.in_test_line.d.next = self.test_line.data.val();
                self.keeps_odd.d.next = self.second_field.data.val();
            }
        }
        if self.corrected.q.val().get_bit(10) {
            self.dropped.next = 0.into();
        } else if self.corrected.q.val().get_bit(9) {
            self.dropped.next = 511.into();
        } else {
            self.dropped.next = self.corrected.q.val().get_bits::<9>(0);
        }
        if self.phases.phase.val().get_bit(1) {
            if self.keeps_odd.q.val() {
                self.even_pel.d.next = self.dropped.val();
                self.odd_pel.d.next = self.kept.q.val();
            } else {
                self.even_pel.d.next = self.kept.q.val();
                self.odd_pel.d.next = self.dropped.val();
            }
        }

        self.blanking.phase.next = self.phases.phase.val();
        self.blanking.slot_line.next = self.slot_line.val();
        self.blanking.slot_position.next = self.slot_position.val();
        self.blanking.slot_word.next = self.slot_word.val();
        self.blanking.slot_burst_phase.next = self.neighbours.burst_phase.val();
        self.blanking.fresh.next = self.fresh.val();
        self.blanking.pel_tick.next = self.pel_tick.val();
        self.blanking.shown_line.next = self.neighbours.shown_line.val();
        self.blanking.shown_burst_phase.next = self.neighbours.shown_burst_phase.val();
        if self.blacked_out.q.val() && self.in_test_line.q.val() {
            self.blanking.picture.next = self.blanking_level.val();
        } else if self.blacked_out.q.val() {
            self.blanking.picture.next = self.black_level.val();
        } else if self.step.val() {
            self.blanking.picture.next = self.odd_pel.q.val();
        } else {
            self.blanking.picture.next = self.even_pel.q.val();
        }

        self.valid.next = self.blanking.valid.val()
            && (self.started.q.val()
                || (self.neighbours.shown_live.val() && self.blanking.line.val() == 1));
        if self.valid.val() {
            self.started.d.next = true;
        }
        self.sample.next = self.blanking.sample.val();
        self.line.next = self.blanking.line.val();
        self.pel.next = self.blanking.pel.val();
        self.showing.next = self.started.q.val();
        self.moving.next = self.neighbours.shown_live.val();
    }
}
