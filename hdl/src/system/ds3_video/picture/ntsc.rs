//! The System M raster at four times the subcarrier, and its 9-bit levels
//! (sections 4.1.3, 4.1.4 and 4.2.1). Lines count from 1 and pels from 0.

use crate::prelude::*;
use std::ops::RangeInclusive;

pub const LINES: u64 = 525;
pub const PELS: u64 = 910;
pub const LAST_PEL: u64 = PELS - 1;
pub const HALF_LINE: u64 = PELS / 2;
/// The leading edge of line sync. A choice: it centres the 758 active pels.
pub const SYNC_EDGE: u64 = 20;
pub const FIRST_ACTIVE_PEL: u64 = 152;

pub const SYNC_LEVEL: u64 = 8;
pub const BLANKING_LEVEL: u64 = 120;
/// 7.5 IRE.
pub const BLACK_LEVEL: u64 = 141;

/// The last line that starts in the first field. Its first half is picture.
pub const SPLIT_LINE: u64 = 263;
pub const SECOND_FIELD: RangeInclusive<u64> = 264..=LINES;
/// The lines that carry test signals and captions.
pub const TEST_LINES: [RangeInclusive<u64>; 2] = [10..=21, 273..=284];
pub const WHOLE_ACTIVE_LINES: [RangeInclusive<u64>; 2] = [22..=262, 285..=LINES];

/// The samples in [`CLOCKS_PER_SAMPLES`] DS3 clocks: 315/22 MHz over 44.736 MHz.
pub const SAMPLES_PER_CLOCKS: u64 = 13_125;
pub const CLOCKS_PER_SAMPLES: u64 = 41_008;

pub(crate) fn among(ranges: &[RangeInclusive<u64>], value: u64) -> bool {
    ranges.iter().any(|range| range.contains(&value))
}

/// The line 262 before `line`, counting back through the frame before.
pub(crate) fn field_before(line: u64) -> u64 {
    (line + LINES - SPLIT_LINE) % LINES + 1
}

/// What half a line holds.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum HalfLine {
    /// Its share of line sync, burst and picture.
    Ordinary,
    Equalising,
    Serration,
    Blank,
}

impl HalfLine {
    /// Pels 0 to 454 of `line`.
    pub(crate) fn first(line: u64) -> Self {
        match line {
            1..=3 | 7..=9 | 264..=266 | 270..=272 => Self::Equalising,
            4..=6 | 267..=269 => Self::Serration,
            _ => Self::Ordinary,
        }
    }

    /// Pels 455 to 909 of `line`.
    pub(crate) fn second(line: u64) -> Self {
        match line {
            1..=3 | 7..=9 | 263..=265 | 269..=271 => Self::Equalising,
            4..=6 | 266..=268 => Self::Serration,
            272 => Self::Blank,
            _ => Self::Ordinary,
        }
    }
}
