//! The residuals of lines 10 to 21 and 273 to 284 (section 4.3.2.2).

use super::dpcm::{signed_value, signed_word};
use super::interpolate::{CORRECTION_ORIGIN, Corrections};
use super::raster::{ACTIVE, MARGIN, Row};

/// Words for a line: j = -6, -4, .., 384.
pub const WORDS: usize = 196;
/// Such lines in a field.
pub const VBI_LINES: usize = 12;
const STEP: i16 = 8;

/// The words that take `guess` towards `dropped`. Those that lie in blanking are 0.
pub fn encode(dropped: &Row, guess: &Row) -> [u8; WORDS] {
    let mut words = [0; WORDS];
    for (word, j) in words[CORRECTION_ORIGIN..]
        .iter_mut()
        .zip((MARGIN..MARGIN + ACTIVE).step_by(2))
    {
        let steps = (dropped[j] - guess[j] + STEP / 2).div_euclid(STEP);
        *word = signed_word(steps.clamp(-31, 31) as i8);
    }
    words
}

pub fn decode(words: &[u8]) -> Corrections {
    std::array::from_fn(|i| {
        words
            .get(i)
            .map_or(0, |&word| STEP * i16::from(signed_value(word)))
    })
}
