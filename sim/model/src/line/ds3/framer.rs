//! Builds M-frames.

use multiversion::multiversion;

use super::*;

/// The transmit half of the M23 multiplex.
#[derive(Clone, Debug, Default)]
pub struct Framer {
    parity: bool,
    is_odd: bool,
}

impl Framer {
    /// Appends the 595 bytes of one M-frame.
    pub fn frame(&mut self, groups: &[u8; FRAME_GROUPS], bytes: &mut Vec<u8>) {
        let parity = if self.parity { P_MASK } else { 0 };
        // A steady 1 in C11 would announce C-bit parity.
        let c_bits = if self.is_odd { C_MASK ^ C11 } else { C_MASK };
        self.is_odd = !self.is_odd;
        let overhead = F_BITS | M_BITS | c_bits | X_MASK | parity;
        self.parity = build(groups, overhead, bytes);
    }
}

/// Appends a frame and returns the parity of its payload.
#[multiversion(targets("x86_64+avx2+bmi2"))]
fn build(groups: &[u8; FRAME_GROUPS], overhead: u64, bytes: &mut Vec<u8>) -> bool {
    let mut line = [0; LINE_GROUPS + 2];
    line[..stuff_group(0)].copy_from_slice(&groups[..stuff_group(0)]);
    for tributary in 0..TRIBUTARIES {
        // From its stuff bit on, a tributary runs one group late.
        let late = (2 << tributary) - 1;
        let (start, end) = (
            stuff_group(tributary),
            stuff_group(tributary + 1).min(FRAME_GROUPS),
        );
        let pairs = groups[start - 1..end].iter().zip(&groups[start..end]);
        for (out, (before, now)) in line[start..end].iter_mut().zip(pairs) {
            *out = before & late | now & !late;
        }
        line[start] &= !(1 << tributary);
    }
    line[FRAME_GROUPS] = groups[FRAME_GROUPS - 1];

    let mut packed = [0; FRAME_BITS / 8 + 8];
    let (mut at, mut spare, mut parity) = (0, 0, 0);
    let mut put = |bits: u64, count: usize| {
        let word = spare | bits << (at % 8);
        packed[at / 8..][..8].copy_from_slice(&word.to_le_bytes());
        spare = word >> ((at % 8 + count) & !7);
        at += count;
    };
    for block in 0..BLOCKS {
        let [first, second] = [0, 6].map(|half| squeeze(&line[block * BLOCK_GROUPS + half..]));
        parity ^= first ^ second;
        put(first << 1 | overhead >> block & 1, 43);
        put(second, 42);
    }
    bytes.extend(
        packed[..FRAME_BITS / 8]
            .iter()
            .map(|byte| byte.reverse_bits()),
    );
    parity.count_ones() % 2 == 1
}

/// Six groups as 42 bits.
#[inline(always)]
fn squeeze(groups: &[u8]) -> u64 {
    let x = u64::from_le_bytes(std::array::from_fn(|i| groups[i]));
    let x = x & 0x007F_007F_007F | (x & 0x7F00_7F00_7F00) >> 1;
    x & 0x3FFF | (x & 0x3FFF_0000) >> 2 | (x & 0x3FFF_0000_0000) >> 4
}
