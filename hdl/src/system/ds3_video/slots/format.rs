use crate::prelude::*;

/// The word that starts every time slot.
pub(super) const FLAG: u64 = 0x3F;

/// The two words after the flag, for each [`SlotFormat`]. A choice: each pair is a
/// 4-bit code three times, and any two pairs differ in at least six bits.
pub(super) const CODES: [[u64; 2]; 4] = [[0x0C, 0x33], [0x15, 0x15], [0x2A, 0x2A], [0x33, 0x0C]];

/// The time-slot formats of section 6.1. On a port they are 0 to 3, in this order.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum SlotFormat {
    /// Start of frame, with the blanking interval.
    Sof,
    /// With the blanking interval.
    Sync,
    Video,
    /// With 24 words of the DS1.
    Vidaux,
}
