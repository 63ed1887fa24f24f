//! From the words and second-channel bits of time slots to a whole NTSC frame (section 4).

use std::ops::RangeInclusive;

use multiversion::multiversion;

use super::interpolate::{correct, guess_active, guess_vbi};
use super::raster::*;
use super::{blocks, dpcm, residual};

/// What came in the time slots of one frame.
pub struct Slots {
    words: PerLine<Words>,
    kept: PerLine<Row>,
    /// The second channel's runs from slots 22 and 285, a byte for each bit.
    pub runs: [Vec<u8>; 2],
}

impl Slots {
    pub fn new() -> Self {
        Self {
            words: PerLine::filled([0; POSITIONS]),
            kept: PerLine::filled(BLANK_ROW),
            runs: Default::default(),
        }
    }

    /// Takes the groups of a line, up to its last position.
    pub fn receive(&mut self, line: usize, groups: &[u8]) {
        let words = &mut self.words[line];
        for (word, group) in words[POSITIONS - groups.len()..].iter_mut().zip(groups) {
            *word = group >> 1;
        }
        words[STAMPED] &= !1;
        dpcm::decode(
            &words[HBI_WORDS..][..dpcm_words(line)],
            &mut self.kept[line][MARGIN..],
        );
    }

    fn residuals(&self, slots: RangeInclusive<usize>) -> Vec<u8> {
        slots
            .flat_map(|slot| &self.words[slot][residual_positions(slot)])
            .copied()
            .collect()
    }

    /// A half line of pulses. One line's worth of words has both of its sampling phases.
    fn pulses(&self, first_half: usize, second_half: usize) -> [u16; HALF_LINE] {
        let mut pels = [0; HALF_LINE];
        for position in 0..POSITIONS {
            let line = if position < SECOND_HALF {
                first_half
            } else {
                second_half
            };
            pels[(2 * position + phase(first_half)) % HALF_LINE] = pcm(self.words[line][position]);
        }
        pels
    }
}

fn pcm(word: u8) -> u16 {
    4 * u16::from(word)
}

/// Rebuilds `frame`, given the one `after` it up to slot 264 and, unless it is the first after
/// lock, the one `before`.
pub fn decode(before: Option<&Slots>, frame: &Slots, after: &Slots, pels: &mut Frame) {
    let residuals = [frame.residuals(264..=272), after.residuals(2..=9)];
    let runs = [&frame.runs[1], &after.runs[0]].map(|run| run.as_chunks().0);
    let others = [before, Some(after)].map(|other| other.map(|slots| &slots.kept));
    for line in (10..=263).chain(273..=LINES) {
        let (field, kept) = (phase(line), &frame.kept[line]);
        let mut dropped;
        if let Some(index @ 0..residual::VBI_LINES) = line.checked_sub([10, 273][field]) {
            dropped = guess_vbi(line, kept);
            let words = &residuals[field][index * residual::WORDS..][..residual::WORDS];
            correct(&mut dropped, &residual::decode(words));
        } else {
            dropped = guess_active(line, &frame.kept, others[field]);
            let bits = line
                .checked_sub([23, 285][field])
                .and_then(|index| runs[field].get(index));
            if let (Some(bits), Some(_)) = (bits, others[field]) {
                correct(&mut dropped, &blocks::decode(bits));
            }
        }
        let (hbi, active) = pels[pels_of(line)].split_at_mut(HBI_PELS);
        let (even, odd) = if field == 0 {
            (kept, &dropped)
        } else {
            (&dropped, kept)
        };
        interleave(even, odd, active);

        // The nearest lines with this line's burst phase that came within a field after it.
        let even = if field == 0 {
            &frame.words[10 + line % 2]
        } else {
            &after.words[11 - line % 2]
        };
        let odd = match line {
            10 => before.map_or(even, |before| &before.words[273]),
            _ => &frame.words[274 - line % 2],
        };
        for (pair, (&even, &odd)) in hbi.as_chunks_mut().0.iter_mut().zip(even.iter().zip(odd)) {
            *pair = [pcm(even), pcm(odd)];
        }
    }
    vertical_sync(frame, pels);
}

#[multiversion(targets("x86_64+avx2"))]
fn interleave(even: &Row, odd: &Row, pels: &mut [u16]) {
    for (pair, (&even, &odd)) in pels
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(even[MARGIN..].iter().zip(&odd[MARGIN..]))
    {
        *pair = [even as u16, odd as u16];
    }
}

fn vertical_sync(frame: &Slots, pels: &mut Frame) {
    let last_picture_pel = pels_of(263).start + HALF_LINE;
    let picture = pels[last_picture_pel];
    let fields = [
        (frame.pulses(1, 1), frame.pulses(4, 4)),
        (frame.pulses(264, 263), frame.pulses(267, 266)),
    ];
    let halves = pels.as_chunks_mut::<HALF_LINE>().0;
    for (field, (equalising, serration)) in fields.into_iter().enumerate() {
        halves[field * LINES..][..18].fill(equalising);
        halves[field * LINES + 6..][..6].fill(serration);
    }
    halves[LINES + 18].fill(BLANKING);
    pels[last_picture_pel] = picture;
}
