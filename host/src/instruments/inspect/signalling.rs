//! The changes of a DS0's robbed bits.

use serde::Serialize;
use videotrunk_types::ds1::{BIT_RATE, ESF_FRAMES, FRAME_BITS};

/// The most that are listed for one DS0.
const MOST_CHANGES: usize = 1000;
const SUPERFRAME_BITS: u64 = (ESF_FRAMES / 2 * FRAME_BITS) as u64;
/// A word is up to four robbed bits, below a leading one.
const WORD_BITS: u32 = 5;

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Change {
    pub seconds: f64,
    /// ABCD on an ESF, and AB on an SF.
    pub bits: String,
}

/// Plain data seems to change all the time, and only the end of the line shows that it was no
/// signalling. So each of a DS3's 672 DS0s may fill its list, and a change is kept in two bytes.
#[derive(Clone, Default)]
pub(super) struct Changes {
    /// Each word, below the superframes since the one before. If that is 0, `positions` has its place.
    words: Vec<u16>,
    positions: Vec<u64>,
    last: u64,
}

impl Changes {
    pub fn push(&mut self, word: u8, position: u64) {
        if self.words.len() == MOST_CHANGES {
            return;
        }
        let gap = position - std::mem::replace(&mut self.last, position);
        let superframes = u16::try_from((gap / SUPERFRAME_BITS) << WORD_BITS).ok();
        let superframes = superframes
            .filter(|_| gap.is_multiple_of(SUPERFRAME_BITS))
            .unwrap_or(0);
        self.positions
            .extend((superframes == 0).then_some(position));
        self.words.push(superframes | u16::from(word));
    }

    pub fn list(self) -> Vec<Change> {
        let (mut positions, mut position) = (self.positions.into_iter(), 0);
        let change = |packed: u16| {
            position = match packed >> WORD_BITS {
                0 => positions.next().expect("each such word has one"),
                superframes => position + u64::from(superframes) * SUPERFRAME_BITS,
            };
            Change {
                seconds: position as f64 / BIT_RATE,
                bits: format!("{:b}", packed % (1 << WORD_BITS)).split_off(1),
            }
        };
        self.words.into_iter().map(change).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_keeps_its_time_after_any_gap() {
        let (mut changes, mut expected, mut position) = (Changes::default(), Vec::new(), 0);
        let gaps = [0, 1, 2, 2047, 2048, 3].map(|count| count * SUPERFRAME_BITS);
        for gap in gaps
            .into_iter()
            .chain([7, 2317])
            .cycle()
            .take(MOST_CHANGES + 5)
        {
            position += gap;
            let (word, bits) = [(0b1_1110, "1110"), (0b101, "01")][expected.len() % 2];
            changes.push(word, position);
            expected.push(Change {
                seconds: position as f64 / BIT_RATE,
                bits: bits.into(),
            });
        }
        assert_eq!(changes.list(), expected[..MOST_CHANGES]);
    }
}
