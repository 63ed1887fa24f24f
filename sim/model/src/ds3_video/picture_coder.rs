//! From frames to the words and second-channel bits of their time slots (section 4).

use std::ops::RangeInclusive;

use multiversion::multiversion;

use super::blocks::{self, BlockRule};
use super::interpolate::{guess_active, guess_vbi};
use super::raster::*;
use super::{dpcm, residual};

/// The kept pels as a decoder will have them, and the dropped ones as they came.
#[derive(Clone)]
struct Store {
    kept: PerLine<Row>,
    dropped: PerLine<Row>,
}

pub struct PictureCoder {
    rule: BlockRule,
    frame: Store,
    before: Store,
    /// The frame's words, with no time stamp yet.
    pub words: PerLine<Words>,
}

impl PictureCoder {
    pub fn new(rule: BlockRule) -> Self {
        let frame = Store {
            kept: PerLine::filled(BLANK_ROW),
            dropped: PerLine::filled(BLANK_ROW),
        };
        Self {
            rule,
            before: frame.clone(),
            frame,
            words: PerLine::filled([0; POSITIONS]),
        }
    }

    /// Fills `words` from the next frame.
    pub fn code(&mut self, pels: &Frame) {
        std::mem::swap(&mut self.frame, &mut self.before);
        for line in 1..=LINES {
            self.code_line(line, &pels[pels_of(line)]);
        }
        place_residuals(&self.before, 273, &mut self.words, 2..=9);
        place_residuals(&self.frame, 10, &mut self.words, 264..=272);
    }

    /// Appends the run of second-channel bits that starts in `slot`, if one does (section 6.3).
    pub fn second_channel(&self, slot: usize, bits: &mut Vec<u8>) {
        let (lines, store, other) = match slot {
            22 => (285..=525, &self.before, &self.frame),
            285 => (23..=262, &self.frame, &self.before),
            _ => return,
        };
        for line in lines {
            let guess = guess_active(line, &store.kept, Some(&other.kept));
            blocks::encode(self.rule, &store.dropped[line], &guess, bits);
        }
    }

    fn code_line(&mut self, line: usize, pels: &[u16]) {
        let words = &mut self.words[line];
        let pcm = |position: usize| {
            let odd = usize::from((line, position) >= (263, SECOND_HALF));
            (pels[2 * position + odd] >> 2).min(62) as u8
        };
        words.fill(0);
        (0..HBI_WORDS)
            .chain(pcm_positions(line))
            .for_each(|position| words[position] = pcm(position));

        let count = dpcm_words(line);
        let reconstructed = &mut self.frame.kept[line][MARGIN..];
        if count > 0 {
            let (mut kept, dropped) = ([0; ACTIVE], &mut self.frame.dropped[line][MARGIN..]);
            match phase(line) {
                0 => subsample(&pels[HBI_PELS..], &mut kept, dropped),
                _ => subsample(&pels[HBI_PELS..], dropped, &mut kept),
            }
            dpcm::encode(&kept[..count], &mut words[HBI_WORDS..], reconstructed);
        }
        // The time stamp takes bit 0, and must not be able to turn the word into the flag.
        words[STAMPED] = (words[STAMPED] & !1).min(0x3C);
        if count == ACTIVE {
            reconstructed[ACTIVE - 1] = dpcm::decode_one(reconstructed[ACTIVE - 3], words[STAMPED]);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn subsample(pels: &[u16], even: &mut [i16], odd: &mut [i16]) {
    let clip = |pel: u16| pel.clamp(dpcm::LEAST_INPUT as u16, dpcm::GREATEST_INPUT as u16) as i16;
    for ((&[first, second], even), odd) in pels.as_chunks().0.iter().zip(even).zip(odd) {
        (*even, *odd) = (clip(first), clip(second));
    }
}

fn place_residuals(
    store: &Store,
    first_line: usize,
    words: &mut PerLine<Words>,
    slots: RangeInclusive<usize>,
) {
    let mut residuals = (first_line..first_line + residual::VBI_LINES).flat_map(|line| {
        residual::encode(&store.dropped[line], &guess_vbi(line, &store.kept[line]))
    });
    for slot in slots {
        for (word, residual) in words[slot][residual_positions(slot)]
            .iter_mut()
            .zip(&mut residuals)
        {
            *word = residual;
        }
    }
}
