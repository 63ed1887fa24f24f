//! The delay with which an alarm comes and goes.

/// A level that changes only after a run of samples that disagree with it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Persistent {
    pub level: bool,
    run: u32,
}

impl Persistent {
    pub fn update(&mut self, seen: bool, samples: u32) {
        self.run = if seen == self.level { 0 } else { self.run + 1 };
        if self.run == samples {
            *self = Self {
                level: seen,
                run: 0,
            };
        }
    }
}

/// Which of the last three framing bits were wrong.
#[derive(Clone, Copy, Debug, Default)]
pub struct TwoOfFour(u8);

impl TwoOfFour {
    /// Whether this bit is the second wrong one in four, which loses the frame.
    pub fn push(&mut self, is_wrong: bool) -> bool {
        self.0 = (self.0 << 1 | u8::from(is_wrong)) & 0b1111;
        is_wrong && self.0 > 1
    }
}
