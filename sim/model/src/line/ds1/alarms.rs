//! AIS, and the remote alarm of each frame format.

use std::ops::Range;

use super::DS0S;
use super::esf::MULTIFRAME_BITS;
use crate::line::bits::ones;
use crate::line::history::History;
use crate::line::persistence::Persistent;

/// AIS is a window of 3 ms that holds at most five zeros and ends out of frame. A frame clears it, and
/// so does a window with 24.
#[derive(Clone, Debug, Default)]
pub struct AisWatch {
    pub is_raised: bool,
    windows: u64,
}

impl AisWatch {
    /// The position of this window's last bit.
    pub fn window_end(&self) -> u64 {
        (self.windows + 1) * MULTIFRAME_BITS as u64 - 1
    }

    pub fn end_window(&mut self, line: &History, in_frame: bool) {
        let (end, most) = (self.window_end(), if self.is_raised { 23 } else { 5 });
        let mut zeros = 0;
        let mut backs = (0..MULTIFRAME_BITS).rev().step_by(64);
        self.is_raised = !in_frame
            && backs.all(|back| {
                let count = (back + 1).min(64);
                zeros += (line.get(end, back, count) ^ ones(count)).count_ones();
                zeros <= most
            });
        self.windows += 1;
    }
}

/// The remote alarm on an ESF's data link. The 16th code word sets it, and three of those before may be
/// damaged. The time of 16 with none clears it. RAI-CI holds it.
#[derive(Clone, Debug, Default)]
pub struct EsfRaiWatch {
    pub is_raised: bool,
    /// The latest bits, with the newest in bit 0, and their count in this word's time.
    link: u16,
    bits: u8,
    was_heard: bool,
    /// Words' times that have counted towards a change, and the damaged ones among them.
    run: u8,
    misses: u8,
}

impl EsfRaiWatch {
    const RAI: u16 = 0xFF00;
    const RAI_CI: u16 = 0xFF7C;

    pub fn push(&mut self, bit: bool, in_frame: bool) {
        self.link = self.link << 1 | u16::from(bit);
        self.was_heard |= match self.link {
            Self::RAI => self.is_raised || in_frame,
            Self::RAI_CI => self.is_raised,
            _ => false,
        };
        self.bits = (self.bits + 1) % 16;
        if self.bits > 0 {
            return;
        }
        if std::mem::take(&mut self.was_heard) != self.is_raised {
            self.run += 1;
            if self.run == 16 {
                (self.is_raised, self.run, self.misses) = (!self.is_raised, 0, 0);
            }
        } else if self.is_raised || self.run == 0 || self.misses == 3 {
            (self.run, self.misses) = (0, 0);
        } else {
            (self.run, self.misses) = ((self.run + 1).min(15), self.misses + 1);
        }
    }
}

/// How an SF stands, for its remote alarm, which outlasts a short loss of frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    InFrame,
    Lost,
    LostForGood,
}

/// The remote alarm in bit 2 of the DS0s. 256 zeros in a row set it, and 8 ones in 256 clear it.
#[derive(Clone, Copy, Debug, Default)]
struct Bit2 {
    is_raised: bool,
    /// Zeros in a row, or during the alarm the place in a window, and the ones in that.
    ds0s: u8,
    ones: u8,
}

impl Bit2 {
    fn after(self, bit: bool, standing: Standing) -> Self {
        let (ds0s, is_last) = self.ds0s.overflowing_add(1);
        let is_over = match self.is_raised {
            true => standing == Standing::LostForGood || (bit && self.ones == 7),
            false => standing != Standing::InFrame || bit,
        };
        match is_over {
            true => Self::default(),
            false => Self {
                is_raised: self.is_raised || is_last,
                ds0s,
                ones: if is_last {
                    0
                } else {
                    self.ones + u8::from(bit)
                },
            },
        }
    }
}

/// The remote alarm of an SF, in either form.
#[derive(Clone, Debug, Default)]
pub struct SfRaiWatch {
    bit_2: Bit2,
    frame_12: Persistent,
}

impl SfRaiWatch {
    pub fn is_raised(&self) -> bool {
        self.bit_2.is_raised || self.frame_12.level
    }

    pub fn push_frame_12(&mut self, bit: bool, standing: Standing) {
        if standing != Standing::Lost {
            self.frame_12
                .update(bit && standing == Standing::InFrame, 4);
        }
    }

    pub fn push_bit_2(&mut self, bit: bool, standing: Standing) {
        self.bit_2 = self.bit_2.after(bit, standing);
    }

    /// Takes every eighth of `positions`, which lie in one frame, as a bit 2. It stops at the first that
    /// would change the alarm, and gives that one.
    pub fn scan(
        &mut self,
        line: &History,
        positions: Range<u64>,
        standing: Standing,
    ) -> Option<u64> {
        let Range { mut start, end } = positions;
        if start >= end {
            return None;
        }
        if !self.bit_2.is_raised && usize::from(self.bit_2.ds0s) + DS0S < 256 {
            // Only the zeros after the last one count, and the last eight DS0s nearly always hold it.
            let last = start + (end - 1 - start) / 8 * 8;
            let eight = line.get(last, 63, 64) & 0x0101_0101_0101_0101;
            if standing != Standing::InFrame {
                self.bit_2 = Bit2::default();
                return None;
            } else if eight != 0 && last - start >= 56 {
                self.bit_2.ds0s = eight.trailing_zeros() as u8 / 8;
                return None;
            }
        }
        let count = (end - start).div_ceil(8) as usize;
        let is_zero = |first: usize| {
            let count = (count - first).min(8);
            line.get(start + 8 * first as u64, 0, 8 * count - 7) & 0x0101_0101_0101_0101 == 0
        };
        let ds0s = u8::try_from(usize::from(self.bit_2.ds0s) + count);
        if let (Standing::InFrame, Ok(ds0s)) = (standing, ds0s)
            && (0..count).step_by(8).all(is_zero)
        {
            self.bit_2.ds0s = ds0s;
            return None;
        }
        while start < end {
            let next = self.bit_2.after(line.bit(start, 0), standing);
            if next.is_raised != self.bit_2.is_raised {
                return Some(start);
            }
            (self.bit_2, start) = (next, start + 8);
        }
        None
    }
}
