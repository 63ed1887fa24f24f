//! What the C bits say on a line with C-bit parity, and whether it is one.

use super::{Levels, Pulses};
use crate::line::code_word::CodeWordDetector;

/// Places among the overhead bits of an M-frame.
const C11: u8 = 2;
const C13: u8 = 6;
const C33: u8 = 22;
const C43: u8 = 30;
/// The M-frames whose C11 decides the mode.
const WINDOW: u32 = 31;

/// Tells C-bit parity from M23 by C11: 31 ones in a row mean the first, and 4 zeros in 31 the second.
#[derive(Clone, Debug, Default)]
struct Mode {
    c11s: u32,
    is_known: bool,
    /// At the start, three ones in a row are enough, until four zeros have come.
    is_likely: bool,
    zeros: u8,
}

impl Mode {
    fn push(&mut self, c11: bool) {
        self.c11s = (self.c11s << 1 | u32::from(c11)) & u32::MAX >> (32 - WINDOW);
        let zeros = WINDOW - self.c11s.count_ones();
        self.is_known = zeros == 0 || (self.is_known && zeros < 4);
        self.is_likely |= self.c11s & 0b111 == 0b111;
        self.zeros = if zeros == 0 {
            4
        } else {
            self.zeros.saturating_add((!c11).into())
        };
    }
}

#[derive(Clone, Debug, Default)]
pub struct CBits {
    mode: Mode,
    words: CodeWordDetector,
    /// Overhead bits since the last start of a frame, in six bits. A new alignment does not move it.
    place: u8,
    /// The latest of them, with the newest in bit 0.
    recent: u8,
    /// This M-frame looks like AIS, which takes far longer to be declared.
    is_blank: bool,
    /// Whether each of the last M-frames began in frame. A parity needs two.
    starts: u8,
}

impl CBits {
    /// Whether the line is taken to have C-bit parity, so that every DS2 is stuffed.
    pub fn is_presumed(&self) -> bool {
        self.mode.is_known || (self.mode.is_likely && self.mode.zeros < 4)
    }

    pub fn start_frame(&mut self, in_frame: bool) {
        (self.place, self.starts) = (1, self.starts << 1 | u8::from(in_frame));
    }

    /// Takes any other overhead bit, with the latest 16 of the payload and the last M-frame's parity.
    pub fn push(
        &mut self,
        bit: bool,
        payload: u16,
        parity: bool,
        levels: &mut Levels,
        pulses: &mut Pulses,
    ) {
        let heeds = levels.in_frame && self.is_presumed() && !self.is_blank;
        self.recent = self.recent << 1 | u8::from(bit);
        let ones = || (self.recent & 0b10101).count_ones();
        match self.place {
            C11 => {
                self.is_blank = !bit && (levels.ais || matches!(payload, 0x5555 | 0xAAAA));
                if levels.in_frame && !self.is_blank {
                    self.mode.push(bit);
                    levels.c_bit = self.mode.is_known;
                }
            }
            C13 => {
                pulses.feac_heard = self.words.push(bit || !heeds);
                levels.feac = self.words.word();
            }
            C33 => pulses.cp_error = heeds && self.starts & 0b11 == 0b11 && (ones() >= 2) != parity,
            C43 => pulses.febe = heeds && ones() < 3,
            _ => {}
        }
        self.place = (self.place + 1) % 64;
    }
}
