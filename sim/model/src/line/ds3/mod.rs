//! The DS3 M-frame (ANSI T1.107).
//!
//! [`Framer`] and [`Deframer`] serve the video codec, which stuffs every tributary in every frame. For
//! them a *group* is a byte that holds one bit of each tributary, with tributary 1 in bit 0. The rest
//! serve the test set, and give each event at the very bit at which the cores do.

mod aligner;
mod c_bit;
mod deframer;
mod demultiplexer;
mod framer;
mod hunter;
mod multiplexer;
mod receiver;
mod span;
mod status;

pub use deframer::{Counts, Deframer, Received};
pub use demultiplexer::{Demultiplexed, M13Demultiplexer};
pub use framer::Framer;
pub use multiplexer::{Ds1Clock, M13Multiplexer};
pub use receiver::{Parts, Receiver};
pub use span::Span;
pub use status::{Levels, Pulses, Stretch};
pub use videotrunk_types::ds3::*;

/// Bits of each tributary in an M-frame that is stuffed.
pub const FRAME_GROUPS: usize = 671;

/// DS1s in a DS3.
pub const DS1S: usize = 28;

const BLOCK_BITS: usize = 85;
pub(crate) const PAYLOAD_BITS: usize = BLOCK_BITS - 1;
pub(crate) const BLOCK_GROUPS: usize = 12;
const BLOCKS: usize = 56;
/// Groups on the line in an M-frame, with the stuff bits.
const LINE_GROUPS: usize = BLOCKS * BLOCK_GROUPS;

// Masks over an M-frame's 56 overhead bits, with the first in bit 0.
const EACH_SUBFRAME: u64 = 0x01_0101_0101_0101;
const F_MASK: u64 = 0b1010_1010 * EACH_SUBFRAME;
const F_BITS: u64 = 0b1000_0010 * EACH_SUBFRAME;
const C_MASK: u64 = 0b0101_0100 * EACH_SUBFRAME;
const C11: u64 = 1 << 2;
const X_MASK: u64 = 1 | 1 << 8;
const P_MASK: u64 = 1 << 16 | 1 << 24;
const M_MASK: u64 = 1 << 32 | 1 << 40 | 1 << 48;
const M_BITS: u64 = 1 << 40;

/// The group that holds the stuff bit of `tributary`: the first of its subframe's last block.
const fn stuff_group(tributary: usize) -> usize {
    (8 * tributary + 7) * BLOCK_GROUPS
}

/// The six groups in the low 42 of these bits, whose first is bit 0.
#[inline(always)]
pub(crate) fn spread(bits: u64) -> u64 {
    let x = bits & 0x3FFF | bits << 2 & 0x3FFF_0000 | bits << 4 & 0x3FFF_0000_0000;
    x & 0x007F_007F_007F | x << 1 & 0x7F00_7F00_7F00
}

#[cfg(test)]
mod tests {
    use bitvec::prelude::*;

    use super::*;

    fn frames(count: usize) -> (Vec<[u8; FRAME_GROUPS]>, BitVec<u8, Msb0>) {
        let mut random = fastrand::Rng::with_seed(3);
        let groups: Vec<_> = (0..count)
            .map(|_| std::array::from_fn(|_| random.u8(..128)))
            .collect();
        let (mut framer, mut bytes) = (Framer::default(), Vec::new());
        groups
            .iter()
            .for_each(|frame| framer.frame(frame, &mut bytes));
        (groups, BitVec::from_vec(bytes))
    }

    #[test]
    fn the_frame_is_laid_out_as_the_standard_says() {
        let (groups, bits) = frames(4);
        let mut parity = false;
        for (number, (frame, groups)) in bits.chunks(FRAME_BITS).zip(&groups).enumerate() {
            let leads = [true, true, parity, parity, false, true, false];
            let mut tributaries = vec![Vec::new(); 7];
            parity = false;
            for (block, bits) in frame.chunks(85).enumerate() {
                let overhead = [leads[block / 8], true, true, false, true, false, true, true];
                let is_low_c11 = block == 2 && number % 2 == 1;
                assert_eq!(bits[0], overhead[block % 8] && !is_low_c11);
                for (i, bit) in bits[1..].iter().by_vals().enumerate() {
                    parity ^= bit;
                    if block % 8 == 7 && i == block / 8 {
                        assert!(!bit);
                    } else {
                        tributaries[i % 7].push(bit);
                    }
                }
            }
            for (k, bits) in tributaries.iter().enumerate() {
                assert!(
                    bits.iter()
                        .copied()
                        .eq(groups.iter().map(|g| g >> k & 1 == 1))
                );
            }
        }
    }

    #[test]
    fn the_deframer_locks_from_any_bit_and_again_after_a_slip() {
        let (groups, bits) = frames(30);
        for start in [0, 1, 85, 2381, 4759] {
            let mut line = bits[start..].to_bitvec();
            line.force_align();
            line.remove(12 * FRAME_BITS);
            let mut deframer = Deframer::default();
            deframer.push(line.as_raw_slice());
            let mut exact = 0;
            while let Some(frame) = deframer.next_frame() {
                exact += usize::from(frame.groups.is_some_and(|got| groups.contains(&got)));
            }
            assert!(
                (19..=22).contains(&exact),
                "{exact} frames from bit {start}"
            );
        }
    }
}
