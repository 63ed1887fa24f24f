//! The bit scrambler, which delays lane k by k bits (section 6.4).
//!
//! A group has the second channel in bit 0 and a word in bits 1 to 6.

use multiversion::multiversion;

use crate::line::ds3::{FRAME_GROUPS, TRIBUTARIES};

/// The longest delay.
pub const SPAN: usize = TRIBUTARIES - 1;

/// An M-frame of groups, after the last `SPAN` of the frame before.
pub type Window = [u8; SPAN + FRAME_GROUPS];

#[multiversion(targets("x86_64+avx2"))]
pub fn scramble(groups: &Window) -> [u8; FRAME_GROUPS] {
    let mut out = [0; FRAME_GROUPS];
    for (n, out) in out.iter_mut().enumerate() {
        *out = (0..TRIBUTARIES).fold(0, |group, lane| group | groups[n + SPAN - lane] & 1 << lane);
    }
    out
}

/// Undoes [`scramble`], `SPAN` groups late.
#[multiversion(targets("x86_64+avx2"))]
pub fn descramble(groups: &Window) -> [u8; FRAME_GROUPS] {
    let mut out = [0; FRAME_GROUPS];
    for (n, out) in out.iter_mut().enumerate() {
        *out = (0..TRIBUTARIES).fold(0, |group, lane| group | groups[n + lane] & 1 << lane);
    }
    out
}
