use crate::prelude::*;

/// The first three powers of a place in a code word, moved on by one place.
///
/// They are in GF(512), where α is a root of x^9 + x^4 + 1. Latency: none.
#[derive(LogicBlock, Default)]
struct Step {
    pub first: Signal<In, Bits<9>>,
    pub second: Signal<In, Bits<9>>,
    pub third: Signal<In, Bits<9>>,
    /// `first` times α.
    pub next_first: Signal<Out, Bits<9>>,
    /// `second` times α².
    pub next_second: Signal<Out, Bits<9>>,
    /// `third` times α³.
    pub next_third: Signal<Out, Bits<9>>,
}

impl Logic for Step {
    #[hdl_gen]
    fn update(&mut self) {
        self.next_first.next =
            (self.first.val() << 1) ^ (self.first.val() >> 8) ^ ((self.first.val() >> 8) << 4);
        self.next_second.next =
            (self.second.val() << 2) ^ (self.second.val() >> 7) ^ ((self.second.val() >> 7) << 4);
        self.next_third.next =
            (self.third.val() << 3) ^ (self.third.val() >> 6) ^ ((self.third.val() >> 6) << 4);
    }
}

/// Finds up to two errors in a word of 511 bits, while the next word arrives.
///
/// With syndromes S1, S2 and S3, an error's place X solves S1 X² + S2 X + (S1 S2 + S3) = 0. A Chien
/// search tries one place with each bit. Latency: 512 enables.
#[derive(LogicBlock, Default)]
pub(super) struct Corrector {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    /// With `enable`: this bit lies between two words.
    pub between: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// The bit at this place in the last word was wrong. Combinational.
    pub wrong: Signal<Out, Bit>,
    /// Between words: the word just searched had errors, and no place solved the equation.
    pub unsolved: Signal<Out, Bit>,
    horner: Step,
    chien: Step,
    s1: DFF<Bits<9>>,
    s2: DFF<Bits<9>>,
    s3: DFF<Bits<9>>,
    term1: DFF<Bits<9>>,
    term2: DFF<Bits<9>>,
    term3: DFF<Bits<9>>,
    solved: DFF<Bit>,
    product: Signal<Local, Bits<9>>,
    factor: Signal<Local, Bits<9>>,
    incoming: Signal<Local, Bits<9>>,
}

impl Logic for Corrector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, s1, s2, s3, term1, term2, term3, solved);
        self.horner.first.next = self.s1.q.val();
        self.horner.second.next = self.s2.q.val();
        self.horner.third.next = self.s3.q.val();
        self.chien.first.next = self.term1.q.val();
        self.chien.second.next = self.term2.q.val();
        self.chien.third.next = self.term3.q.val();
        self.wrong.next = self.term1.q.val().any()
            && (self.chien.next_first.val() ^ self.chien.next_second.val())
                == self.chien.next_third.val();
        self.unsolved.next =
            !self.solved.q.val() && (self.term1.q.val().any() || self.term3.q.val().any());

        self.product.next = 0.into();
        self.factor.next = self.s2.q.val();
        for power in 0..9 {
            if self.s1.q.val().get_bit(power) {
                self.product.next = self.product.val() ^ self.factor.val();
            }
            self.factor.next = (self.factor.val() << 1)
                ^ (self.factor.val() >> 8)
                ^ ((self.factor.val() >> 8) << 4);
        }

        self.incoming.next = bit_cast::<9, 1>(self.data.val().into());
        if self.enable.val() {
            if self.between.val() {
                self.term1.d.next = self.s1.q.val();
                self.term2.d.next = self.s2.q.val();
                self.term3.d.next = self.product.val() ^ self.s3.q.val();
                self.solved.d.next = false;
                self.s1.d.next = 0.into();
                self.s2.d.next = 0.into();
                self.s3.d.next = 0.into();
            } else {
                self.term1.d.next = self.chien.next_first.val();
                self.term2.d.next = self.chien.next_second.val();
                self.term3.d.next = self.chien.next_third.val();
                self.solved.d.next = self.solved.q.val() | self.wrong.val();
                self.s1.d.next = self.horner.next_first.val() ^ self.incoming.val();
                self.s2.d.next = self.horner.next_second.val() ^ self.incoming.val();
                self.s3.d.next = self.horner.next_third.val() ^ self.incoming.val();
            }
        }
    }
}
