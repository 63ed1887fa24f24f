//! The companding laws of ITU-T G.711, between 16-bit samples and the octets on a line.

pub use videotrunk_types::g711::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    A,
    Mu,
}

/// Added to a µ-law magnitude, so that its segments start at powers of two.
const BIAS: u16 = 0x84;

impl Law {
    /// The code for a sample of zero.
    pub const fn silence(self) -> u8 {
        match self {
            Self::A => 0xD5,
            Self::Mu => 0xFF,
        }
    }

    /// A negative sample is taken in ones' complement, so that the two halves mirror each other.
    pub fn encode(self, sample: i16) -> u8 {
        let magnitude = if sample < 0 { !sample } else { sample }.cast_unsigned();
        let magnitude = match self {
            Self::A => magnitude,
            Self::Mu => (magnitude + BIAS).min(0x7FFF),
        };
        let segment = (magnitude | 0xFF).ilog2() - 7;
        let step = match self {
            Self::A => segment.max(1),
            Self::Mu => segment,
        };
        let code = (segment << 4) as u8 | (magnitude >> (step + 3) & 15) as u8;
        (code | u8::from(sample < 0) << 7) ^ self.silence()
    }

    /// The middle of the code's interval.
    pub fn decode(self, octet: u8) -> i16 {
        let code = octet ^ self.silence();
        let (segment, level) = (code >> 4 & 7, i16::from(code & 15));
        let middle = (level << 3 | BIAS.cast_signed()) << segment;
        let magnitude = match self {
            Self::A if segment == 0 => level << 4 | 8,
            Self::A => middle,
            Self::Mu => middle - BIAS.cast_signed(),
        };
        if code < 0x80 { magnitude } else { -magnitude }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_the_scale_are_the_standards() {
        // G.711 gives 1 and 4032 of 4096 for A-law, and 0 and 8031 of 8192 for µ-law.
        assert_eq!(
            [0xD5, 0x55, 0xAA, 0x2A].map(|code| Law::A.decode(code)),
            [8, -8, 8 * 4032, -8 * 4032]
        );
        assert_eq!(
            [0xFF, 0x7F, 0x80, 0x00].map(|code| Law::Mu.decode(code)),
            [0, 0, 4 * 8031, -4 * 8031]
        );
    }

    #[test]
    fn a_sample_is_coded_to_within_half_a_step() {
        for law in [Law::A, Law::Mu] {
            for sample in -32_000..=32_000_i16 {
                let error = (law.decode(law.encode(sample)) - sample).abs();
                assert!(
                    error <= 8.max((sample.abs() + 133) / 32),
                    "{law:?} {sample}"
                );
            }
        }
    }
}
