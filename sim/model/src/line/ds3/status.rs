//! What a deframer says of each bit of a DS3.

/// What holds from one bit to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels {
    pub in_frame: bool,
    pub ais: bool,
    pub idle: bool,
    pub rai: bool,
    /// The line announces C-bit parity.
    pub c_bit: bool,
    /// The FEAC word that is being sent.
    pub feac: Option<u8>,
}

/// What is said of one bit alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pulses {
    pub frame_start: bool,
    pub x_bit: Option<bool>,
    pub f_error: bool,
    pub m_error: bool,
    pub p_error: bool,
    pub cp_error: bool,
    pub febe: bool,
    pub feac_heard: bool,
    /// In frame, at a tributary's stuffing position: its number, and whether it is stuffed.
    pub opportunity: Option<(u8, bool)>,
}

/// Bits in a row that have the same levels. Only the first has pulses, so none outlasts an M-frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub length: usize,
    pub levels: Levels,
    pub pulses: Pulses,
}

impl Stretch {
    /// Makes it part of the last of `all`, if it can be.
    #[inline]
    pub fn join(self, all: &mut Vec<Self>) {
        match all.last_mut() {
            Some(last) if self.pulses == Pulses::default() && self.levels == last.levels => {
                last.length += self.length;
            }
            _ => all.push(self),
        }
    }
}
