use super::{
    BlockCoder, Equaliser, InterpolationError, LineDelay, LineTerms, Phases, PictureRaster,
    ResidualCoder, StoreOut, WordCoder,
};
use crate::prelude::*;
use crate::system::ds3_video::streams::{RasterOut, SamplesIn, WordsOut};

/// From numbered samples to the words of the first channel and the blocks of the
/// second (section 4.3, Figures 3 and 7).
///
/// Latency: one line for a word, and 262 lines for a block. A word is good for its one clock;
/// `line` and `position` hold for four clocks from it.
#[derive(LogicBlock, Default)]
pub struct PictureCoder {
    pub clock: Signal<In, Clock>,
    pub example_rule: Signal<In, Bit>,
    pub samples: SamplesIn,
    pub words: WordsOut,
    /// A field's blocks are about to start.
    pub field_start: Signal<Out, Bit>,
    pub blocks: FlowOut<Bits<20>>,
    pub store: StoreOut,
    first: WordCoder,
    phases: Phases,
    timing: PictureRaster,
    terms: LineTerms,
    errors: InterpolationError,
    equaliser: Equaliser,
    second: BlockCoder,
    delay: LineDelay,
    residuals: ResidualCoder,
}

impl Logic for PictureCoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, phases, timing, terms, errors, equaliser);
        clock!(self, clock, second, delay, residuals);
        SamplesIn::link(&mut self.samples, &mut self.first.samples);
        self.phases.step.next = self.first.words.valid.val();
        self.timing.phase.next = self.phases.phase.val();
        self.timing.line.next = self.first.words.line.val();
        self.timing.position.next = self.first.words.position.val();

        RasterOut::join(&mut self.timing.raster, &mut self.terms.raster);
        self.terms.word.next = self.first.words.data.val();
        self.terms.dropped.next = self.first.dropped.val();
        RasterOut::join(&mut self.timing.raster, &mut self.errors.raster);
        self.errors.unfiltered.next = self.example_rule.val();
        self.errors.own.next = self.terms.own.val();
        self.errors.across.next = self.terms.across.val();
        StoreOut::link(&mut self.store, &mut self.errors.store);
        self.field_start.next = self.errors.field_start.val();
        RasterOut::join(&mut self.timing.raster, &mut self.equaliser.raster);
        self.equaliser.bypass.next = self.example_rule.val();
        self.equaliser.error.next = self.errors.error.val();
        FlowOut::<Bits<10>>::join(&mut self.equaliser.equalised, &mut self.second.errors);
        self.second.example_rule.next = self.example_rule.val();
        self.second.align.next = self.errors.field_start.val();
        FlowOut::<Bits<20>>::link(&mut self.blocks, &mut self.second.blocks);

        WordsOut::join(&mut self.first.words, &mut self.delay.newest);
        WordsOut::join(&mut self.delay.delayed, &mut self.residuals.words);
        RasterOut::join(&mut self.timing.raster, &mut self.residuals.raster);
        self.residuals.dropped.next = self.terms.late_dropped.val();
        self.residuals.guess.next = self.terms.guess.val();
        WordsOut::link(&mut self.words, &mut self.residuals.sent);
    }
}
