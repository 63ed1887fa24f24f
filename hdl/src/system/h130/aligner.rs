use super::{
    ALIGNMENT, alignment_bit,
    frame::{Frame, PlacedOut},
    hunter::Hunter,
};
use crate::prelude::*;

/// Keeps the place of each line bit in its frame and supermultiframe, and runs on when it is lost.
/// Latency: none for `placed`, and a clock for the rest.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Aligner {
    pub clock: Signal<In, Clock>,
    pub line: FlowIn<Bit>,
    pub placed: PlacedOut,
    /// The frame and the multiframe are known.
    pub in_frame: Signal<Out, Bit>,
    pub in_supermultiframe: Signal<Out, Bit>,
    pub f_error: Signal<Out, Bit>,
    pub multiframe_error: Signal<Out, Bit>,
    hunter: Hunter,
    #[default(Rom::new(alignment_bit))]
    alignment: Rom<6, Bit>,
    word: Const<7, ALIGNMENT>,
    at: Frame,
    index: DFF<Bits<8>>,
    number: DFF<Bits<7>>,
    framed: DFF<Bit>,
    numbered: DFF<Bit>,
    /// This multiframe began in frame. The one before does not count, as its bit 3.1 was missed.
    whole: DFF<Bit>,
    /// The next twelve F bits, from the top.
    f_bits: DFF<Bits<12>>,
    f_history: DFF<Bits<3>>,
    word_wrong: DFF<Bit>,
    wrong_words: DFF<Bits<2>>,
    /// Bit 8 of the last frames 15.
    last_bits: DFF<Bits<7>>,
    wrong_long_words: DFF<Bits<2>>,
    f_wrong: DFF<Bit>,
    bit_8_wrong: DFF<Bit>,
    wrong: Signal<Local, Bit>,
    long_word: Signal<Local, Bits<7>>,
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, index, number, framed, numbered, f_bits);
        dff_setup!(self, clock, f_history, word_wrong, wrong_words, last_bits);
        dff_setup!(self, clock, wrong_long_words, whole, f_wrong, bit_8_wrong);
        clock!(self, clock, hunter);
        self.hunter.enable.next = self.line.valid.val();
        self.hunter.data.next = self.line.data.val();
        self.placed.valid.next = self.line.valid.val();
        self.placed.data.next = self.line.data.val();
        self.placed.bit_index.next = self.index.q.val();
        self.placed.frame.next = self.number.q.val();
        self.in_frame.next = self.framed.q.val();
        self.in_supermultiframe.next = self.framed.q.val() && self.numbered.q.val();
        self.f_error.next = self.f_wrong.q.val();
        self.multiframe_error.next = self.bit_8_wrong.q.val();

        self.alignment.address.next = self.number.q.val().get_bits::<6>(1);
        self.wrong.next = self.line.data.val() != self.alignment.data.val();
        if self.index.q.val() == self.at.f_bit {
            self.wrong.next = self.line.data.val() != self.f_bits.q.val().get_bit(11);
        }
        self.long_word.next = (self.last_bits.q.val() << 1).replace_bit(0, self.line.data.val());

        self.f_wrong.d.next = false;
        self.bit_8_wrong.d.next = false;
        if self.line.valid.val() {
            self.index.d.next = self.index.q.val() + 1;
            if self.index.q.val() == self.at.last_bit {
                self.index.d.next = 0.into();
                self.number.d.next = self.number.q.val() + 1;
            }
            if !self.framed.q.val() {
                if self.hunter.found.val() {
                    self.framed.d.next = true;
                    self.numbered.d.next = false;
                    self.whole.d.next = false;
                    self.index.d.next = self.at.ts3_bit_1;
                    self.number.d.next = self.at.multiframe_word_ends;
                    self.f_bits.d.next = self.hunter.f_bits.val();
                    self.f_history.d.next = 0.into();
                    self.word_wrong.d.next = false;
                    self.wrong_words.d.next = 0.into();
                    self.last_bits.d.next = 0.into();
                }
            } else if self.index.q.val() == self.at.f_bit {
                self.f_bits.d.next = (self.f_bits.q.val() << 1) | (self.f_bits.q.val() >> 11);
                self.f_wrong.d.next = self.wrong.val();
                self.f_history.d.next =
                    (self.f_history.q.val() << 1).replace_bit(0, self.wrong.val());
                if self.wrong.val() && self.f_history.q.val().any() {
                    self.framed.d.next = false;
                }
            } else if self.index.q.val() == self.at.ts2_bit_8 && self.number.q.val().get_bit(0) {
                if self.number.q.val().get_bits::<4>(0) != self.at.last_odd {
                    self.bit_8_wrong.d.next = self.wrong.val();
                    self.word_wrong.d.next = self.word_wrong.q.val() | self.wrong.val();
                } else {
                    self.word_wrong.d.next = false;
                    self.wrong_words.d.next = 0.into();
                    if self.word_wrong.q.val() {
                        self.wrong_words.d.next = self.wrong_words.q.val() + 1;
                        self.framed.d.next = self.wrong_words.q.val() != 2;
                    }
                    self.whole.d.next = true;
                    if self.whole.q.val() {
                        self.last_bits.d.next = self.long_word.val();
                    }
                    if !self.numbered.q.val() {
                        if self.long_word.val() == self.word.val() {
                            self.numbered.d.next = true;
                            self.number.d.next = self.at.supermultiframe_word_ends;
                            self.wrong_long_words.d.next = 0.into();
                        }
                    } else if self.number.q.val() != self.at.last_frame {
                        self.bit_8_wrong.d.next = self.wrong.val();
                        if self.number.q.val() == self.at.supermultiframe_word_ends {
                            self.wrong_long_words.d.next = 0.into();
                            if self.long_word.val() != self.word.val() {
                                self.wrong_long_words.d.next = self.wrong_long_words.q.val() + 1;
                                if self.wrong_long_words.q.val() == 2 {
                                    self.framed.d.next = false;
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}
