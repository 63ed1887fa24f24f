//! J.41 companding to 11 bits and a parity bit, and the samples' places in a DS1 frame (section 5).

use super::SoundSample;
use crate::line::ds1::DS0S;

/// Samples of each channel in a DS1 frame.
pub const FRAME_SAMPLES: usize = 4;

fn parity(word: u16) -> u16 {
    (word >> 5).count_ones() as u16 & 1
}

/// The 12 bits of a sample, with the first to be sent in bit 11.
fn compress(sample: i16) -> u16 {
    let magnitude = (if sample < 0 { !sample } else { sample } >> 2) as u16;
    let shift = (magnitude | 128).ilog2() as u16 - 7;
    let code = (magnitude >> shift) + 128 * shift;
    let word = u16::from(sample < 0) << 11 | (7 - (code >> 7)) << 8 | (code & 127) << 1;
    word | parity(word)
}

/// The sample in 12 bits, unless their parity is wrong.
pub fn expand(word: u16) -> Option<i16> {
    let segment = i32::from(7 - (word >> 8 & 7));
    let shift = (segment - 1).max(0);
    let mantissa = i32::from(word >> 1 & 127) + 128 * (segment - shift);
    // No coder sends the eighth segment, but a damaged line can.
    let magnitude = ((mantissa << (shift + 2)) + (2 << shift)).min(i16::MAX.into()) as i16;
    (word & 1 == parity(word)).then_some(if word >> 11 == 1 {
        -magnitude
    } else {
        magnitude
    })
}

/// A wrong sample is replaced by the mean of its neighbours, or by the one before if the next is wrong too.
pub fn conceal(before: i16, sample: Option<i16>, next: Option<i16>) -> i16 {
    let between = next.map(|next| ((i32::from(before) + i32::from(next)) >> 1) as i16);
    sample.or(between).unwrap_or(before)
}

pub fn pack(samples: &[SoundSample; FRAME_SAMPLES]) -> [u8; DS0S] {
    let mut octets = [0; DS0S];
    for (channel, six) in octets.chunks_mut(6).enumerate() {
        let bits = samples
            .iter()
            .fold(0, |bits, s| bits << 12 | u64::from(compress(s[channel])));
        six.copy_from_slice(&bits.to_be_bytes()[2..]);
    }
    octets
}

pub fn unpack(octets: &[u8; DS0S]) -> [[Option<i16>; 4]; FRAME_SAMPLES] {
    let channels: [u64; 4] = std::array::from_fn(|channel| {
        octets[6 * channel..][..6]
            .iter()
            .fold(0, |bits, &octet| bits << 8 | u64::from(octet))
    });
    [36, 24, 12, 0].map(|shift| channels.map(|bits| expand((bits >> shift) as u16 & 0xFFF)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sample_comes_back_within_half_a_step() {
        for sample in i16::MIN..=i16::MAX {
            let error = i32::from(expand(compress(sample)).unwrap()) - i32::from(sample);
            assert!(
                error.abs() <= (i32::from(sample).abs() / 256).max(2),
                "{sample}"
            );
        }
        assert_eq!([0, -1, 32767].map(compress), [0x701, 0xF00, 0x1FE]);
    }

    #[test]
    fn parity_guards_the_first_seven_bits() {
        for bit in 0..12 {
            assert_eq!(
                expand(compress(1234) ^ 1 << bit).is_some(),
                (1..5).contains(&bit)
            );
        }
    }
}
