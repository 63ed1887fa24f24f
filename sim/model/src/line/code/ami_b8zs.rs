//! AMI and B8ZS (ANSI T1.403), a bit at a time.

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
