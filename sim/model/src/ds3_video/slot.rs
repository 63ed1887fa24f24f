//! Time-slot formats and their flags (section 6.1).

use super::raster::{HBI_WORDS, POSITIONS};

pub const FLAG_WORDS: usize = 3;
/// DS1 words in a VIDAUX slot.
pub const SOUND_WORDS: usize = 24;
pub const LONGEST_SLOT: usize = FLAG_WORDS + POSITIONS;

/// The format of a time slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotFormat {
    /// Line 1, with its HBI.
    Sof,
    /// A line with its HBI.
    Sync,
    /// A line without its HBI.
    Video,
    /// 24 DS1 words, then a line without its HBI.
    Vidaux,
}

impl SlotFormat {
    /// Every format. `format as usize` is its index here.
    pub const ALL: [Self; 4] = [Self::Sof, Self::Sync, Self::Video, Self::Vidaux];

    /// The name in the specification.
    pub fn name(self) -> &'static str {
        ["SOF", "SYNC", "VIDEO", "VIDAUX"][self as usize]
    }

    /// Words in the slot, with its flag.
    pub fn words(self) -> usize {
        let sound = if self == Self::Vidaux { SOUND_WORDS } else { 0 };
        LONGEST_SLOT - self.first_position() + sound
    }

    pub(super) fn flag(self) -> [u8; FLAG_WORDS] {
        match self {
            Self::Sof => [0x3F, 0x0C, 0x33],
            Self::Sync => [0x3F, 0x15, 0x15],
            Self::Video => [0x3F, 0x2A, 0x2A],
            Self::Vidaux => [0x3F, 0x33, 0x0C],
        }
    }

    pub(super) fn first_position(self) -> usize {
        match self {
            Self::Sof | Self::Sync => 0,
            Self::Video | Self::Vidaux => HBI_WORDS,
        }
    }

    /// The format whose flag is nearest to the start of `groups`, and how many bits away it is.
    pub(super) fn nearest(groups: &[u8]) -> (Self, u32) {
        let distance = |format: Self| {
            format
                .flag()
                .iter()
                .zip(groups)
                .map(|(word, group)| (word ^ group >> 1).count_ones())
                .sum()
        };
        let scored = Self::ALL.map(|format| (format, distance(format)));
        scored.into_iter().fold(
            scored[0],
            |best, next| if next.1 < best.1 { next } else { best },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_have_the_printed_lengths() {
        assert_eq!(SlotFormat::ALL.map(SlotFormat::words), [458, 458, 382, 406]);
    }
}
