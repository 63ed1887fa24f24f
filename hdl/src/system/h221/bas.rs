//! The BAS codes, and the (16,8) code that protects them.

use super::NEUTRAL;
use crate::prelude::*;

/// x^8 + x^7 + x^6 + x^4 + x^2 + x + 1
const GENERATOR: u64 = 0x1D7;

constants! {
    /// The fields of an allocation's code.
    pub(super) struct Code {
        /// The top six bits of the four unframed modes, and two of those.
        unframed: Bits<6> = 1,
        pcm: Bits<8> = 4,
        data_64k: Bits<8> = 7,
        /// The top seven bits of the neutral allocation, with C&I or without.
        neutral: Bits<7> = NEUTRAL >> 1,
        has_control: usize = 0,
        data_is_application: usize = 1,
        data_has_bit_7: usize = 2,
        has_data: usize = 3,
        has_sound: usize = 4,
        has_video: usize = 6,
    }
}

/// Whether a code is one of the 42 allocations. Any other leaves the allocation as it is.
pub(super) fn is_allocation(bas: u64) -> bool {
    let value = bas & 31;
    let is_regular = value & 8 != 0 || value & 6 == 0;
    match bas >> 5 {
        0 => (is_regular && value >> 1 != 0b0110) || value >> 2 == 1,
        2 => is_regular,
        _ => false,
    }
}

fn swap(octet: u64, one: u64, other: u64) -> u64 {
    let differ = (octet >> one ^ octet >> other) & 1;
    octet ^ (differ << one | differ << other)
}

/// To or from the order of the line, in which no code imitates the frame word.
pub(super) fn shuffled(bas: u64) -> u64 {
    swap(swap(bas, 6, 4), 3, 2)
}

/// The parity bits, in the order of the line.
pub(super) fn parity(bas: u64) -> u64 {
    let rest = (0..8).fold(bas, |rest, _| (rest << 1) ^ ((rest >> 7) * GENERATOR));
    swap(swap(rest, 7, 5), 4, 3)
}

/// The wrong bits of the code, under a 1 if the syndrome is that of two errors or fewer.
fn correction(syndrome: u64) -> u64 {
    (0..256_u64)
        .find(|&wrong| wrong.count_ones() + (parity(wrong) ^ syndrome).count_ones() <= 2)
        .map_or(0, |wrong| 0x100 | wrong)
}

/// Corrects two errors in the 16 bits of a BAS. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct BasDecoder {
    /// Bits 9 to 16 of the service channel in each frame.
    pub even: Signal<In, Bits<8>>,
    pub odd: Signal<In, Bits<8>>,
    pub bas: Signal<Out, Bits<8>>,
    pub had_errors: Signal<Out, Bit>,
    pub readable: Signal<Out, Bit>,
    #[default(Rom::of(shuffled))]
    order: Rom<8, Bits<8>>,
    #[default(Rom::of(parity))]
    parities: Rom<8, Bits<8>>,
    #[default(Rom::of(correction))]
    corrections: Rom<8, Bits<9>>,
}

impl Logic for BasDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.order.address.next = self.even.val();
        self.parities.address.next = self.order.data.val();
        self.corrections.address.next = self.parities.data.val() ^ self.odd.val();
        self.had_errors.next = self.parities.data.val() != self.odd.val();
        self.readable.next = self.corrections.data.val().get_bit(8);
        self.bas.next = self.order.data.val() ^ self.corrections.data.val().get_bits::<8>(0);
    }
}
