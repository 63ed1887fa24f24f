//! Finds the frame, the multiframe and the supermultiframe, and sees when they are lost.

use super::{Status, WORD, alignment_bit};
use crate::line::ds1::{FRAME_BITS, sf_bit};
use crate::line::history::Tap;

/// The place of bit 8 of TS2, where the F bit is 0, and the frame in which a search ends with it.
pub const BIT_8: usize = 16;
pub const FOUND_FRAME: usize = 13;
/// The frames that the search looks back over, and a little more.
pub const MEMORY: usize = 45 * FRAME_BITS;

/// Three multiframe words, back from their last bit.
pub fn word_taps() -> impl Iterator<Item = Tap> {
    (0..21).map(|at| ((at / 7 * 16 + at % 7 * 2) * FRAME_BITS, WORD[6 - at % 7]))
}

#[derive(Clone, Debug, Default)]
pub struct Lock {
    /// The next F bit's frame in its superframe.
    f_frame: usize,
    right_f_bits: u32,
    word_is_wrong: bool,
    wrong_words: u8,
    /// Bit 8 of the last frames 15.
    last_bits: [bool; 7],
    /// A multiframe counts only if it began in frame.
    is_whole: bool,
    /// Once the supermultiframe is found, its wrong words in a row.
    wrong_long_words: Option<u8>,
}

impl Lock {
    /// A lock, if the latest bit ends three multiframe words and 24 F bits. `ago` gives the bits before.
    pub fn search(ago: impl Fn(usize) -> bool) -> Option<Self> {
        if !word_taps().all(|(back, bit)| ago(back) == bit) {
            return None;
        }
        let f_bit = |frames: usize| ago(frames * FRAME_BITS + BIT_8);
        let fits = |&next: &usize| (0..24).all(|back| f_bit(back) == sf_bit(next + 23 - back));
        Some(Self {
            f_frame: (0..12).find(fits)?,
            right_f_bits: 3,
            ..Self::default()
        })
    }

    /// Whether the supermultiframe has been found.
    pub fn is_numbered(&self) -> bool {
        self.wrong_long_words.is_some()
    }

    /// Gives the lock back, unless this bit loses it. Finding the supermultiframe moves `frame`.
    pub fn check(
        mut self,
        bit: bool,
        index: usize,
        frame: &mut usize,
        status: &mut Status,
    ) -> Option<Self> {
        if index == 0 {
            let is_wrong = bit != sf_bit(self.f_frame);
            status.framing_errors += u64::from(is_wrong);
            if is_wrong && self.right_f_bits < 3 {
                return None;
            }
            self.right_f_bits = (self.right_f_bits + 1).min(3) * u32::from(!is_wrong);
            self.f_frame = (self.f_frame + 1) % 12;
        } else if index == BIT_8 && *frame % 2 == 1 {
            let is_wrong = alignment_bit(*frame) == Some(!bit);
            if *frame % 16 != 15 {
                status.multiframe_errors += u64::from(is_wrong);
                self.word_is_wrong |= is_wrong;
                return Some(self);
            }
            self.wrong_words = (self.wrong_words + 1) * u8::from(self.word_is_wrong);
            self.word_is_wrong = false;
            self.last_bits.rotate_left(1);
            self.last_bits[6] = std::mem::replace(&mut self.is_whole, true) && bit;
            if let Some(wrong) = &mut self.wrong_long_words {
                status.multiframe_errors += u64::from(is_wrong);
                if *frame / 16 == 6 {
                    *wrong = (*wrong + 1) * u8::from(self.last_bits != WORD);
                }
            } else if self.last_bits == WORD {
                (*frame, self.wrong_long_words) = (6 * 16 + 15, Some(0));
            }
        }
        (self.wrong_words < 3 && self.wrong_long_words != Some(3)).then_some(self)
    }
}
