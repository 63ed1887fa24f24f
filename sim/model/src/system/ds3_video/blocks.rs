//! The second channel's block code (section 4.3.2.1).

use multiversion::multiversion;

use super::BlockRule;
use super::interpolate::{CORRECTION_ORIGIN, Corrections};

const BLOCKS: usize = 20;
const BLOCK_PELS: usize = 9;
/// Corrected pels in a line.
pub const PELS: usize = BLOCKS * BLOCK_PELS;
/// The first j that is corrected, which centres the 180.
pub const FIRST: usize = 10;
const WORD_BITS: usize = 5;
/// Second-channel bits for a line.
pub const LINE_BITS: usize = BLOCKS * 4 * WORD_BITS;
/// Amplitudes that the least-squares rule tries.
const TRIES: usize = 9;

/// Table 4.5: the top of each code's range, and its amplitude.
#[rustfmt::skip]
const AMPLITUDES: [(u16, u16); 32] = [
    (5, 4), (9, 8), (13, 12), (17, 16), (21, 20), (25, 24), (29, 28), (35, 32), (41, 38), (47, 44),
    (53, 50), (59, 56), (65, 62), (71, 68), (79, 76), (87, 84), (95, 92), (103, 100), (111, 108),
    (121, 116), (131, 126), (141, 136), (151, 146), (161, 156), (171, 166), (181, 176), (193, 188),
    (205, 200), (217, 212), (229, 224), (241, 236), (511, 248),
];

/// Table 4.5, by error.
static CODES: [u8; 512] = {
    let (mut codes, mut error, mut code) = ([0; 512], 0, 0);
    while error < 512 {
        code += (error > AMPLITUDES[code].0 as usize) as usize;
        codes[error] = code as u8;
        error += 1;
    }
    codes
};

/// By the highest code: the amplitudes to try, downwards, filled out to a vector with 0.
static CANDIDATES: [[u16; 16]; 32] = {
    let (mut candidates, mut i) = ([[0; 16]; 32], 0);
    while i < 32 * TRIES {
        let (top, down) = (i / TRIES, i % TRIES);
        if down <= top {
            candidates[top][down] = AMPLITUDES[top - down].1;
        }
        i += 1;
    }
    candidates
};

/// Table 4.4, by word. A word above 26 is three zeros.
static SIGNS: [[i16; 3]; 32] = {
    let (mut signs, mut word) = ([[0; 3]; 32], 0);
    let sign = [0, 1, -1];
    while word < 27 {
        signs[word] = [sign[word / 9], sign[word / 3 % 3], sign[word % 3]];
        word += 1;
    }
    signs
};

/// What to add to the guesses at a line's corrected pels.
pub type Errors = [i16; PELS];

/// A block's code, and the least error that gets a sign.
type Choice = (u8, i16);

#[inline(always)]
fn least_squares(errors: &[i16; BLOCK_PELS]) -> Choice {
    let largest = errors
        .iter()
        .fold(0, |largest, e| e.unsigned_abs().max(largest));
    let top = CODES[usize::from(largest) & 511];
    if top == 0 {
        return (0, AMPLITUDES[0].1 as i16 / 2 + 1);
    }
    let candidates = &CANDIDATES[usize::from(top) & 31];
    let mut sums = [0_u16; 16];
    for error in errors {
        for (sum, &a) in sums.iter_mut().zip(candidates) {
            *sum += (2 * error.unsigned_abs()).saturating_sub(a);
        }
    }
    // The low bits break a tie in favour of the highest code.
    let ranked = |i: usize| (u32::from(candidates[i]) * u32::from(sums[i])) << 4 | (15 - i as u32);
    let down = 15 - (0..16).fold(0, |best, i| ranked(i).max(best)) as usize % 16;
    (top - down as u8, candidates[down] as i16 / 2 + 1)
}

#[inline(always)]
fn example(errors: &[i16; BLOCK_PELS]) -> Choice {
    let sizes = errors.map(i16::abs);
    let largest = sizes.into_iter().fold(0, i16::max);
    let threshold = sizes
        .into_iter()
        .filter(|size| 3 * size > largest)
        .min()
        .unwrap_or(0);
    (
        CODES[((largest + threshold) >> 1) as usize],
        threshold.max(1),
    )
}

#[inline(always)]
fn block_words(errors: &[i16; BLOCK_PELS], (code, threshold): Choice) -> [u8; 4] {
    let digit = |i: usize| u8::from(errors[i] >= threshold) + 2 * u8::from(errors[i] <= -threshold);
    let signs = |i: usize| 9 * digit(i) + 3 * digit(i + 1) + digit(i + 2);
    [signs(0), signs(3), signs(6), code]
}

/// Appends the bits, a byte each, that correct a line's errors.
#[multiversion(targets("x86_64+avx2"))]
pub fn encode(rule: BlockRule, errors: &Errors, bits: &mut Vec<u8>) {
    let mut line = [0; LINE_BITS + 3];
    for (block, errors) in errors.as_chunks().0.iter().enumerate() {
        let choice = match rule {
            BlockRule::Example => example(errors),
            _ => least_squares(errors),
        };
        for (i, word) in block_words(errors, choice).into_iter().enumerate() {
            let spread = (u64::from(word) * 0x10_0804_0201) >> 4 & 0x01_0101_0101;
            line[(4 * block + i) * WORD_BITS..][..8].copy_from_slice(&spread.to_le_bytes());
        }
    }
    bits.extend(&line[..LINE_BITS]);
}

/// The corrections in a line's bits, which are a byte each.
pub fn decode(bits: &[u8; LINE_BITS]) -> Corrections {
    let mut corrections = [0; _];
    let blocks = corrections[CORRECTION_ORIGIN + FIRST / 2..]
        .as_chunks_mut::<BLOCK_PELS>()
        .0;
    for (block, bits) in blocks
        .iter_mut()
        .zip(bits.as_chunks::<{ 4 * WORD_BITS }>().0)
    {
        let word = |i: usize| {
            let four = u32::from_le_bytes(std::array::from_fn(|k| bits[i * WORD_BITS + k]));
            ((four.wrapping_mul(0x1008_0402) >> 24) as usize | usize::from(bits[i * WORD_BITS + 4]))
                & 31
        };
        let amplitude = AMPLITUDES[word(3)].1 as i16;
        for (i, three) in block.as_chunks_mut().0.iter_mut().enumerate() {
            *three = SIGNS[word(i)].map(|sign| sign * amplitude);
        }
    }
    corrections
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_comes_out_as_printed() {
        let mut errors = [0; PELS];
        errors[..9].copy_from_slice(&[-5, 7, -4, -5, -9, 1, 0, 5, -2]);
        let mut bits = Vec::new();
        encode(BlockRule::Example, &errors, &mut bits);
        // Table 4.4 has 23 for - + -, 24 for - - 0 and 3 for 0 + 0. An amplitude of 8 is code 1.
        assert_eq!(
            bits[..20],
            [1, 0, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1]
        );
        let corrections = decode(&bits.try_into().unwrap());
        assert_eq!(corrections[8..17], [-8, 8, -8, -8, -8, 0, 0, 8, 0]);
    }

    #[test]
    fn table_4_5_has_the_printed_ranges() {
        assert_eq!(
            [0, 5, 6, 35, 36, 111, 112, 241, 242, 511].map(|e| CODES[e]),
            [0, 0, 1, 7, 8, 18, 19, 30, 31, 31]
        );
        assert!((0..32).all(|code| usize::from(CODES[usize::from(AMPLITUDES[code].1)]) == code));
    }

    #[test]
    fn least_squares_leaves_the_least_error_of_the_codes_that_it_tries() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..20_000 {
            let size = 511 >> random.u8(..9);
            let errors: [i16; 9] = std::array::from_fn(|_| random.i16(-size..=size));
            let left = |code: &u8| -> i32 {
                let a = i32::from(AMPLITUDES[usize::from(*code)].1);
                errors
                    .iter()
                    .map(|&e| i32::from(e).pow(2).min((i32::from(e).abs() - a).pow(2)))
                    .sum()
            };
            let top = CODES[errors
                .iter()
                .map(|e| e.unsigned_abs() as usize)
                .max()
                .unwrap()];
            let best = (top.saturating_sub(8)..=top)
                .rev()
                .min_by_key(left)
                .unwrap();
            assert_eq!(
                least_squares(&errors),
                (best, AMPLITUDES[usize::from(best)].1 as i16 / 2 + 1)
            );
        }
    }
}
