//! From frames to the words and second-channel bits of their time slots (section 4).

use std::ops::RangeInclusive;

use multiversion::multiversion;

use super::errors::{FLAT, Terms, errors, terms};
use super::interpolate::guess_vbi;
use super::raster::*;
use super::{BlockRule, blocks};
use super::{dpcm, residual};

/// Those of one field's test lines.
type Residuals = [[u8; residual::WORDS]; residual::VBI_LINES];

pub struct PictureCoder {
    rule: BlockRule,
    frame: PerLine<Terms>,
    before: PerLine<Terms>,
    residuals: [Residuals; 2],
    /// The frame's words, with no time stamp yet.
    pub words: PerLine<Words>,
}

impl PictureCoder {
    pub fn new(rule: BlockRule) -> Self {
        Self {
            rule,
            frame: PerLine::filled(FLAT),
            before: PerLine::filled(FLAT),
            residuals: [[[0; _]; _]; _],
            words: PerLine::filled([0; POSITIONS]),
        }
    }

    /// Fills `words` from the next frame.
    pub fn code(&mut self, pels: &Frame) {
        std::mem::swap(&mut self.frame, &mut self.before);
        let field_before = self.residuals[1];
        for line in 1..=LINES {
            self.code_line(line, &pels[pels_of(line)]);
        }
        place_residuals(&field_before, &mut self.words, 2..=9);
        place_residuals(&self.residuals[0], &mut self.words, 264..=272);
    }

    /// Appends the run of second-channel bits that starts in `slot`, if one does (section 6.3).
    pub fn second_channel(&self, slot: usize, bits: &mut Vec<u8>) {
        let (lines, terms) = match slot {
            22 => (285..=525, &self.before),
            285 => (23..=262, &self.frame),
            _ => return,
        };
        for line in lines {
            let earlier = &self.before[(line + FIELD_LINES) % LINES + 1];
            let after = &self.frame[(line + FIELD_LINES - 1) % LINES + 1];
            let errors = errors(
                self.rule,
                &terms[line],
                (line < LINES).then_some(earlier),
                after,
            );
            blocks::encode(self.rule, &errors, bits);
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
        // The kept pels as a decoder will have them, and the dropped ones as they came.
        let (mut kept, mut dropped) = (BLANK_ROW, BLANK_ROW);
        let reconstructed = &mut kept[MARGIN..];
        if count > 0 {
            let (mut source, dropped) = ([0; ACTIVE], &mut dropped[MARGIN..]);
            match phase(line) {
                0 => subsample(&pels[HBI_PELS..], &mut source, dropped),
                _ => subsample(&pels[HBI_PELS..], dropped, &mut source),
            }
            dpcm::encode(&source[..count], &mut words[HBI_WORDS..], reconstructed);
        }
        // The time stamp takes bit 0, and must not be able to turn the word into the flag.
        words[STAMPED] = (words[STAMPED] & !1).min(0x3C);
        if count < ACTIVE {
            return;
        }
        reconstructed[ACTIVE - 1] = dpcm::decode_one(reconstructed[ACTIVE - 3], words[STAMPED]);
        let field = phase(line);
        match self.residuals[field].get_mut(line - [10, 273][field]) {
            Some(residuals) => *residuals = residual::encode(&dropped, &guess_vbi(line, &kept)),
            None => self.frame[line] = terms(self.rule, &kept, &dropped, field as isize),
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
    residuals: &Residuals,
    words: &mut PerLine<Words>,
    slots: RangeInclusive<usize>,
) {
    let mut residuals = residuals.as_flattened().iter();
    for slot in slots {
        let places = &mut words[slot][residual_positions(slot)];
        for (word, &residual) in places.iter_mut().zip(&mut residuals) {
            *word = residual;
        }
    }
}
