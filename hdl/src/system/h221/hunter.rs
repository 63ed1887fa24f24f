use super::FRAME_WORD;
use crate::prelude::*;

/// Tests every bit of the line for the frame word, a 1 in bit 2 of the next frame, and the word
/// again. It needs no octet timing. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Hunter {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// This bit ends the second word.
    pub found: Signal<Out, Bit>,
    /// For each bit of a frame: the first step was passed a frame ago, and the second.
    #[default(Ram::with_depth(640))]
    steps: Ram<10, 2>,
    frame_word: Const<7, FRAME_WORD>,
    place: DFF<Bits<10>>,
    recent: DFF<Bits<48>>,
    next_place: Signal<Local, Bits<10>>,
    /// Every eighth bit, with this one in bit 0.
    word: Signal<Local, Bits<7>>,
    fits: Signal<Local, Bit>,
}

impl Logic for Hunter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, recent);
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
        self.found.next = self.fits.val() && self.steps.read_data.val().get_bit(1);

        self.next_place.next = self.place.q.val() + 1;
        if self.place.q.val() == 639 {
            self.next_place.next = 0.into();
        }
        self.steps.read_enable.next = self.enable.val();
        self.steps.read_address.next = self.next_place.val();
        self.steps.write_enable.next = self.enable.val();
        self.steps.write_address.next = self.place.q.val();
        self.steps.write_data.next = 0.into();
        if self.fits.val() {
            self.steps.write_data.next = 1.into();
        } else if self.steps.read_data.val().get_bit(0) && self.word.val().get_bit(6) {
            self.steps.write_data.next = 2.into();
        }
        if self.enable.val() {
            self.place.d.next = self.next_place.val();
            self.recent.d.next = (self.recent.q.val() << 1).replace_bit(0, self.data.val());
        }
    }
}
