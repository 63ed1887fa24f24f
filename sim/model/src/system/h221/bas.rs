//! The (16,8) code of the bit-rate allocation signal.

use std::sync::LazyLock;

/// x^8 + x^7 + x^6 + x^4 + x^2 + x + 1
const GENERATOR: u16 = 0x1D7;
/// Which of b0 to b7, and of p0 to p7, each bit on the line is.
const EVEN_ORDER: [u8; 8] = [0, 3, 2, 1, 5, 4, 6, 7];
const ODD_ORDER: [u8; 8] = [2, 1, 0, 4, 3, 5, 6, 7];

/// Bits 9 to 16 of the service channel: the even frame's, over the odd frame's.
pub fn encode(bas: u8) -> u16 {
    let mut rest = u16::from(bas) << 8;
    while rest > 0xFF {
        rest ^= GENERATOR << (rest.ilog2() - 8);
    }
    let ordered = |octet: u8, order: [u8; 8]| {
        order
            .into_iter()
            .fold(0, |line, bit| line << 1 | (octet << bit) >> 7)
    };
    u16::from_be_bytes([ordered(bas, EVEN_ORDER), ordered(rest as u8, ODD_ORDER)])
}

/// The code that is within two errors of `word`, if there is one.
pub fn decode(word: u16) -> Option<u8> {
    static WORDS: LazyLock<Vec<u16>> = LazyLock::new(|| (0..=255).map(encode).collect());
    let is_near = |sent: &u16| (sent ^ word).count_ones() <= 2;
    WORDS.iter().position(is_near).map(|bas| bas as u8)
}
