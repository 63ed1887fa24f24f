use super::{Concealment, Expander};
use crate::prelude::*;

/// Turns J.41 words, channel 0 first, into sets: expanded, and muted or concealed as they need.
///
/// Latency: one set and three clocks.
#[derive(LogicBlock, Default)]
pub(super) struct SetPlayer {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub word: Signal<In, Bits<12>>,
    /// The words' frame arrived without a break.
    pub whole: Signal<In, Bit>,
    pub carry_data: Signal<In, Bit>,
    pub sets: FlowOut<Bits<64>>,
    pub parity_error: Signal<Out, Bit>,
    expander: Expander,
    concealment: Concealment,
    expanded_channel: DFF<Bits<2>>,
    audible: Signal<Local, Bit>,
}

impl Logic for SetPlayer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, expanded_channel);
        clock!(self, clock, expander, concealment);
        self.expander.word_valid.next = self.valid.val();
        self.expander.word.next = self.word.val();
        self.audible.next =
            self.whole.val() && !(self.carry_data.val() && self.expanded_channel.q.val() == 3);
        if self.expander.valid.val() {
            self.expanded_channel.d.next = self.expanded_channel.q.val() + 1;
        }
        self.concealment.sample_valid.next = self.expander.valid.val();
        self.concealment.errored.next = self.audible.val() && self.expander.errored.val();
        self.parity_error.next =
            self.expander.valid.val() && self.audible.val() && self.expander.errored.val();
        self.concealment.sample.next = 0.into();
        if self.audible.val() {
            self.concealment.sample.next = self.expander.sample.val();
        }
        self.sets.valid.next = self.concealment.valid.val();
        self.sets.data.next = self.concealment.sound.val();
    }
}
