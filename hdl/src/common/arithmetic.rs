//! Arithmetic that rust-hdl's operators lack. A signed number is two's complement in `Bits`.

use crate::common::prelude::*;

/// Widens a signed number. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct SignExtend<const FROM: usize, const TO: usize> {
    pub narrow: Signal<In, Bits<FROM>>,
    pub wide: Signal<Out, Bits<TO>>,
    #[default(Constant::new(bits(1 << (FROM - 1))))]
    sign: Constant<Bits<FROM>>,
    #[default(Constant::new(bits((1 << TO) - (1 << FROM))))]
    high_bits: Constant<Bits<TO>>,
}

impl<const FROM: usize, const TO: usize> Logic for SignExtend<FROM, TO> {
    #[hdl_gen]
    fn update(&mut self) {
        if (self.narrow.val() & self.sign.val()).any() {
            self.wide.next = bit_cast::<TO, FROM>(self.narrow.val()) | self.high_bits.val();
        } else {
            self.wide.next = bit_cast::<TO, FROM>(self.narrow.val());
        }
    }
}

/// A signed number times an unsigned one, in one of an FPGA's multipliers. Latency: one enable.
#[derive(LogicBlock, Default)]
pub(crate) struct Multiplier {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    /// Signed.
    pub value: Signal<In, Bits<16>>,
    pub factor: Signal<In, Bits<16>>,
    pub product: Signal<Out, Bits<32>>,
    result: DFF<Bits<32>>,
    /// What a negative value adds when it is taken as unsigned.
    excess: Signal<Local, Bits<32>>,
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, result);
        self.product.next = self.result.q.val();
        self.excess.next = 0.into();
        if self.value.val().get_bit(15) {
            self.excess.next = bit_cast::<32, 16>(self.factor.val()) << 16;
        }
        if self.enable.val() {
            self.result.d.next = self.value.val() * self.factor.val() - self.excess.val();
        }
    }
}

/// Gives the first `PLACES` binary places of a fraction, or all ones if it is 1 or more.
///
/// The divisor must be below 2^23, and hold meanwhile. Latency: `PLACES` enables after the one with
/// `start`.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Divider<const PLACES: usize> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub dividend: Signal<In, Bits<24>>,
    pub divisor: Signal<In, Bits<24>>,
    pub quotient: Signal<Out, Bits<PLACES>>,
    remainder: DFF<Bits<24>>,
    found: DFF<Bits<PLACES>>,
    places_left: DFF<Bits<5>>,
    doubled: Signal<Local, Bits<24>>,
    #[default(Constant::new(bits(PLACES as u64)))]
    places: Constant<Bits<5>>,
}

impl<const PLACES: usize> Logic for Divider<PLACES> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder, found, places_left);
        self.quotient.next = self.found.q.val();
        self.doubled.next = self.remainder.q.val() << 1;
        if self.enable.val() {
            if self.start.val() {
                self.places_left.d.next = self.places.val();
                self.remainder.d.next = self.divisor.val();
                if self.dividend.val() < self.divisor.val() {
                    self.remainder.d.next = self.dividend.val();
                }
            } else if self.places_left.q.val().any() {
                self.places_left.d.next = self.places_left.q.val() - 1;
                if self.doubled.val() < self.divisor.val() {
                    self.remainder.d.next = self.doubled.val();
                    self.found.d.next = self.found.q.val() << 1;
                } else {
                    self.remainder.d.next = self.doubled.val() - self.divisor.val();
                    self.found.d.next = (self.found.q.val() << 1) | 1;
                }
            }
        }
    }
}
