//! The superframe: twelve frames whose F bits are a fixed pattern.

use super::FRAME_BITS;

const PATTERN: [u8; 12] = [1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0];

/// The F bit of a frame, counted from the start of any superframe.
pub fn sf_bit(frame: usize) -> bool {
    PATTERN[frame % PATTERN.len()] == 1
}

/// The first bit at which four superframes in a row begin.
pub fn find_superframe(bits: &[bool]) -> Option<usize> {
    let fits = |start: usize| {
        (0..48).all(|frame| bits.get(start + frame * FRAME_BITS) == Some(&sf_bit(frame)))
    };
    (0..bits.len()).find(|&start| fits(start))
}
