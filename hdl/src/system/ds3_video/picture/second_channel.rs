//! The pels that the second channel corrects, and when (sections 4.3.2.1 and 6.3).

use super::ntsc::{LINES, among, field_before};
use crate::prelude::*;
use std::ops::RangeInclusive;

pub(crate) const CORRECTED_LINES: [RangeInclusive<u64>; 2] = [23..=262, 285..=LINES];
pub(crate) const ERRORS_PER_LINE: usize = 180;

/// The columns that are corrected. A choice: they are centred in the line.
pub(crate) fn corrected_columns() -> impl Iterator<Item = i64> {
    (10..).step_by(2).take(ERRORS_PER_LINE)
}

/// A table of the lines during which a corrected line, 262 earlier, is guessed.
pub(crate) fn correcting_lines() -> Rom<10, Bit> {
    Rom::new(|line| (1..=LINES).contains(&line) && among(&CORRECTED_LINES, field_before(line)))
}

/// A table of the lines, and time slots, in which a field's corrections start.
pub(crate) fn run_starts() -> Rom<10, Bit> {
    Rom::within(&[22..=22, 285..=285])
}
