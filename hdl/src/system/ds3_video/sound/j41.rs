//! CCITT J.41's 11-segment law from 14 bits to 11, with a parity bit.
//!
//! A word is, from its top bit: the sign, the segment inverted, seven bits within
//! the segment, and the parity of the first seven bits. The order is a choice.

use crate::prelude::*;

/// The low bits that a segment drops. Segments 0 and 1 drop none.
fn step_bits(segment: u64) -> u64 {
    segment.saturating_sub(1)
}

/// Compresses a sample. Latency: three clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct Compressor {
    pub clock: Signal<In, Clock>,
    pub sample_valid: Signal<In, Bit>,
    pub sample: Signal<In, Bits<16>>,
    pub valid: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<12>>,
    stage: DFF<Bits<3>>,
    negative: DFF<Bit>,
    magnitude: DFF<Bits<13>>,
    still_negative: DFF<Bit>,
    still_magnitude: DFF<Bits<13>>,
    segment: DFF<Bits<3>>,
    unprotected: DFF<Bits<11>>,
    scaled: Signal<Local, Bits<13>>,
    inverted_segment: Signal<Local, Bits<3>>,
    covered: Signal<Local, Bits<7>>,
    #[default(Rom::of(|top| u64::from(u64::BITS - top.leading_zeros())))]
    segments: Rom<6, Bits<3>>,
    #[default(Rom::of(step_bits))]
    step_bits: Rom<3, Bits<3>>,
}

impl Logic for Compressor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, negative, magnitude, still_negative);
        dff_setup!(self, clock, still_magnitude, segment, unprotected);
        self.stage.d.next =
            (self.stage.q.val() << 1) | bit_cast::<3, 1>(self.sample_valid.val().into());
        self.valid.next = self.stage.q.val().get_bit(2);
        self.covered.next = self.unprotected.q.val().get_bits::<7>(4);
        self.word.next = (bit_cast::<12, 11>(self.unprotected.q.val()) << 1)
            | bit_cast::<12, 1>(self.covered.val().xor().into());
        self.segments.address.next = self.magnitude.q.val().get_bits::<6>(7);
        self.inverted_segment.next = !self.segment.q.val();
        self.step_bits.address.next = self.segment.q.val();
        self.scaled.next = self.still_magnitude.q.val() >> self.step_bits.data.val();

        if self.sample_valid.val() {
            self.negative.d.next = self.sample.val().get_bit(15);
            if self.sample.val().get_bit(15) {
                self.magnitude.d.next = !self.sample.val().get_bits::<13>(2);
            } else {
                self.magnitude.d.next = self.sample.val().get_bits::<13>(2);
            }
        }
        if self.stage.q.val().get_bit(0) {
            self.still_negative.d.next = self.negative.q.val();
            self.still_magnitude.d.next = self.magnitude.q.val();
            self.segment.d.next = self.segments.data.val();
        }
        if self.stage.q.val().get_bit(1) {
            self.unprotected.d.next = (bit_cast::<11, 1>(self.still_negative.q.val().into()) << 10)
                | (bit_cast::<11, 3>(self.inverted_segment.val()) << 7)
                | bit_cast::<11, 7>(self.scaled.val().get_bits::<7>(0));
        }
    }
}

/// Expands a word to the middle of its step, and checks it. Latency: two clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct Expander {
    pub clock: Signal<In, Clock>,
    pub word_valid: Signal<In, Bit>,
    pub word: Signal<In, Bits<12>>,
    pub valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<16>>,
    /// The parity is wrong, or the segment does not exist.
    pub errored: Signal<Out, Bit>,
    stage: DFF<Bits<2>>,
    negative: DFF<Bit>,
    magnitude: DFF<Bits<16>>,
    wrong: DFF<Bit>,
    expanded: DFF<Bits<16>>,
    was_wrong: DFF<Bit>,
    covered: Signal<Local, Bits<7>>,
    unscaled: Signal<Local, Bits<16>>,
    #[default(Rom::of(|inverted| step_bits(7 - inverted)))]
    step_bits: Rom<3, Bits<3>>,
}

impl Logic for Expander {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, negative, magnitude, wrong, expanded);
        dff_setup!(self, clock, was_wrong);
        self.stage.d.next =
            (self.stage.q.val() << 1) | bit_cast::<2, 1>(self.word_valid.val().into());
        self.valid.next = self.stage.q.val().get_bit(1);
        self.sample.next = self.expanded.q.val();
        self.errored.next = self.was_wrong.q.val();
        self.covered.next = self.word.val().get_bits::<7>(5);
        self.step_bits.address.next = self.word.val().get_bits::<3>(8);
        self.unscaled.next = (bit_cast::<16, 7>(self.word.val().get_bits::<7>(1)) << 2) | 2;
        if self.word.val().get_bits::<3>(8) != 7 {
            self.unscaled.next = self.unscaled.val() | 0x200;
        }

        if self.word_valid.val() {
            self.negative.d.next = self.word.val().get_bit(11);
            self.magnitude.d.next = self.unscaled.val() << self.step_bits.data.val();
            self.wrong.d.next = (self.covered.val().xor() ^ self.word.val().get_bit(0))
                || self.word.val().get_bits::<3>(8) == 0;
        }
        if self.stage.q.val().get_bit(0) {
            self.was_wrong.d.next = self.wrong.q.val();
            if self.negative.q.val() {
                self.expanded.d.next = !self.magnitude.q.val() + 1;
            } else {
                self.expanded.d.next = self.magnitude.q.val();
            }
        }
    }
}
