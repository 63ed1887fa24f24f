//! Follows a DS1 in one frame format, from each bit that can change something to the next.

use super::alarms::{AisWatch, EsfRaiWatch, SfRaiWatch, Standing};
use super::esf::{PATTERN, SUSPECT_CRCS};
use super::hunter::{Hunter, REACH, has_right_crc};
use super::{ESF_FRAMES, FRAME_BITS, sf_bit};
use crate::line::bits::Bits;
use crate::line::history::History;
use crate::line::persistence::TwoOfFour;

/// Windows of 3 ms out of frame after which the pattern alone will do, and the frame is gone for good.
const PATIENCE: u8 = 6;
const GONE: u8 = 16;
/// The frame by which a multiframe's CRC has come.
const CRC_FRAME: usize = 22;

/// Bits in a row, in one frame, of which the same is said. An error belongs to the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stretch {
    pub length: usize,
    /// The first one's place, where the F bit is 0, and its frame from 0. Out of frame they keep time.
    pub index: u8,
    pub frame: u8,
    pub in_frame: bool,
    pub ais: bool,
    pub rai: bool,
    pub f_error: bool,
    pub crc_error: bool,
}

#[derive(Clone, Debug, Default)]
struct Lock {
    /// An F bit has come since the alignment was first taken.
    in_frame: bool,
    errors: TwoOfFour,
    /// Multiframes that have started, up to the two that a CRC needs.
    starts: u8,
    wrong_crcs: u32,
}

/// The twin of the DS1 deframer.
#[derive(Clone, Debug)]
pub struct Deframer {
    esf: bool,
    line: History,
    hunter: Hunter,
    /// The next bit's place.
    index: usize,
    frame: usize,
    lock: Option<Lock>,
    /// Windows that have ended since the frame was lost.
    waited: u8,
    ais: AisWatch,
    esf_rai: EsfRaiWatch,
    sf_rai: SfRaiWatch,
}

impl Deframer {
    pub fn new(esf: bool) -> Self {
        Self {
            esf,
            line: History::new(REACH),
            hunter: Hunter::new(esf),
            index: 0,
            frame: 0,
            lock: None,
            waited: 0,
            ais: AisWatch::default(),
            esf_rai: EsfRaiWatch::default(),
            sf_rai: SfRaiWatch::default(),
        }
    }

    /// Adds what it says of these bits to `stretches`.
    pub fn push(&mut self, bits: &Bits, stretches: &mut Vec<Stretch>) {
        let frames = if self.esf { ESF_FRAMES } else { ESF_FRAMES / 2 };
        let mut position = self.line.end();
        self.line.push(bits, 0..bits.len());
        while position < self.line.end() {
            let aligns = self.aligns(position);
            let mut stretch = self.take_bit(position, aligns);
            if aligns {
                (self.index, self.frame) = (1, 0);
            } else {
                stretch.length += self.pass_quiet_bits(position + 1, self.index + 1);
            }
            position += stretch.length as u64;
            self.index += stretch.length;
            if self.index == FRAME_BITS {
                self.index = 0;
                self.frame = if self.frame + 1 == frames {
                    0
                } else {
                    self.frame + 1
                };
            }
            stretches.push(stretch);
        }
    }

    fn standing(&self) -> Standing {
        match &self.lock {
            Some(lock) if lock.in_frame => Standing::InFrame,
            _ if self.ais.is_raised || self.waited == GONE => Standing::LostForGood,
            _ => Standing::Lost,
        }
    }

    fn is_hunting(&self) -> bool {
        self.lock
            .as_ref()
            .is_none_or(|lock| lock.wrong_crcs == SUSPECT_CRCS)
    }

    /// Whether this bit is to be taken as the one after a multiframe's first F bit.
    fn aligns(&mut self, position: u64) -> bool {
        let is_impatient = self.lock.is_none() && self.waited >= PATIENCE;
        self.is_hunting()
            && self.hunter.next_start(&self.line, position) == position
            && (is_impatient && self.hunter.is_likely(&self.line, position)
                || self.hunter.is_proven(&self.line, position))
    }

    fn take_bit(&mut self, position: u64, aligns: bool) -> Stretch {
        let (bit, standing) = (self.line.bit(position, 0), self.standing());
        let in_frame = standing == Standing::InFrame;
        let is_frame_12 = !self.esf && self.frame == 11;
        match (self.esf, self.index) {
            (true, 0) if self.frame.is_multiple_of(2) => self.esf_rai.push(bit, in_frame),
            (false, 0) if is_frame_12 => self.sf_rai.push_frame_12(bit, standing),
            (false, index) if index % 8 == 2 => self.sf_rai.push_bit_2(bit, standing),
            _ => {}
        }
        if position == self.ais.window_end() {
            self.ais.end_window(&self.line, in_frame);
            self.waited = (self.waited + u8::from(self.lock.is_none())).min(GONE);
        }
        let mut stretch = Stretch {
            length: 1,
            index: self.index as u8,
            frame: self.frame as u8,
            ais: self.ais.is_raised,
            rai: self.esf_rai.is_raised || self.sf_rai.is_raised(),
            ..Stretch::default()
        };
        if aligns {
            self.waited = 0;
            self.lock = Some(Lock {
                in_frame,
                ..Lock::default()
            });
        } else if self.index == 0 && !is_frame_12 {
            self.check_f_bit(bit, position, &mut stretch);
        }
        stretch.in_frame = self.standing() == Standing::InFrame;
        stretch
    }

    fn check_f_bit(&mut self, bit: bool, position: u64, stretch: &mut Stretch) {
        let Some(lock) = &mut self.lock else { return };
        lock.in_frame = true;
        if !self.esf || self.frame % 4 == 3 {
            let expected = if self.esf {
                PATTERN[self.frame / 4] == 1
            } else {
                sf_bit(self.frame)
            };
            stretch.f_error = bit != expected;
            if lock.errors.push(stretch.f_error) {
                self.lock = None;
            }
        } else if self.frame == 0 {
            lock.starts = (lock.starts + 1).min(2);
        } else if self.frame == CRC_FRAME && lock.starts == 2 {
            stretch.crc_error = !has_right_crc(&self.line, position, CRC_FRAME * FRAME_BITS);
            lock.wrong_crcs =
                (lock.wrong_crcs + 1).min(SUSPECT_CRCS) * u32::from(stretch.crc_error);
        }
    }

    /// Counts the bits from `position`, whose place is `index`, that change nothing that shows.
    fn pass_quiet_bits(&mut self, position: u64, index: usize) -> usize {
        let frame_end = position + (FRAME_BITS - index) as u64;
        let mut end = frame_end.min(self.ais.window_end()).min(self.line.end());
        if self.is_hunting() {
            end = end.min(self.hunter.next_start(&self.line, position));
        }
        if !self.esf {
            let (bit_2, standing) = (
                position + 2_u64.wrapping_sub(index as u64) % 8,
                self.standing(),
            );
            end = self
                .sf_rai
                .scan(&self.line, bit_2..end, standing)
                .unwrap_or(end);
        }
        (end - position) as usize
    }
}
