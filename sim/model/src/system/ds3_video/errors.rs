//! The errors that the second channel corrects (section 4.3.2.1).
//!
//! The 3-D filter is linear, so an error is a sum of terms that each come from one line.

use multiversion::multiversion;

use super::BlockRule;
use super::blocks::{Errors, FIRST, PELS};
use super::interpolate::shifted;
use super::raster::{MARGIN, Row, WIDTH};

/// A line's terms at the corrected j, in eighths of a level.
#[derive(Clone)]
pub struct Terms {
    /// The dropped pels, less this line's part of their guesses.
    own: [i16; PELS],
    /// This line's part of the guesses 262 lines before and after.
    across: [i16; PELS],
}

/// Those of a line with one level.
pub const FLAT: Terms = Terms {
    own: [0; PELS],
    across: [0; PELS],
};

/// Half of the decoder's high-pass filter, at the middle of seven values. It divides in two steps,
/// to stay within 16 bits.
#[inline(always)]
fn high_pass(x: &[i16]) -> i16 {
    let (near, far) = (x[2] + x[4], x[0] + x[6]);
    (2 * x[3] - near + ((far - near) >> 2) + 2) >> 2
}

#[inline(always)]
fn at_corrected_pels(rule: BlockRule, term: &[i16; WIDTH]) -> [i16; PELS] {
    // Every j is worked out and half are used, as that takes fewer vector operations.
    let mut all = [0; 2 * PELS + 8];
    for (j, out) in all.iter_mut().enumerate() {
        let around = &term[FIRST + j - 3..][..7];
        *out = match rule {
            BlockRule::Example => around[3],
            _ => high_pass(around),
        };
    }
    std::array::from_fn(|i| all[2 * i])
}

#[multiversion(targets("x86_64+avx2"))]
pub fn terms(rule: BlockRule, kept: &Row, dropped: &Row, phase: isize) -> Terms {
    let [far_left, left, right, far_right] = [-1, 0, 1, 2].map(|by| shifted(kept, by - phase));
    let [before, at, after] = [-1, 0, 1].map(|by| shifted(kept, by));
    let (mut own, mut across) = ([0; WIDTH], [0; WIDTH]);
    for j in 0..WIDTH {
        let along = 7 * (left[j] + right[j]) + far_left[j] + far_right[j];
        own[j] = 8 * dropped[MARGIN + j] - 1 - (along >> 1);
        across[j] = 2 * at[j] - before[j] - after[j];
    }
    Terms {
        own: at_corrected_pels(rule, &own),
        across: at_corrected_pels(rule, &across).map(|term| term.clamp(-1024, 1023)),
    }
}

/// The errors of a line, in levels. With no `earlier` line, `after` counts twice.
#[multiversion(targets("x86_64+avx2"))]
pub fn errors(rule: BlockRule, line: &Terms, earlier: Option<&Terms>, after: &Terms) -> Errors {
    let (earlier, weight) = earlier.map_or((&FLAT, 2), |earlier| (earlier, 1));
    let mut eighths = [0; PELS + 4];
    for (i, error) in eighths[2..][..PELS].iter_mut().enumerate() {
        let partial = (line.own[i] - earlier.across[i]).clamp(-4096, 4095);
        *error = (partial - weight * after.across[i]).clamp(-2048, 2047);
    }
    let mut errors = [0; PELS];
    for (error, d) in errors.iter_mut().zip(eighths.windows(5)) {
        *error = match rule {
            BlockRule::Example => (d[2] + 4) >> 3,
            _ => (9 * d[2] - d[1] - d[3] + d[0] + d[4] + 32) >> 6,
        };
    }
    errors
}

#[cfg(test)]
mod tests {
    use super::super::interpolate::guess_active;
    use super::super::raster::{BLANK_ROW, PerLine, phase};
    use super::*;

    #[test]
    fn unfiltered_terms_sum_to_the_error_of_the_decoders_guess() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut noise = || {
            let mut rows = PerLine::filled(BLANK_ROW);
            (1..=525).for_each(|line| rows[line].fill_with(|| random.i16(190..320)));
            rows
        };
        let (kept, other, dropped) = (noise(), noise(), noise());
        let rule = BlockRule::Example;
        let of = |rows: &PerLine<Row>, line: usize| {
            terms(rule, &rows[line], &dropped[line], phase(line) as isize)
        };
        for (line, earlier, after) in [
            (23, Some(of(&other, 286)), of(&kept, 285)),
            (300, Some(of(&kept, 38)), of(&other, 37)),
            (525, None, of(&other, 262)),
        ] {
            let guess = guess_active(line, &kept, Some(&other));
            let wanted: Errors = std::array::from_fn(|i| {
                dropped[line][MARGIN + FIRST + 2 * i] - guess[MARGIN + FIRST + 2 * i]
            });
            let found = errors(rule, &of(&kept, line), earlier.as_ref(), &after);
            assert_eq!(found, wanted, "line {line}");
        }
    }

    #[test]
    fn the_high_pass_filter_is_exact_at_full_scale() {
        for signs in 0..128 {
            let x: [i16; 7] = std::array::from_fn(|i| [-4089, 4087][signs >> i & 1]);
            let taps = [1, 0, -5, 8, -5, 0, 1].into_iter().zip(x);
            let sum: i32 = taps.map(|(tap, x)| tap * i32::from(x)).sum();
            assert_eq!(i32::from(high_pass(&x)), (sum + 8) >> 4);
        }
    }
}
