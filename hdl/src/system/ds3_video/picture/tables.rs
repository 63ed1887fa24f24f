//! Tables 4.2 to 4.5, and the codes built on them.

/// Table 4.2: the least prediction error of each code C1, and its representative value.
#[rustfmt::skip]
const Q1: [(i64, i64); 32] = [
    (0, 0), (1, 1), (2, 2), (3, 3), (5, 5), (7, 7), (9, 10), (12, 13),
    (15, 16), (19, 20), (23, 25), (28, 30), (33, 35), (39, 41), (45, 48), (52, 55),
    (60, 63), (68, 72), (78, 82), (88, 93), (99, 104), (111, 117), (124, 130), (138, 145),
    (154, 161), (170, 178), (188, 196), (207, 216), (227, 237), (249, 260), (273, 285), (299, 311),
];

/// Table 4.3: the least prediction index of each code C2, and the code.
#[rustfmt::skip]
const Q2: [(i64, i64); 28] = [
    (0, 0), (1, 1), (4, 2), (7, 3), (10, 4), (13, 5), (16, 6), (19, 7),
    (22, 8), (26, 9), (30, 10), (33, 11), (36, 12), (39, 13), (41, 14), (44, 15),
    (46, 16), (48, 17), (49, 18), (51, 19), (52, 20), (54, 21), (55, 22), (56, 23),
    (57, 24), (58, 26), (59, 28), (60, 31),
];

/// Table 4.5: the least error of each code, and its amplitude.
#[rustfmt::skip]
const AMPLITUDES: [(i64, i64); 32] = [
    (0, 4), (6, 8), (10, 12), (14, 16), (18, 20), (22, 24), (26, 28), (30, 32),
    (36, 38), (42, 44), (48, 50), (54, 56), (60, 62), (66, 68), (72, 76), (80, 84),
    (88, 92), (96, 100), (104, 108), (112, 116), (122, 126), (132, 136), (142, 146), (152, 156),
    (162, 166), (172, 176), (182, 188), (194, 200), (206, 212), (218, 224), (230, 236), (242, 248),
];

const LARGEST_CODE: i64 = 31;

fn row(table: &[(i64, i64)], magnitude: i64) -> usize {
    table.partition_point(|&(least, _)| least <= magnitude) - 1
}

/// The code C1 of a prediction error.
pub fn q1(error: i64) -> i64 {
    error.signum() * row(&Q1, error.abs()) as i64
}

/// The representative value of a code C1. Line errors can push a code past ±31.
pub fn representative(code: i64) -> i64 {
    code.signum() * Q1[code.abs().min(LARGEST_CODE) as usize].1
}

/// The code C2 of a prediction index.
pub fn q2(index: i64) -> i64 {
    index.signum() * Q2[row(&Q2, index.abs())].1
}

/// The code of a block's amplitude.
pub fn amplitude_code(error: u64) -> u64 {
    row(&AMPLITUDES, error as i64) as u64
}

pub fn amplitude(code: u64) -> u64 {
    AMPLITUDES[code as usize].1 as u64
}

/// A code as it is sent. No code gives the flag, 0x3F.
pub fn signed_word(code: i64) -> u64 {
    let code = code.clamp(-LARGEST_CODE, LARGEST_CODE);
    (if code < 0 { LARGEST_CODE - code } else { code }) as u64
}

/// The code that a received word stands for.
pub fn word_code(word: u64) -> i64 {
    let word = word as i64;
    if word > LARGEST_CODE {
        LARGEST_CODE - word
    } else {
        word
    }
}

/// `bits`, read as a two's complement number `width` wide.
pub(crate) fn from_twos_complement(bits: u64, width: u32) -> i64 {
    (bits << (64 - width)).cast_signed() >> (64 - width)
}

pub(crate) fn twos_complement(value: i64, width: u32) -> u64 {
    value.cast_unsigned() & ((1 << width) - 1)
}
