//! The pulses of a line and their polarity, a word at a time.

/// Follows the polarity of a train of marks. The earliest mark is in bit 0.
#[derive(Clone, Debug, Default)]
pub struct Polarity {
    pub last_positive: Option<bool>,
}

impl Polarity {
    /// The marks that have the polarity of the mark before.
    #[inline(always)]
    pub fn repeats(&mut self, marks: u64, positive: u64) -> u64 {
        if marks == 0 {
            return 0;
        }
        let first_positive = positive >> marks.trailing_zeros() & 1 == 1;
        let before = self.last_positive.unwrap_or(!first_positive);
        // The carry from a positive mark runs through the gap after it and lands on the next mark.
        let after_positive = (!marks).wrapping_add(positive << 1 | u64::from(before));
        self.last_positive = Some(positive >> marks.ilog2() & 1 == 1);
        marks & !(after_positive ^ positive)
    }
}

/// Which of these symbols are pulses, and which are positive ones. They come in eights, up to 64.
#[inline(always)]
pub fn rails(symbols: &[i8]) -> (u64, u64) {
    let (mut pulses, mut negative) = (0, 0);
    for (i, eight) in symbols.as_chunks::<8>().0.iter().enumerate() {
        let eight = u64::from_le_bytes(eight.map(i8::cast_unsigned));
        pulses |= low_bits(eight) << (8 * i);
        negative |= low_bits(eight >> 7) << (8 * i);
    }
    (pulses, pulses & !negative)
}

/// Gathers bit 0 of each byte.
#[inline(always)]
fn low_bits(bytes: u64) -> u64 {
    (bytes & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
