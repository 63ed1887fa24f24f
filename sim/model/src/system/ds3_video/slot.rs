//! Time-slot formats and their flags (section 6.1).

use super::SlotFormat;
use super::raster::{HBI_WORDS, POSITIONS};

pub const FLAG_WORDS: usize = 3;
/// DS1 words in a VIDAUX slot.
pub const SOUND_WORDS: usize = 24;
pub const LONGEST_SLOT: usize = FLAG_WORDS + POSITIONS;

pub fn flag(format: SlotFormat) -> [u8; FLAG_WORDS] {
    match format {
        SlotFormat::Sof => [0x3F, 0x0C, 0x33],
        SlotFormat::Sync => [0x3F, 0x15, 0x15],
        SlotFormat::Video => [0x3F, 0x2A, 0x2A],
        SlotFormat::Vidaux => [0x3F, 0x33, 0x0C],
    }
}

pub fn first_position(format: SlotFormat) -> usize {
    match format {
        SlotFormat::Sof | SlotFormat::Sync => 0,
        SlotFormat::Video | SlotFormat::Vidaux => HBI_WORDS,
    }
}

/// The bits in which the start of `groups` differs from a format's flag.
pub fn distance(format: SlotFormat, groups: &[u8]) -> u32 {
    let wrong = |(word, group): (&u8, &u8)| (word ^ group >> 1).count_ones();
    flag(format).iter().zip(groups).map(wrong).sum()
}

/// The format whose flag is nearest to the start of `groups`, and how many bits away it is.
pub fn nearest(groups: &[u8]) -> (SlotFormat, u32) {
    let scored = SlotFormat::ALL.map(|format| (format, distance(format, groups)));
    scored.into_iter().fold(
        scored[0],
        |best, next| if next.1 < best.1 { next } else { best },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_have_the_printed_lengths() {
        for format in SlotFormat::ALL {
            let sound = SOUND_WORDS * usize::from(format == SlotFormat::Vidaux);
            assert_eq!(
                LONGEST_SLOT - first_position(format) + sound,
                format.words()
            );
        }
    }
}
