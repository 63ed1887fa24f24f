//! The filters that restore the dropped pels (sections 4.3.1.2 and 4.3.2).

use multiversion::multiversion;

use super::raster::{BLANK_ROW, FIELD_LINES, LINES, MARGIN, PerLine, Row, WIDTH, phase};

/// A row moved by `by` places.
#[inline(always)]
pub fn shifted(row: &Row, by: isize) -> &[i16] {
    &row[MARGIN.wrapping_add_signed(by)..][..WIDTH]
}

/// The 3-D filter's guess for an active line of `frame`.
///
/// `other` is the frame before for a line of the first field, and the frame after for one of the
/// second. The first field after lock has none.
pub fn guess_active(line: usize, frame: &PerLine<Row>, other: Option<&PerLine<Row>>) -> Row {
    let (inside, outside) = match phase(line) {
        0 => (line + FIELD_LINES, line + LINES - FIELD_LINES),
        _ => (line - FIELD_LINES, line + FIELD_LINES - LINES),
    };
    // Where one neighbour is not a whole active line, the other is used twice.
    let (one, two) = match (line, other) {
        (22 | 525, Some(other)) => (&other[outside], &other[outside]),
        (263, _) | (_, None) => (&frame[inside], &frame[inside]),
        (_, Some(other)) => (&frame[inside], &other[outside]),
    };
    filter_3d(&frame[line], one, two, phase(line) as isize)
}

#[multiversion(targets("x86_64+avx2"))]
fn filter_3d(kept: &Row, one: &Row, two: &Row, phase: isize) -> Row {
    let [far_left, left, right, far_right] = [-1, 0, 1, 2].map(|by| shifted(kept, by - phase));
    let both: Row = std::array::from_fn(|i| one[i] + two[i]);
    let [before, at, after] = [-1, 0, 1].map(|by| shifted(&both, by));
    let mut guess = BLANK_ROW;
    for (j, out) in guess[MARGIN..][..WIDTH].iter_mut().enumerate() {
        let along = 7 * (left[j] + right[j]) + far_left[j] + far_right[j];
        *out = ((along + 4 * at[j] - 2 * (before[j] + after[j]) + 8) >> 4).clamp(0, 511);
    }
    guess
}

/// The low-pass filter's guess for lines 10 to 21 and their twins.
pub fn guess_vbi(line: usize, kept: &Row) -> Row {
    let mut guess = BLANK_ROW;
    for (j, out) in guess[MARGIN..][..WIDTH].iter_mut().enumerate() {
        let left = MARGIN + j - phase(line);
        let taps = [40, -11, 4, -1].into_iter().enumerate();
        let sum: i32 = taps
            .map(|(k, tap)| tap * i32::from(kept[left - k] + kept[left + 1 + k]))
            .sum();
        *out = ((sum + 32) >> 6).clamp(0, 511) as i16;
    }
    guess
}

/// Corrections at the even j, from j = -6.
pub type Corrections = [i16; WIDTH / 2 + 8];
/// Where j = 0 is in [`Corrections`].
pub const CORRECTION_ORIGIN: usize = 3;

/// Adds corrections to a guess, with those at the odd j from the high-pass filter.
#[multiversion(targets("x86_64+avx2"))]
pub fn correct(guess: &mut Row, corrections: &Corrections) {
    for (i, [even, odd]) in guess[MARGIN..][..WIDTH]
        .as_chunks_mut()
        .0
        .iter_mut()
        .enumerate()
    {
        let c = &corrections[CORRECTION_ORIGIN + i - 1..][..4];
        *even = (*even + c[1]).clamp(0, 511);
        *odd = (*odd + ((c[0] + c[3] - 5 * (c[1] + c[2]) + 4) >> 3)).clamp(0, 511);
    }
}
