use super::FRAME_WORD;
use crate::common::DelayLine;
use crate::prelude::*;

/// Tests every bit of the line for the frame word, a 1 in bit 2 of the next frame, and the word
/// again. It needs no octet timing. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Hunter {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// This bit ends the second word.
    pub found: Signal<Out, Bit>,
    /// For each bit of a frame: the first step was passed a frame ago, and the second.
    steps: DelayLine<10, 2, 640>,
    frame_word: Const<7, FRAME_WORD>,
    recent: DFF<Bits<48>>,
    /// Every eighth bit, with this one in bit 0.
    word: Signal<Local, Bits<7>>,
    fits: Signal<Local, Bit>,
}

impl Logic for Hunter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, recent);
        clock!(self, clock, steps);
        self.word.next = bit_cast::<7, 1>(self.data.val().into());
        self.word.next = self
            .word
            .val()
            .replace_bit(1, self.recent.q.val().get_bit(7))
            .replace_bit(2, self.recent.q.val().get_bit(15))
            .replace_bit(3, self.recent.q.val().get_bit(23))
            .replace_bit(4, self.recent.q.val().get_bit(31))
            .replace_bit(5, self.recent.q.val().get_bit(39))
            .replace_bit(6, self.recent.q.val().get_bit(47));
        self.fits.next = self.word.val() == self.frame_word.val();
        self.found.next = self.fits.val() && self.steps.delayed.val().get_bit(1);

        self.steps.enable.next = self.enable.val();
        self.steps.data.next = 0.into();
        if self.fits.val() {
            self.steps.data.next = 1.into();
        } else if self.steps.delayed.val().get_bit(0) && self.word.val().get_bit(6) {
            self.steps.data.next = 2.into();
        }
        if self.enable.val() {
            self.recent.d.next = (self.recent.q.val() << 1).replace_bit(0, self.data.val());
        }
    }
}
