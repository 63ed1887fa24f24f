//! The first channel's DPCM loop, with its error-mitigation code (section 4.3.1.2).

use std::sync::LazyLock;

/// Table 4.2: the top of each code's input range, and its representative value.
#[rustfmt::skip]
const Q1: [(i32, i32); 32] = [
    (0, 0), (1, 1), (2, 2), (4, 3), (6, 5), (8, 7), (11, 10), (14, 13), (18, 16), (22, 20),
    (27, 25), (32, 30), (38, 35), (44, 41), (51, 48), (59, 55), (67, 63), (77, 72), (87, 82),
    (98, 93), (110, 104), (123, 117), (137, 130), (153, 145), (169, 161), (187, 178), (206, 196),
    (226, 216), (248, 237), (272, 260), (298, 285), (511, 311),
];

/// Table 4.3: the top of an input range, and its code.
#[rustfmt::skip]
const Q2: [(i32, i32); 28] = [
    (0, 0), (3, 1), (6, 2), (9, 3), (12, 4), (15, 5), (18, 6), (21, 7), (25, 8), (29, 9), (32, 10),
    (35, 11), (38, 12), (40, 13), (43, 14), (45, 15), (47, 16), (48, 17), (50, 18), (51, 19),
    (53, 20), (54, 21), (55, 22), (56, 23), (57, 24), (58, 26), (59, 28), (63, 31),
];

pub const LEAST_INPUT: i16 = 9;
pub const GREATEST_INPUT: i16 = 499;
const LEAST_PREDICTION: i32 = 19;
const RESET_PREDICTION: i32 = 128;

fn q1(error: i32) -> i32 {
    Q1.partition_point(|&(top, _)| top < error.abs()).min(31) as i32 * error.signum()
}

fn representative(code: i32) -> i32 {
    Q1[code.unsigned_abs() as usize].1 * code.signum()
}

fn q2(prediction: i32) -> i32 {
    // The only index for which C1 + C2 stays within 31, as the text promises.
    let index = match prediction {
        259.. => (prediction - 259) >> 2,
        ..=249 => -((249 - prediction) >> 2),
        _ => 0,
    };
    Q2[Q2.partition_point(|&(top, _)| top < index.abs())].1 * index.signum()
}

/// The word for a value in -31..=31. It is never the flag, 0x3F.
#[inline(always)]
pub fn signed_word(value: i8) -> u8 {
    (if value >= 0 { value } else { 31 - value }) as u8
}

#[inline(always)]
pub fn signed_value(word: u8) -> i8 {
    let word = word as i8;
    if word < 32 { word } else { 31 - word }
}

/// The coder's tables, indexed modulo their lengths so that a negative index needs no offset.
struct Tables {
    /// By prediction error: its representative value and C1.
    quantised: [(i16, i8); 1024],
    /// By the reconstructed pel that predicts: C2.
    c2: [i8; 512],
    /// By C3: its word.
    word: [u8; 256],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    quantised: std::array::from_fn(|i| {
        let code = q1((i as i32) << 22 >> 22);
        (representative(code) as i16, code as i8)
    }),
    c2: std::array::from_fn(|pel| q2((pel as i32).max(LEAST_PREDICTION)) as i8),
    word: std::array::from_fn(|i| signed_word((i as i8).clamp(-31, 31))),
});

/// By word, and by the reconstructed pel that predicts: the next reconstruction. Each pel waits for
/// the one two before it, so the decoder is as fast as this one look-up.
static RECONSTRUCTED: LazyLock<Vec<[i16; 512]>> = LazyLock::new(|| {
    let next = |word: u8, before: usize| {
        let prediction = (before as i32).max(LEAST_PREDICTION);
        let c1 = i32::from(signed_value(word)) - q2(prediction);
        (prediction + representative(c1.clamp(-31, 31))).clamp(0, 511) as i16
    };
    (0..64)
        .map(|word| std::array::from_fn(|before| next(word, before)))
        .collect()
});

/// Codes the kept pels of a line, which are already clipped, and gives their reconstruction.
pub fn encode(pels: &[i16], words: &mut [u8], reconstructed: &mut [i16]) {
    let tables = &*TABLES;
    let (mut before, mut last) = (RESET_PREDICTION, RESET_PREDICTION);
    for ((&pel, word), out) in pels.iter().zip(words).zip(reconstructed) {
        let prediction = before.max(LEAST_PREDICTION);
        let (step, c1) = tables.quantised[(i32::from(pel) - prediction) as usize & 1023];
        *word = tables.word[usize::from((c1 + tables.c2[before as usize & 511]) as u8)];
        (before, last) = (last, (prediction + i32::from(step)).clamp(0, 511));
        *out = last as i16;
    }
}

/// Reconstructs the kept pels of a line.
pub fn decode(words: &[u8], reconstructed: &mut [i16]) {
    let table = &RECONSTRUCTED[..64];
    let (mut before, mut last) = (RESET_PREDICTION as i16, RESET_PREDICTION as i16);
    for (&word, out) in words.iter().zip(reconstructed) {
        (before, last) = (last, table[usize::from(word & 63)][before as usize & 511]);
        *out = last;
    }
}

/// Reconstructs one pel, from the one two before it.
pub fn decode_one(before: i16, word: u8) -> i16 {
    RECONSTRUCTED[usize::from(word)][before as usize]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_have_the_printed_values() {
        for (error, code, value) in [
            (0, 0, 0),
            (4, 3, 3),
            (5, 4, 5),
            (68, 17, 72),
            (207, 27, 216),
            (298, 30, 285),
            (299, 31, 311),
        ] {
            assert_eq!((q1(error), representative(code)), (code, value));
            assert_eq!((q1(-error), representative(-code)), (-code, -value));
        }
        assert!((0..32).all(|code| q1(representative(code)) == code));
        assert_eq!(
            [0, 1, 25, 26, 57, 58, 59, 60].map(|i| q2(259 + 4 * i)),
            [0, 1, 8, 9, 24, 26, 28, 31]
        );
    }

    #[test]
    fn c1_plus_c2_spans_31_each_way_and_never_makes_the_flag() {
        let sums: Vec<i32> = (19..=511)
            .flat_map(|p| (9..=499).map(move |x| q1(x - p) + q2(p)))
            .collect();
        assert_eq!(
            (sums.iter().min(), sums.iter().max()),
            (Some(&-31), Some(&31))
        );
        for value in -31..=31 {
            assert!(signed_word(value) < 0x3F);
            assert_eq!(signed_value(signed_word(value)), value);
        }
    }

    #[test]
    fn the_decoder_tracks_the_coder_and_an_error_decays() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut errors = [0; 379];
        for _ in 0..1000 {
            let level = random.i16(140..380);
            let pels: [i16; 379] = std::array::from_fn(|_| level + random.i16(-15..=15));
            let (mut words, mut sent, mut got) = ([0; 379], [0; 379], [0; 379]);
            encode(&pels, &mut words, &mut sent);
            decode(&words, &mut got);
            assert_eq!(got, sent);
            words[100] ^= 1 << random.u8(..6);
            decode(&words, &mut got);
            (0..379).for_each(|n| errors[n] += i32::from(got[n] - sent[n]).abs());
        }
        assert!(errors[100] > 15_000, "{errors:?}");
        assert!(
            errors[120] < errors[100] / 3 && errors[200] < errors[100] / 15,
            "{errors:?}"
        );
    }
}
