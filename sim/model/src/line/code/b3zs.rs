//! B3ZS (ANSI T1.404): three zeros become 00V or B0V, so that the violations alternate.

use std::sync::LazyLock;

use multiversion::multiversion;

use super::polarity::{Polarity, rails};

/// A substitution reaches back this many symbols.
const REACH: usize = 2;

// The encoder's state is these two flags, and the zeros held back times four.
const NEGATIVE: u8 = 1;
const EVEN: u8 = 2;
const STATES: usize = 12;

/// What each byte does in each state.
struct ByteSteps {
    /// From `REACH` before the byte's first symbol, where it may put a B pulse.
    symbols: [[i8; 8]; STATES * 256],
    /// The byte's last symbols, which the next byte may add to.
    held: [[i8; REACH]; STATES * 256],
    next: [u8; STATES * 256],
}

fn polarity(state: u8) -> i8 {
    if state & NEGATIVE == 0 { 1 } else { -1 }
}

/// Codes one bit into `symbols[REACH]`, and returns the next state.
fn step(state: u8, bit: bool, symbols: &mut [i8]) -> u8 {
    let flags = state & (NEGATIVE | EVEN);
    if bit {
        symbols[REACH] = -polarity(state);
        flags ^ NEGATIVE ^ EVEN
    } else if state >> 2 < 2 {
        state + 4
    } else if state & EVEN == 0 {
        symbols[REACH] = polarity(state);
        flags | EVEN
    } else {
        symbols[0] = -polarity(state);
        symbols[REACH] = symbols[0];
        flags ^ NEGATIVE
    }
}

static STEPS: LazyLock<Box<ByteSteps>> = LazyLock::new(|| {
    let mut steps = Box::new(ByteSteps {
        symbols: [[0; 8]; STATES * 256],
        held: [[0; REACH]; STATES * 256],
        next: [0; STATES * 256],
    });
    for index in 0..STATES * 256 {
        let mut state = (index >> 8) as u8;
        let mut symbols = [0; REACH + 8];
        for bit in 0..8 {
            state = step(state, index >> (7 - bit) & 1 == 1, &mut symbols[bit..]);
        }
        steps.symbols[index].copy_from_slice(&symbols[..8]);
        steps.held[index].copy_from_slice(&symbols[8..]);
        steps.next[index] = state;
    }
    steps
});

/// Turns bits into symbols, a byte at a time. It starts from a positive pulse and an odd count.
#[derive(Clone, Debug, Default)]
pub struct B3zsEncoder {
    state: u8,
    held: Option<[i8; REACH]>,
}

impl B3zsEncoder {
    /// Appends the symbols of `bytes`, but for the last two, which the next bits may change.
    pub fn push(&mut self, bytes: &[u8], symbols: &mut Vec<i8>) {
        if bytes.is_empty() {
            return;
        }
        let steps = &**STEPS;
        let start = symbols.len();
        symbols.resize(start + 8 * bytes.len(), 0);
        let mut held = self.held.unwrap_or_default();
        for (&byte, out) in bytes.iter().zip(symbols[start..].as_chunks_mut::<8>().0) {
            let index = usize::from(self.state) << 8 | usize::from(byte);
            *out = steps.symbols[index];
            out[0] |= held[0];
            out[1] |= held[1];
            held = steps.held[index];
            self.state = steps.next[index];
        }
        if self.held.replace(held).is_none() {
            symbols.drain(start..start + REACH);
        }
    }

    /// Appends the symbols that were held back.
    pub fn finish(self, symbols: &mut Vec<i8>) {
        symbols.extend(self.held.into_iter().flatten());
    }
}

/// Turns symbols into bits, 64 at a time, and counts code violations.
///
/// A violation that follows a zero is read as a substitution. If it fails to alternate it is
/// counted as well, so one error on the line is seen but does not spread to the next substitution.
#[derive(Clone, Debug, Default)]
pub struct B3zsDecoder {
    pending: Vec<i8>,
    pulses: Polarity,
    violations: Polarity,
    /// The last word's bits, which a substitution in the next may still clear.
    held: Option<u64>,
    last_pulses: u64,
    code_violations: u64,
}

impl B3zsDecoder {
    /// Appends the bits of `symbols`. Up to 127 of them wait for the next call.
    pub fn push(&mut self, symbols: &[i8], bytes: &mut Vec<u8>) {
        let (head, rest) = symbols.split_at(symbols.len().min(64 - self.pending.len()));
        self.pending.extend(head);
        if let Ok(word) = <[i8; 64]>::try_from(self.pending.as_slice()) {
            let (words, tail) = rest.as_chunks();
            decode_words(self, &[word], bytes);
            decode_words(self, words, bytes);
            self.pending.clear();
            self.pending.extend(tail);
        }
    }

    /// Appends the whole bytes that are left.
    pub fn finish(&mut self, bytes: &mut Vec<u8>) {
        let count = self.pending.len();
        let mut word = [0; 64];
        word[..count].copy_from_slice(&self.pending);
        self.pending.clear();
        self.word(&word, (1 << count) - 1, bytes);
        if let Some(bits) = self.held.take() {
            bytes.extend(&bits.reverse_bits().to_be_bytes()[..count / 8]);
        }
    }

    /// Bipolar violations outside a valid substitution, and runs of three zeros or more.
    pub fn code_violations(&self) -> u64 {
        self.code_violations
    }

    #[inline(always)]
    fn word(&mut self, symbols: &[i8; 64], valid: u64, bytes: &mut Vec<u8>) {
        let (pulses, positive) = rails(symbols);
        // Zeros at the very start may be the end of a run of two, so count from a pulse.
        let history = if self.held.is_some() {
            self.last_pulses
        } else {
            1 << 63
        };
        let earlier = |by: u32| pulses << by | history >> (64 - by);
        let repeats = self.pulses.repeats(pulses, positive);
        let substitutions = repeats & !earlier(1);
        let unalternated = self
            .violations
            .repeats(substitutions, positive & substitutions);
        let third_zeros = !(pulses | earlier(1) | earlier(2)) & earlier(3) & valid;
        let faults = repeats & earlier(1) | unalternated | third_zeros;
        self.code_violations += u64::from(faults.count_ones());
        self.last_pulses = pulses;
        if let Some(bits) = self
            .held
            .replace(pulses & !substitutions & !(substitutions >> 2))
        {
            bytes.extend((bits & !(substitutions << 62)).reverse_bits().to_be_bytes());
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn decode_words(decoder: &mut B3zsDecoder, words: &[[i8; 64]], bytes: &mut Vec<u8>) {
    for word in words {
        decoder.word(word, u64::MAX, bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encode(bytes: &[u8], chunk: usize) -> Vec<i8> {
        let (mut encoder, mut symbols) = (B3zsEncoder::default(), Vec::new());
        bytes
            .chunks(chunk)
            .for_each(|part| encoder.push(part, &mut symbols));
        encoder.finish(&mut symbols);
        symbols
    }

    fn decode(symbols: &[i8], chunk: usize) -> (Vec<u8>, u64) {
        let (mut decoder, mut bytes) = (B3zsDecoder::default(), Vec::new());
        symbols
            .chunks(chunk)
            .for_each(|part| decoder.push(part, &mut bytes));
        decoder.finish(&mut bytes);
        (bytes, decoder.code_violations())
    }

    #[test]
    fn substitutions_follow_the_count_of_pulses() {
        let symbols = [-1, 1, 0, 0, 1, -1, 0, -1, 1, -1, 1, 0, 1, -1, 0, 0];
        assert_eq!(encode(&[0b1100_0000, 0b1100_0100], 1), symbols);
    }

    #[test]
    fn sparse_bits_come_back_in_any_chunks() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut bytes: Vec<u8> = (0..999).map(|_| random.u8(..) & random.u8(..)).collect();
        bytes[0] = 0x80;
        for chunk in [1, 7, 64, 100, 10_000] {
            let symbols = encode(&bytes, chunk);
            assert!(symbols.windows(3).all(|three| three != [0, 0, 0]));
            assert_eq!(decode(&symbols, chunk), (bytes.clone(), 0));
        }
    }

    #[test]
    fn violations_are_counted() {
        assert_eq!(decode(&[1, 1, -1, 1, -1, 1, -1, 1], 8), (vec![0xFF], 1));
        assert_eq!(decode(&[1, 0, 0, 0, 0, 0, 0, -1], 8), (vec![0x81], 1));
        assert_eq!(decode(&[1, 0, 0, 1, 0, 0, 1, -1], 8), (vec![0x81], 1));
    }
}
