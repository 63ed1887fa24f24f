use super::{
    BlockCoder, Equaliser, InterpolationError, LineDelay, LineTerms, Phases, PictureRaster,
    ResidualCoder, WordCoder,
};
use crate::prelude::*;

/// From numbered samples to the words of the first channel and the blocks of the
/// second (section 4.3, Figures 3 and 7).
///
/// Latency: one line for a word, and 262 lines for a block. `word` is valid with
/// `step` alone; `line` and `position` hold for four clocks from it.
#[derive(LogicBlock, Default)]
pub struct PictureCoder {
    pub clock: Signal<In, Clock>,
    pub example_rule: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub sample: Signal<In, Bits<9>>,
    pub sample_line: Signal<In, Bits<10>>,
    pub sample_pel: Signal<In, Bits<10>>,
    pub step: Signal<Out, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub position: Signal<Out, Bits<9>>,
    pub word: Signal<Out, Bits<6>>,
    /// A field's blocks are about to start.
    pub field_start: Signal<Out, Bit>,
    pub block_valid: Signal<Out, Bit>,
    pub block: Signal<Out, Bits<20>>,
    words: WordCoder,
    phases: Phases,
    raster: PictureRaster,
    terms: LineTerms,
    errors: InterpolationError,
    equaliser: Equaliser,
    blocks: BlockCoder,
    delay: LineDelay,
    residuals: ResidualCoder,
}

impl Logic for PictureCoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, words, phases, raster, terms, errors, equaliser);
        clock!(self, clock, blocks, delay, residuals);
        self.words.valid.next = self.valid.val();
        self.words.sample.next = self.sample.val();
        self.words.sample_line.next = self.sample_line.val();
        self.words.sample_pel.next = self.sample_pel.val();
        self.phases.step.next = self.words.step.val();
        self.raster.phase.next = self.phases.phase.val();
        self.raster.line.next = self.words.line.val();
        self.raster.position.next = self.words.position.val();

        self.terms.phase.next = self.phases.phase.val();
        self.terms.line.next = self.raster.late_line.val();
        self.terms.index.next = self.raster.index.val();
        self.terms.word.next = self.words.word.val();
        self.terms.dropped.next = self.words.dropped.val();
        self.errors.phase.next = self.phases.phase.val();
        self.errors.line.next = self.raster.late_line.val();
        self.errors.index.next = self.raster.index.val();
        self.errors.unfiltered.next = self.example_rule.val();
        self.errors.own.next = self.terms.own.val();
        self.errors.across.next = self.terms.across.val();
        self.equaliser.phase.next = self.phases.phase.val();
        self.equaliser.line.next = self.raster.late_line.val();
        self.equaliser.index.next = self.raster.index.val();
        self.equaliser.bypass.next = self.example_rule.val();
        self.equaliser.error.next = self.errors.error.val();
        self.blocks.example_rule.next = self.example_rule.val();
        self.blocks.align.next = self.errors.field_start.val();
        self.blocks.error_valid.next = self.equaliser.valid.val();
        self.blocks.error.next = self.equaliser.equalised.val();
        self.field_start.next = self.errors.field_start.val();
        self.block_valid.next = self.blocks.valid.val();
        self.block.next = self.blocks.block.val();

        self.delay.in_step.next = self.words.step.val();
        self.delay.in_line.next = self.words.line.val();
        self.delay.in_position.next = self.words.position.val();
        self.delay.in_word.next = self.words.word.val();
        self.residuals.phase.next = self.phases.phase.val();
        self.residuals.line.next = self.raster.late_line.val();
        self.residuals.index.next = self.raster.index.val();
        self.residuals.dropped.next = self.terms.late_dropped.val();
        self.residuals.guess.next = self.terms.guess.val();
        self.residuals.slot_step.next = self.delay.step.val();
        self.residuals.slot_line.next = self.delay.line.val();
        self.residuals.slot_position.next = self.delay.position.val();
        self.residuals.slot_word.next = self.delay.word.val();
        self.step.next = self.residuals.step.val();
        self.line.next = self.delay.line.val();
        self.position.next = self.delay.position.val();
        self.word.next = self.residuals.word.val();
    }
}
