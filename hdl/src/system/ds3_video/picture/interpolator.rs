use crate::common::Taps;
use crate::prelude::*;

/// Guesses a dropped pel from the kept ones around it: by the 3-D filter of
/// section 4.3.1.2, or in lines 10 to 21 by the horizontal one of section 4.3.2.2.
///
/// Latency: five positions.
#[derive(LogicBlock, Default)]
pub struct Interpolator {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub horizontal: Signal<In, Bit>,
    /// The line keeps its odd pels.
    pub second_field: Signal<In, Bit>,
    pub middle: Signal<In, Bits<9>>,
    /// The kept pels of the lines 262 before and after.
    pub earlier: Signal<In, Bits<9>>,
    pub after: Signal<In, Bits<9>>,
    pub kept: Signal<Out, Bits<9>>,
    pub guess: Signal<Out, Bits<9>>,
    /// `guess` in 64ths, with half a level added and no limits. It holds until phase 2.
    pub sum: Signal<Out, Bits<17>>,
    last_middle: DFF<Bits<9>>,
    /// The guessed pel lies between taps 3 and 4.
    taps: Taps<8, 9>,
    /// Sums of the two other fields. The guessed pel lies at tap 4.
    across: Taps<6, 10>,
    /// The sums of taps that share a coefficient, from the centre out.
    inner: DFF<Bits<10>>,
    second: DFF<Bits<10>>,
    third: DFF<Bits<10>>,
    outer: DFF<Bits<11>>,
    /// In 64ths: 40, -11, 4, -1 times those sums horizontally; 28, 4, 16, -8 in 3-D.
    total: DFF<Bits<17>>,
    added: DFF<Bits<17>>,
    taken: DFF<Bits<17>>,
    kept_pel: DFF<Bits<9>>,
    guessed_pel: DFF<Bits<9>>,
}

impl Logic for Interpolator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last_middle, inner, second, third, outer, total);
        dff_setup!(self, clock, added, taken, kept_pel, guessed_pel);
        clock!(self, clock, taps, across);
        self.taps.shift.next = self.phase.val().get_bit(0);
        self.taps.data.next = self.middle.val();
        if self.second_field.val() {
            // Here a position's dropped pel comes before its kept one.
            self.taps.data.next = self.last_middle.q.val();
        }
        self.across.shift.next = self.phase.val().get_bit(0);
        self.across.data.next =
            bit_cast::<10, 9>(self.earlier.val()) + bit_cast::<10, 9>(self.after.val());
        self.kept.next = self.kept_pel.q.val();
        self.guess.next = self.guessed_pel.q.val();
        self.sum.next = self.total.q.val();

        if self.phase.val().get_bit(0) {
            self.last_middle.d.next = self.middle.val();
        }
        if self.phase.val().get_bit(1) {
            if self.second_field.val() {
                self.kept_pel.d.next = self.taps.at[3].val();
            } else {
                self.kept_pel.d.next = self.taps.at[4].val();
            }
            self.inner.d.next =
                bit_cast::<10, 9>(self.taps.at[3].val()) + bit_cast::<10, 9>(self.taps.at[4].val());
            self.second.d.next =
                bit_cast::<10, 9>(self.taps.at[2].val()) + bit_cast::<10, 9>(self.taps.at[5].val());
            if self.horizontal.val() {
                self.third.d.next = bit_cast::<10, 9>(self.taps.at[1].val())
                    + bit_cast::<10, 9>(self.taps.at[6].val());
                self.outer.d.next = bit_cast::<11, 9>(self.taps.at[0].val())
                    + bit_cast::<11, 9>(self.taps.at[7].val());
            } else {
                self.third.d.next = self.across.at[4].val();
                self.outer.d.next = bit_cast::<11, 10>(self.across.at[3].val())
                    + bit_cast::<11, 10>(self.across.at[5].val());
            }
        }
        if self.phase.val().get_bit(2) {
            self.added.d.next = (bit_cast::<17, 10>(self.third.q.val()) << 2)
                + bit_cast::<17, 10>(self.second.q.val());
            if self.horizontal.val() {
                self.total.d.next = (bit_cast::<17, 10>(self.inner.q.val()) << 5)
                    + (bit_cast::<17, 10>(self.inner.q.val()) << 3);
                self.taken.d.next = (bit_cast::<17, 10>(self.second.q.val()) << 3)
                    + (bit_cast::<17, 10>(self.second.q.val()) << 2);
            } else {
                self.total.d.next = (bit_cast::<17, 10>(self.inner.q.val()) << 5)
                    - (bit_cast::<17, 10>(self.inner.q.val()) << 2);
                self.taken.d.next = bit_cast::<17, 11>(self.outer.q.val()) << 3;
            }
        }
        if self.phase.val().get_bit(3) {
            if self.horizontal.val() {
                self.total.d.next = self.total.q.val() + self.added.q.val();
                self.taken.d.next = self.taken.q.val() + bit_cast::<17, 11>(self.outer.q.val());
            } else {
                self.total.d.next = self.total.q.val() + (self.added.q.val() << 2);
            }
        }
        if self.phase.val().get_bit(4) {
            self.total.d.next = self.total.q.val() - self.taken.q.val() + 32;
        }
        if self.phase.val().get_bit(5) {
            if self.total.q.val().get_bit(16) {
                self.guessed_pel.d.next = 0.into();
            } else if self.total.q.val().get_bit(15) {
                self.guessed_pel.d.next = 511.into();
            } else {
                self.guessed_pel.d.next = self.total.q.val().get_bits::<9>(6);
            }
        }
    }
}
