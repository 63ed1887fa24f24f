//! Makes any test pattern, many bits at a time.

use videotrunk_types::Pattern;

use super::Prbs;
use crate::line::bits::Bits;

/// The most bits in a step. A word also has room for the longest register, or to turn a fixed pattern.
pub(super) const STEP: usize = 32;

/// A fixed pattern over and over, from the top of a word, and its length.
pub fn repeated(pattern: Pattern) -> (u64, u32) {
    let (bits, period): (u64, _) = match pattern {
        Pattern::ThreeIn24 => (0x44_0004, 24),
        Pattern::OneIn8 => (0x40, 8),
        Pattern::TwoIn8 => (0x42, 8),
        Pattern::AllZeros => (0, 1),
        Pattern::Alternating => (0b10, 2),
        Pattern::LoopUp => (0b10000, 5),
        Pattern::LoopDown => (0b100, 3),
        Pattern::NiuLoopUp => (0b11000, 5),
        Pattern::NiuLoopDown => (0b11100, 5),
        _ => (1, 1),
    };
    let double = |word: u64, times: u32| word | word.unbounded_shr(period << times);
    ((0..6).fold(bits << (64 - period), double), period)
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    /// Its latest bits before any inversion, with the newest in bit 0.
    Sequence {
        prbs: Prbs,
        register: u64,
    },
    Fixed {
        word: u64,
        period: u32,
        place: u32,
    },
}

/// In every word here the first bit is at the top.
#[derive(Clone, Copy, Debug)]
pub struct Generator {
    pub(super) source: Source,
    /// All ones if the line has the source's bits inverted.
    pub(super) inversion: u64,
}

impl Generator {
    /// `invert` asks for the opposite polarity to the standard's.
    pub fn new(pattern: Pattern, invert: bool) -> Self {
        let sequence = |prbs| Source::Sequence {
            prbs,
            register: u64::MAX,
        };
        let (source, is_inverted) = match pattern {
            Pattern::Prbs15 => (sequence(Prbs::Fifteen), true),
            Pattern::Prbs23 => (sequence(Prbs::TwentyThree), true),
            Pattern::Qrss => (sequence(Prbs::Qrss), false),
            Pattern::Prbs11 => (sequence(Prbs::Eleven), false),
            _ => {
                let (word, period) = repeated(pattern);
                (
                    Source::Fixed {
                        word,
                        period,
                        place: 0,
                    },
                    false,
                )
            }
        };
        Self {
            source,
            inversion: u64::from(invert != is_inverted).wrapping_neg(),
        }
    }

    /// Appends the next `count` bits.
    pub fn send(&mut self, count: usize, line: &mut Bits) {
        for at in (0..count).step_by(STEP) {
            let (next, count) = (self.peek(), STEP.min(count - at));
            line.push(self.as_sent(next) >> (64 - count), count);
            self.advance(next, count);
        }
    }

    /// The source's next bits.
    #[inline]
    pub(super) fn peek(&self) -> u64 {
        match self.source {
            Source::Fixed { word, place, .. } => word << place,
            Source::Sequence { prbs, register } => {
                // Each round feeds back what the one before gave. Squaring the polynomial doubles its taps.
                let (near, far) = prbs.taps();
                let fed_back = |bits: u64, round: u32| {
                    bits ^ bits.unbounded_shr(near << round) ^ bits.unbounded_shr(far << round)
                };
                (0..3).fold(register << (64 - near) ^ register << (64 - far), fed_back)
            }
        }
    }

    /// What the line has for a step of those. QRSS forces a one ahead of 14 zeros.
    #[inline]
    pub(super) fn as_sent(&self, mut next: u64) -> u64 {
        if let Source::Sequence {
            prbs: Prbs::Qrss, ..
        } = self.source
        {
            next |= ![1, 2, 4, 6]
                .iter()
                .fold(next << 1, |any, by| any | any << by);
        }
        next ^ self.inversion
    }

    /// Moves on by `count` bits. A sequence takes them from `next`.
    #[inline]
    pub(super) fn advance(&mut self, next: u64, count: usize) {
        match &mut self.source {
            Source::Sequence { register, .. } => {
                *register = *register << count | next >> 1 >> (63 - count)
            }
            // Every other period divides 24, and a constant divides far faster.
            Source::Fixed {
                period: 5, place, ..
            } => *place = (*place + count as u32) % 5,
            Source::Fixed { place, .. } => *place = (*place + count as u32) % 24,
        }
    }
}
