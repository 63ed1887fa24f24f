//! ESF: the framing pattern, the CRC-6 and an idle data link. Frames count from 0 here.

use super::{DS0S, ESF_FRAMES, FRAME_BITS};

pub(super) const MULTIFRAME_BITS: usize = ESF_FRAMES * FRAME_BITS;
pub(super) const PATTERN: [u8; 6] = [0, 0, 1, 0, 1, 1];
const IDLE_FLAG: u8 = 0b0111_1110;

/// A new alignment shows the pattern in this many multiframes, and the CRCs between them.
const CHECKED_MULTIFRAMES: usize = 3;
/// On a line so noisy that no CRC holds, the pattern alone will do if it lasts this long.
const UNCHECKED_MULTIFRAMES: usize = 8;
/// After this many wrong CRCs in a row the payload may be imitating the pattern, so hunt off line.
pub(super) const SUSPECT_CRCS: u32 = 4;

/// x^6 + x + 1, in the top six bits of a byte.
#[derive(Clone, Copy, Debug, Default)]
struct Crc6(u8);

impl Crc6 {
    const fn shift(register: u8) -> u8 {
        (register << 1) ^ ((register >> 7) * 0b0000_1100)
    }

    const OCTET: [u8; 256] = {
        let mut table = [0; 256];
        let mut i = 0;
        while i < 256 * 8 {
            table[i / 8] = Self::shift(if i % 8 == 0 {
                (i / 8) as u8
            } else {
                table[i / 8]
            });
            i += 1;
        }
        table
    };

    /// Adds a frame, with its F bit taken as 1.
    fn frame(&mut self, octets: &[u8; DS0S]) {
        let start = Self::shift(self.0 ^ 0x80);
        self.0 = octets
            .iter()
            .fold(start, |crc, octet| Self::OCTET[usize::from(crc ^ octet)]);
    }

    /// The check bit that goes in frame `number`.
    fn bit(self, number: usize) -> u8 {
        self.0 >> (7 - number / 4) & 1
    }
}

/// Makes the F bits.
#[derive(Clone, Debug, Default)]
pub struct EsfFramer {
    number: usize,
    link_bits: u32,
    crc: Crc6,
    last_crc: Crc6,
}

impl EsfFramer {
    /// The F bit that goes ahead of `octets`.
    pub fn frame(&mut self, octets: &[u8; DS0S]) -> bool {
        let bit = match self.number % 4 {
            3 => PATTERN[self.number / 4],
            1 => self.last_crc.bit(self.number),
            _ => {
                self.link_bits = (self.link_bits + 1) % 8;
                IDLE_FLAG.rotate_left(self.link_bits) & 1
            }
        };
        self.crc.frame(octets);
        self.number = (self.number + 1) % ESF_FRAMES;
        if self.number == 0 {
            self.last_crc = std::mem::take(&mut self.crc);
        }
        bit == 1
    }
}

/// A frame that was received in frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EsfFrame {
    /// Its place in the multiframe, from 0.
    pub number: usize,
    /// Bits pushed before its F bit.
    pub start: u64,
    pub octets: [u8; DS0S],
    /// Whether the latest CRC was right.
    pub crc_good: bool,
}

/// Finds the multiframe, in 9 to 12 ms on a clean line, and gives the frames.
#[derive(Clone, Debug, Default)]
pub struct EsfDeframer {
    /// A byte for each bit.
    bits: Vec<u8>,
    dropped: u64,
    next: usize,
    lock: Option<Lock>,
    crc_errors: u64,
}

#[derive(Clone, Debug, Default)]
struct Lock {
    number: usize,
    pattern_errors: u8,
    crc: Crc6,
    last_crc: Option<Crc6>,
    crc_wrong: bool,
    wrong_crcs_in_a_row: u32,
}

impl EsfDeframer {
    /// Takes more bits. Call [`Self::next_frame`] until it gives `None`.
    pub fn push(&mut self, bits: impl IntoIterator<Item = bool>) {
        let history = UNCHECKED_MULTIFRAMES * MULTIFRAME_BITS;
        if self.next > 4 * history {
            self.forget(self.next - history);
        }
        self.bits.extend(bits.into_iter().map(u8::from));
    }

    /// Drops the alignment, as when bits are known to be missing.
    pub fn restart(&mut self) {
        self.next = self.bits.len();
        self.forget(self.next);
        self.lock = None;
    }

    /// The next frame. Those that pass while out of frame are left out.
    pub fn next_frame(&mut self) -> Option<EsfFrame> {
        while self.next + FRAME_BITS <= self.bits.len() {
            if self
                .lock
                .as_ref()
                .is_none_or(|lock| lock.wrong_crcs_in_a_row >= SUSPECT_CRCS)
                && let Some(found) = (self.next..self.next + FRAME_BITS).find(|&at| self.fits(at))
            {
                (self.next, self.lock) = (found, Some(Lock::default()));
                continue;
            }
            self.next += FRAME_BITS;
            if let Some(frame) = self.receive(self.next - FRAME_BITS) {
                return Some(frame);
            }
        }
        None
    }

    /// Whether the multiframe has been found.
    pub fn in_frame(&self) -> bool {
        self.lock.is_some()
    }

    /// Bits pushed so far.
    pub fn position(&self) -> u64 {
        self.dropped + self.bits.len() as u64
    }

    /// Multiframes with a wrong CRC.
    pub fn crc_errors(&self) -> u64 {
        self.crc_errors
    }

    fn forget(&mut self, count: usize) {
        self.bits.drain(..count);
        self.dropped += count as u64;
        self.next -= count;
    }

    fn octets(&self, start: usize) -> [u8; DS0S] {
        let eights = self.bits[start + 1..start + FRAME_BITS].as_chunks().0;
        std::array::from_fn(|i| {
            (u64::from_le_bytes(eights[i]).wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
        })
    }

    fn receive(&mut self, start: usize) -> Option<EsfFrame> {
        let (f_bit, octets) = (self.bits[start], self.octets(start));
        let lock = self.lock.as_mut()?;
        let number = lock.number;
        if number % 4 == 3 {
            lock.pattern_errors = (lock.pattern_errors << 1 | f_bit ^ PATTERN[number / 4]) & 15;
            if lock.pattern_errors.count_ones() >= 2 {
                self.lock = None;
                return None;
            }
        } else if number % 4 == 1 {
            lock.crc_wrong |= lock.last_crc.is_some_and(|crc| crc.bit(number) != f_bit);
        }
        lock.crc.frame(&octets);
        lock.number = (number + 1) % ESF_FRAMES;
        if lock.number == 0 {
            let wrong = std::mem::take(&mut lock.crc_wrong);
            self.crc_errors += u64::from(wrong);
            lock.wrong_crcs_in_a_row = if wrong {
                lock.wrong_crcs_in_a_row.saturating_add(1)
            } else {
                0
            };
            lock.last_crc = Some(std::mem::take(&mut lock.crc));
        }
        let crc_good = lock.wrong_crcs_in_a_row == 0;
        Some(EsfFrame {
            number,
            start: self.dropped + start as u64,
            octets,
            crc_good,
        })
    }

    /// Whether the bits before `end` show that a multiframe starts there.
    fn fits(&self, end: usize) -> bool {
        let f_bit = |start: usize, number: usize| self.bits[start + number * FRAME_BITS];
        let has_pattern = |back: usize| {
            end.checked_sub(back * MULTIFRAME_BITS)
                .is_some_and(|start| (0..6).all(|i| f_bit(start, 4 * i + 3) == PATTERN[i]))
        };
        let has_crc = |back: usize| {
            let start = end - back * MULTIFRAME_BITS;
            let mut crc = Crc6::default();
            (0..ESF_FRAMES).for_each(|number| crc.frame(&self.octets(start + number * FRAME_BITS)));
            (1..ESF_FRAMES)
                .step_by(4)
                .all(|n| f_bit(start + MULTIFRAME_BITS, n) == crc.bit(n))
        };
        (1..=CHECKED_MULTIFRAMES).all(has_pattern)
            && ((2..=CHECKED_MULTIFRAMES).all(has_crc)
                || self.lock.is_none() && (1..=UNCHECKED_MULTIFRAMES).all(has_pattern))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Frames whose first DS0 imitates the framing pattern.
    fn line(frames: usize) -> Vec<bool> {
        let (mut framer, mut bits) = (EsfFramer::default(), Vec::new());
        for n in 0..frames {
            let mut octets = [n as u8; DS0S];
            octets[0] = 255 * PATTERN[(n + 2) % 24 / 4];
            bits.push(framer.frame(&octets));
            bits.extend(
                octets
                    .iter()
                    .flat_map(|o| (0..8).rev().map(move |i| o >> i & 1 == 1)),
            );
        }
        bits
    }

    #[test]
    fn the_crc_is_the_remainder_of_a_long_division() {
        let bits = line(48);
        let mut dividend: Vec<bool> = (0..4632).map(|i| bits[i] || i % 193 == 0).collect();
        dividend.extend([false; 6]);
        for i in 0..4632 {
            if dividend[i] {
                [0, 5, 6]
                    .into_iter()
                    .for_each(|tap| dividend[i + tap] ^= true);
            }
        }
        let sent: Vec<bool> = (0..6).map(|i| bits[4632 + (4 * i + 1) * 193]).collect();
        assert_eq!(sent, dividend[4632..]);
    }

    #[test]
    fn an_imitated_pattern_does_not_take_the_lock() {
        for start in [0, 1, 200, 4000] {
            let mut deframer = EsfDeframer::default();
            deframer.push(line(240)[start..].iter().copied());
            let frames: Vec<_> = std::iter::from_fn(|| deframer.next_frame()).collect();
            assert!(frames.len() >= 240 - 4 * 24);
            assert!(
                frames
                    .iter()
                    .all(|frame| usize::from(frame.octets[1]) % 24 == frame.number)
            );
            assert_eq!(deframer.crc_errors(), 0);
        }
    }
}
