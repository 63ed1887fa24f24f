use crate::common::{Multiplier, Taps};
use crate::prelude::*;
use std::f64::consts::PI;

/// Half a cycle of a sine in 128 steps, times 256.
fn sine(step: u64) -> u64 {
    (256.0 * (PI * step as f64 / 128.0).sin()).round() as u64
}

/// Advances the chroma's phase, and leaves the rest of the signal alone.
///
/// The chroma is what a triangular band-pass of 13 taps finds. With no turn, the signal is only
/// rounded. Latency: 12 steps from `level`, and four from `turn`.
#[derive(LogicBlock, SmartDefault)]
pub struct ChromaTurner {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    /// With four bits of fraction.
    pub level: Signal<In, Bits<13>>,
    /// In 1/256 of a cycle.
    pub turn: Signal<In, Bits<8>>,
    pub turned: Signal<Out, Bits<9>>,
    levels: Taps<13, 13>,
    /// Four times the chroma, signed.
    bands: Taps<3, 16>,
    /// Eight times the chroma a quarter of a cycle on.
    quadrature: DFF<Bits<16>>,
    /// The sine's size, and one less the cosine, in 1/256.
    sine: DFF<Bits<9>>,
    versine: DFF<Bits<10>>,
    /// The sine is negative, at each of two stages.
    signs: DFF<Bits<2>>,
    /// With 15 bits of fraction.
    sum: DFF<Bits<27>>,
    removed: Multiplier,
    added: Multiplier,
    #[default(Rom::of(sine))]
    sines: Rom<7, Bits<9>>,
    #[default(Rom::of(sine))]
    cosines: Rom<7, Bits<9>>,
    quarter_on: Signal<Local, Bits<8>>,
    /// The sums of the pels that are two, four and six from the middle.
    near: Signal<Local, Bits<18>>,
    middling: Signal<Local, Bits<18>>,
    far: Signal<Local, Bits<18>>,
    band: Signal<Local, Bits<18>>,
    rest: Signal<Local, Bits<27>>,
    half: Const<27, { 1 << 14 }>,
}

impl Logic for ChromaTurner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, quadrature, sine, versine, signs, sum);
        clock!(self, clock, levels, bands, removed, added);
        self.levels.shift.next = self.step.val();
        self.levels.data.next = self.level.val();
        self.near.next = bit_cast::<18, 13>(self.levels.at[4].val())
            + bit_cast::<18, 13>(self.levels.at[8].val());
        self.middling.next = bit_cast::<18, 13>(self.levels.at[2].val())
            + bit_cast::<18, 13>(self.levels.at[10].val());
        self.far.next = bit_cast::<18, 13>(self.levels.at[0].val())
            + bit_cast::<18, 13>(self.levels.at[12].val());
        self.band.next = (bit_cast::<18, 13>(self.levels.at[6].val()) << 2)
            + (self.middling.val() << 1)
            - (self.near.val() << 1)
            - self.near.val()
            - self.far.val();
        self.bands.shift.next = self.step.val();
        self.bands.data.next = self.band.val().get_bits::<16>(2);

        self.quarter_on.next = self.turn.val() + 64;
        self.sines.address.next = self.turn.val().get_bits::<7>(0);
        self.cosines.address.next = self.quarter_on.val().get_bits::<7>(0);
        self.removed.enable.next = self.step.val();
        self.removed.value.next = self.bands.at[2].val() << 1;
        self.removed.factor.next = bit_cast::<16, 10>(self.versine.q.val());
        self.added.enable.next = self.step.val();
        self.added.value.next = self.quadrature.q.val();
        self.added.factor.next = bit_cast::<16, 9>(self.sine.q.val());
        self.rest.next = (bit_cast::<27, 13>(self.levels.at[10].val()) << 11) + self.half.val()
            - self.removed.product.val().get_bits::<27>(0);
        if self.sum.q.val().get_bit(26) {
            self.turned.next = 0.into();
        } else if self.sum.q.val().get_bits::<2>(24).any() {
            self.turned.next = 511.into();
        } else {
            self.turned.next = self.sum.q.val().get_bits::<9>(15);
        }

        if self.step.val() {
            self.quadrature.d.next = self.bands.at[0].val() - self.bands.at[2].val();
            self.sine.d.next = self.sines.data.val();
            self.signs.d.next =
                (self.signs.q.val() << 1) | bit_cast::<2, 1>(self.turn.val().get_bits::<1>(7));
            if self.quarter_on.val().get_bit(7) {
                self.versine.d.next = bits::<10>(256) + bit_cast::<10, 9>(self.cosines.data.val());
            } else {
                self.versine.d.next = bits::<10>(256) - bit_cast::<10, 9>(self.cosines.data.val());
            }
            if self.signs.q.val().get_bit(1) {
                self.sum.d.next = self.rest.val() - self.added.product.val().get_bits::<27>(0);
            } else {
                self.sum.d.next = self.rest.val() + self.added.product.val().get_bits::<27>(0);
            }
        }
    }
}
