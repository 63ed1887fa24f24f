//! Both stages of the scrambler (section 4 of the frame's standard).

use std::collections::VecDeque;

use crate::line::bits::ones;
use crate::line::history::History;

/// The place in an odd frame of bit 7 of TS2, where the F bit is 0.
const CONTROL: usize = 15;
const INVERT: [bool; 6] = [true, false, true, false, false, true];
/// The same over and over, from the F bit at the top.
const INVERSIONS: u64 = {
    let (mut word, mut index) = (0, 0);
    while index < 64 {
        word = word << 1 | first_stage(false, index) as u64;
        index += 1;
    }
    word
};
/// Two frames.
const DELAY: usize = 386;

fn is_overhead(index: usize, odd: bool) -> bool {
    index.is_multiple_of(193) || (odd && index == CONTROL)
}

const fn first_stage(bit: bool, index: usize) -> bool {
    bit ^ INVERT[(index + 5) % 6]
}

/// Zeros since the last one, with the F and control bits taken as zeros.
#[derive(Clone, Debug, Default)]
struct Zeros(u8);

impl Zeros {
    /// Whether this bit is a B.
    fn push(&mut self, bit: bool, index: usize, odd: bool) -> bool {
        let is_data = !is_overhead(index, odd);
        let is_b = is_data && self.0 + u8::from(is_overhead(index + 1, odd)) >= 15;
        self.0 = if is_b || (is_data && bit) {
            0
        } else {
            (self.0 + 1) % 16
        };
        is_b
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scrambler {
    zeros: Zeros,
    first_b: Option<bool>,
    /// Bits that the descrambler will get wrong.
    pub errors: u64,
}

impl Scrambler {
    /// The line's bit for the one at `index` of a frame. The F bit is 0, and passes unchanged.
    pub fn push(&mut self, bit: bool, index: usize, odd: bool) -> bool {
        let staged = first_stage(bit, index);
        if self.zeros.push(staged, index, odd) {
            self.errors += u64::from(*self.first_b.get_or_insert(staged) != staged);
            true
        } else if index == 0 {
            bit
        } else if is_overhead(index, odd) {
            self.first_b.take().unwrap_or(true)
        } else {
            staged
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Descrambler {
    zeros: Zeros,
    /// Each bit, and whether it is a B.
    delay: VecDeque<(bool, bool)>,
    invert: bool,
}

impl Descrambler {
    /// The plain bit at this place two frames ago.
    pub fn push(&mut self, bit: bool, index: usize, odd: bool) -> bool {
        self.delay
            .push_back((bit, self.zeros.push(bit, index, odd)));
        let is_full = self.delay.len() > DELAY;
        let (old, is_b) = self.delay.pop_front_if(|_| is_full).unwrap_or_default();
        let plain = first_stage(old ^ (is_b && self.invert), index);
        if odd && index == CONTROL {
            self.invert = !bit;
        }
        plain
    }
}

/// The same as [`Descrambler`], for many bits at a time.
#[derive(Clone, Debug, Default)]
pub(super) struct WordDescrambler {
    zeros: Zeros,
    /// The positions at which the Bs of the last two frames will leave.
    bs: VecDeque<u64>,
    invert: bool,
}

impl WordDescrambler {
    /// The plain bits of two frames before the `count` at `position`, which are at most 48. Only the
    /// last of them may be an F bit or a control bit.
    pub fn push(
        &mut self,
        line: &History,
        position: u64,
        index: usize,
        count: usize,
        odd: bool,
    ) -> u64 {
        let bits = line.get(position, 0, count);
        let last = index + count - 1;
        let data = bits & !u64::from(is_overhead(last, odd));
        // A B needs 14 zeros before it, which scrambled bits seldom have.
        let zeros = !data & ones(count + usize::from(self.zeros.0));
        if [1, 2, 4, 6].iter().fold(zeros, |run, by| run & run >> by) == 0 {
            self.zeros.0 = zeros.trailing_ones() as u8;
        } else {
            for at in 0..count {
                if self
                    .zeros
                    .push(bits >> (count - 1 - at) & 1 == 1, index + at, odd)
                {
                    self.bs.push_back(position + (at + DELAY) as u64);
                }
            }
        }

        let end = position + count as u64;
        let mut plain =
            line.get(position, DELAY, count) ^ INVERSIONS << (index % 6) >> (64 - count);
        while let Some(b) = self.bs.pop_front_if(|b| *b < end) {
            plain ^= u64::from(self.invert) << (end - 1 - b);
        }
        if odd && last == CONTROL {
            self.invert = bits & 1 == 0;
        }
        plain
    }
}
