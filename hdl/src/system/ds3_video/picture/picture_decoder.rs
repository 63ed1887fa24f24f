use super::Ntsc;
use super::ntsc::{SECOND_FIELD, TEST_LINES, among, field_before};
use super::{
    Blanking, BlockDecoder, CorrectionFilter, Neighbours, Phases, PictureRaster, Reconstruction,
    ResidualDecoder,
};
use crate::prelude::*;
use crate::system::ds3_video::streams::{PlayedIn, RasterOut, SamplesOut, SecondChannelIn};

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
    pub words: PlayedIn,
    pub bits: SecondChannelIn,
    pub samples: SamplesOut,
    /// The output has started.
    pub showing: Signal<Out, Bit>,
    /// The picture is the line's, not a frozen or black one.
    pub moving: Signal<Out, Bit>,
    phases: Phases,
    timing: PictureRaster,
    neighbours: Neighbours,
    pels: Reconstruction,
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
    /// A frame has begun to arrive. It is shown even if the line is lost before its turn.
    has_begun: DFF<Bit>,
    started: DFF<Bit>,
    correction: Signal<Local, Bits<11>>,
    dropped: Signal<Local, Bits<9>>,
    #[default(Rom::new(|line| among(&TEST_LINES, field_before(line))))]
    test_line: Rom<10, Bit>,
    #[default(Rom::new(|line| SECOND_FIELD.contains(&field_before(line))))]
    second_field: Rom<10, Bit>,
    ntsc: Ntsc,
}

impl Logic for PictureDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, use_blocks, use_residuals, blacked_out);
        dff_setup!(self, clock, in_test_line, keeps_odd, kept, corrected);
        dff_setup!(self, clock, even_pel, odd_pel, has_begun, started);
        clock!(self, clock, phases, timing, pels, neighbours, blocks);
        clock!(self, clock, residuals, filter, blanking);
        self.phases.step.next = self.words.valid.val();
        self.timing.phase.next = self.phases.phase.val();
        self.timing.line.next = self.words.line.val();
        self.timing.position.next = self.words.position.val();
        PlayedIn::link(&mut self.words, &mut self.neighbours.words);

        RasterOut::join(&mut self.timing.raster, &mut self.pels.raster);
        self.pels.word.next = self.words.data.val();
        self.pels.fresh.next = self.words.fresh.val();
        self.pels.after_usable.next = self.neighbours.after_usable.val();
        self.pels.earlier_usable.next = self.neighbours.earlier_usable.val();

        SecondChannelIn::link(&mut self.bits, &mut self.blocks.bits);
        RasterOut::join(&mut self.timing.raster, &mut self.blocks.raster);
        PlayedIn::link(&mut self.words, &mut self.residuals.words);
        RasterOut::join(&mut self.timing.raster, &mut self.residuals.raster);
        self.filter.phase.next = self.phases.phase.val();
        self.filter.even_column.next = self.timing.raster.index.val().get_bit(0);
        if self.use_residuals.q.val() {
            self.filter.sent.next = self.residuals.sent.val();
        } else if self.use_blocks.q.val() {
            self.filter.sent.next = self.blocks.sent.val();
        } else {
            self.filter.sent.next = 0.into();
        }

        self.test_line.address.next = self.timing.raster.line.val();
        self.second_field.address.next = self.timing.raster.line.val();
        self.correction.next = bit_cast::<11, 10>(self.filter.correction.val())
            | (bit_cast::<11, 1>(self.filter.correction.val().get_bits::<1>(9)) << 10);
        if self.words.valid.val() {
            self.kept.d.next = self.pels.kept.val();
            self.corrected.d.next =
                bit_cast::<11, 9>(self.pels.guess.val()) + self.correction.val();
            if self.timing.raster.index.val() == self.ntsc.first_index {
                // A correction fits only the guess that the coder made.
                self.use_blocks.d.next =
                    self.neighbours.earlier_live.val() && self.words.fresh.val();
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
        PlayedIn::link(&mut self.words, &mut self.blanking.words);
        self.blanking.slot_burst_phase.next = self.neighbours.burst_phase.val();
        self.blanking.shown_line.next = self.neighbours.shown_line.val();
        self.blanking.shown_burst_phase.next = self.neighbours.shown_burst_phase.val();
        if self.blacked_out.q.val() && self.in_test_line.q.val() {
            self.blanking.picture.next = self.ntsc.blanking_level;
        } else if self.blacked_out.q.val() {
            self.blanking.picture.next = self.ntsc.black_level;
        } else if self.words.valid.val() {
            self.blanking.picture.next = self.odd_pel.q.val();
        } else {
            self.blanking.picture.next = self.even_pel.q.val();
        }

        if self.words.live.val() {
            self.has_begun.d.next = true;
        }
        self.samples.valid.next = self.blanking.samples.valid.val()
            && (self.started.q.val()
                || (self.has_begun.q.val() && self.blanking.samples.line.val() == 1));
        if self.samples.valid.val() {
            self.started.d.next = true;
        }
        self.samples.data.next = self.blanking.samples.data.val();
        self.samples.line.next = self.blanking.samples.line.val();
        self.samples.pel.next = self.blanking.samples.pel.val();
        self.showing.next = self.started.q.val();
        self.moving.next = self.neighbours.shown_live.val();
    }
}
