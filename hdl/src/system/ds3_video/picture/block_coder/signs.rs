use crate::prelude::*;

/// Packs the nine signs of a block into three words (Table 4.4). Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct SignWords {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub size: Signal<In, Bits<9>>,
    pub negative: Signal<In, Bit>,
    pub last: Signal<In, Bit>,
    /// A smaller error is left alone.
    pub threshold: Signal<In, Bits<9>>,
    pub words: FlowOut<Bits<15>>,
    sign_word: DFF<Bits<5>>,
    signs_in_word: DFF<Bits<2>>,
    gathered: DFF<Bits<15>>,
    done: DFF<Bit>,
    sign: Signal<Local, Bits<5>>,
    new_sign_word: Signal<Local, Bits<5>>,
}

impl Logic for SignWords {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sign_word, signs_in_word, gathered, done);
        self.words.valid.next = self.done.q.val();
        self.words.data.next = self.gathered.q.val();
        self.done.d.next = false;
        // Table 4.4 is three signs as the digits of a number in base 3.
        if self.size.val() < self.threshold.val() || self.size.val() == 0 {
            self.sign.next = 0.into();
        } else if self.negative.val() {
            self.sign.next = 2.into();
        } else {
            self.sign.next = 1.into();
        }
        self.new_sign_word.next =
            (self.sign_word.q.val() << 1) + self.sign_word.q.val() + self.sign.val();
        if self.valid.val() {
            self.sign_word.d.next = self.new_sign_word.val();
            self.signs_in_word.d.next = self.signs_in_word.q.val() + 1;
            if self.signs_in_word.q.val() == 2 || self.last.val() {
                self.sign_word.d.next = 0.into();
                self.signs_in_word.d.next = 0.into();
                self.gathered.d.next =
                    (self.gathered.q.val() << 5) | bit_cast::<15, 5>(self.new_sign_word.val());
            }
            self.done.d.next = self.last.val();
        }
    }
}
