//! Lines, pels and word positions (sections 4.1 and 4.2). Lines count from 1.

use std::ops::{Index, IndexMut, Range};

pub use videotrunk_types::ntsc::*;

pub const HBI_PELS: usize = 152;
/// Word positions in a line.
pub const POSITIONS: usize = 455;
pub const HBI_WORDS: usize = 76;
/// The first position of a line's second half.
pub const SECOND_HALF: usize = 228;
/// The position that carries the time stamp.
pub const STAMPED: usize = 454;
/// Kept pels in an active line, and also dropped ones.
pub const ACTIVE: usize = 379;
/// From a line to its neighbours in the fields before and after.
pub const FIELD_LINES: usize = 262;

/// A line's words, by position.
pub type Words = [u8; POSITIONS];

/// `ACTIVE` rounded up to whole vectors.
pub const WIDTH: usize = 384;
/// Blanking on each side of a [`Row`], for the filters to run into.
pub const MARGIN: usize = 8;
/// Every other pel of an active line, from index `MARGIN`.
pub type Row = [i16; WIDTH + 2 * MARGIN];
pub const BLANK_ROW: Row = [BLANKING as i16; WIDTH + 2 * MARGIN];

/// Something for each line of a frame.
#[derive(Clone)]
pub struct PerLine<T>(Vec<T>);

impl<T: Clone> PerLine<T> {
    pub fn filled(value: T) -> Self {
        Self(vec![value; LINES])
    }
}

impl<T> Index<usize> for PerLine<T> {
    type Output = T;
    fn index(&self, line: usize) -> &T {
        &self.0[line - 1]
    }
}

impl<T> IndexMut<usize> for PerLine<T> {
    fn index_mut(&mut self, line: usize) -> &mut T {
        &mut self.0[line - 1]
    }
}

/// The pels of `line` in a frame.
pub fn pels_of(line: usize) -> Range<usize> {
    (line - 1) * LINE_PELS..line * LINE_PELS
}

/// 0 if the active part of `line` keeps its even pels, and 1 if its odd ones.
pub fn phase(line: usize) -> usize {
    usize::from(line > 263)
}

/// How many DPCM words `line` has, from position 76.
pub fn dpcm_words(line: usize) -> usize {
    match line {
        10..=262 | 273.. => ACTIVE,
        263 => SECOND_HALF - HBI_WORDS,
        _ => 0,
    }
}

/// The positions after the HBI that hold PCM (Table 4.1).
pub fn pcm_positions(line: usize) -> Range<usize> {
    match line {
        1 | 4 => HBI_WORDS..POSITIONS,
        264 | 267 => HBI_WORDS..SECOND_HALF,
        263 | 266 | 272 => SECOND_HALF..POSITIONS,
        _ => 0..0,
    }
}

/// The positions that hold residuals of lines 10 to 21, or of their twins (Table 4.1).
pub fn residual_positions(line: usize) -> Range<usize> {
    match line {
        2 | 3 | 5..=9 | 265 | 268..=271 => HBI_WORDS..STAMPED,
        264 | 267 => SECOND_HALF..STAMPED,
        266 | 272 => HBI_WORDS..SECOND_HALF,
        _ => 0..0,
    }
}
