//! AMI and B8ZS (ANSI T1.403).

use crate::line::bits::Bits;

/// The line codes of a DS1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ds1Code {
    Ami,
    B8zs,
}

/// 000VB0VB after a positive pulse.
const SUBSTITUTION: [i8; 8] = [0, 0, 0, 1, -1, 0, -1, 1];

impl Ds1Code {
    /// The symbols of `bits`, as if a positive pulse had gone before.
    pub fn encode(self, mut bits: &[bool]) -> Vec<i8> {
        let (mut symbols, mut last) = (Vec::with_capacity(bits.len()), 1);
        while let [bit, rest @ ..] = bits {
            if self == Self::B8zs && bits.starts_with(&[false; 8]) {
                symbols.extend(SUBSTITUTION.map(|symbol| symbol * last));
                bits = &bits[8..];
            } else {
                last = if *bit { -last } else { last };
                symbols.push(last * i8::from(*bit));
                bits = rest;
            }
        }
        symbols
    }

    /// The bits of `symbols`, and the count of code violations. The first pulse may have either polarity.
    pub fn decode(self, symbols: &[i8]) -> (Vec<bool>, u64) {
        let too_many = if self == Self::B8zs { 8 } else { 16 };
        let runs = symbols.split(|&symbol| symbol != 0);
        let mut violations = runs.filter(|run| run.len() >= too_many).count() as u64;
        let (mut bits, mut last) = (Vec::with_capacity(symbols.len()), None);
        while let rest @ [symbol, ..] = &symbols[bits.len()..] {
            let before = last.unwrap_or(1);
            if self == Self::B8zs && rest.starts_with(&SUBSTITUTION.map(|symbol| symbol * before)) {
                bits.extend([false; 8]);
                last = Some(before);
            } else {
                bits.push(*symbol != 0);
                violations += u64::from(*symbol != 0 && last.replace(*symbol) == Some(*symbol));
            }
        }
        (bits, violations)
    }
}

/// The AMI symbols of each byte, after a positive pulse and after a negative one.
static AMI: [[[i8; 8]; 256]; 2] = {
    let mut table = [[[0; 8]; 256]; 2];
    let mut index = 0;
    while index < 2 * 256 * 8 {
        let (before, byte, at) = (index >> 11, index >> 3 & 255, index & 7);
        let so_far = byte >> (7 - at);
        if so_far % 2 == 1 {
            table[before][byte][at] = [1, -1][(before + so_far.count_ones() as usize) % 2];
        }
        index += 1;
    }
    table
};

/// The zeros at the start of each byte and at its end, and its parity.
static SHAPES: [[u8; 3]; 256] = {
    let mut table = [[8, 8, 0]; 256];
    let mut byte = u8::MAX;
    while byte > 0 {
        table[byte as usize] = [
            byte.leading_zeros() as u8,
            byte.trailing_zeros() as u8,
            byte.count_ones() as u8 % 2,
        ];
        byte -= 1;
    }
    table
};

/// Codes a line that has no end, a byte at a time. It starts as if after a positive pulse.
#[derive(Clone, Debug)]
pub struct Ds1Encoder {
    code: Ds1Code,
    was_negative: bool,
    /// Zeros that are held back, as they may start a substitution.
    zeros: usize,
}

impl Ds1Encoder {
    pub fn new(code: Ds1Code) -> Self {
        Self {
            code,
            was_negative: false,
            zeros: 0,
        }
    }

    /// Appends the symbols that are settled, which after the `last` bits is all.
    pub fn push(&mut self, bits: &Bits, last: bool, symbols: &mut Vec<i8>) {
        let start = symbols.len() + self.zeros;
        symbols.resize(start + bits.len() + 8, 0);
        let (mut before, mut zeros) = (usize::from(self.was_negative), self.zeros);
        let bytes = bits.words().iter().flat_map(|word| word.to_be_bytes());
        for (byte, at) in bytes.zip((0..bits.len()).step_by(8)) {
            let (count, at) = ((bits.len() - at).min(8), start + at);
            let [first_zeros, last_zeros, parity] = SHAPES[usize::from(byte)].map(usize::from);
            symbols[at..][..8].copy_from_slice(&AMI[before][usize::from(byte)]);
            // A substitution ends with the polarity that went before it, so it changes nothing else.
            let mut run = zeros + count.min(first_zeros);
            if run >= 8 {
                if self.code == Ds1Code::B8zs {
                    let substitution = SUBSTITUTION.map(|symbol| symbol * [1, -1][before]);
                    symbols[at - zeros..][..8].copy_from_slice(&substitution);
                }
                run -= 8;
            }
            zeros = if byte == 0 {
                run
            } else {
                last_zeros + count - 8
            };
            before ^= parity;
        }
        (self.was_negative, self.zeros) = (before == 1, zeros * usize::from(!last));
        symbols.truncate(start + bits.len() - self.zeros);
    }
}
