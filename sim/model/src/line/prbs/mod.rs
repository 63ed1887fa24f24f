//! Test patterns: the sequences of ITU-T O.150, and the fixed patterns and loop codes of ANSI T1.403.

mod checker;
mod generator;
mod glance;

pub use checker::{Checker, Samples, Tally};
pub use generator::Generator;
pub(super) use generator::repeated;
pub use glance::Glance;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prbs {
    /// 2^15-1, inverted.
    Fifteen,
    /// 2^23-1, inverted.
    TwentyThree,
    /// 2^20-1, with a one forced wherever the next 14 bits are zeros.
    Qrss,
    /// 2^11-1.
    Eleven,
}

impl Prbs {
    /// The two stages that are fed back.
    fn taps(self) -> (u32, u32) {
        match self {
            Self::Fifteen => (14, 15),
            Self::TwentyThree => (18, 23),
            Self::Qrss => (17, 20),
            Self::Eleven => (9, 11),
        }
    }

    /// The endless pattern, from a shift register that is full of ones.
    pub fn bits(self) -> impl Iterator<Item = bool> {
        let (tap, length) = self.taps();
        // Stage n is in bit n - 1, and the last stage is the output.
        let mut stages = u32::MAX;
        std::iter::repeat_with(move || {
            let last = stages >> (length - 1) & 1;
            let bit = if self == Self::Qrss {
                last == 1 || stages >> 5 & 0x3FFF == 0
            } else {
                (last == 1) == (self == Self::Eleven)
            };
            stages = stages << 1 | (last ^ stages >> (tap - 1) & 1);
            bit
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn periods_and_longest_runs_of_zeros_are_those_of_o150() {
        for (pattern, length, zeros) in [
            (Prbs::Fifteen, 15, 15),
            (Prbs::TwentyThree, 23, 23),
            (Prbs::Qrss, 20, 14),
            (Prbs::Eleven, 11, 10),
        ] {
            let period = (1 << length) - 1;
            let bits: Vec<_> = pattern.bits().take(period + 64).collect();
            assert_eq!(
                bits.windows(64)
                    .skip(1)
                    .position(|window| window == &bits[..64]),
                Some(period - 1)
            );
            assert_eq!(bits.split(|&bit| bit).map(<[_]>::len).max(), Some(zeros));
        }
    }
}
