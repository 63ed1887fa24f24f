//! Finds the pictures of an H.261 stream, which may start at any bit (ITU-T H.261, 4.2.1).

/// A picture start code of 20 bits, and a temporal reference of 5.
pub const HEADER_BITS: usize = 25;
/// The temporal reference counts NTSC frames, modulo this.
pub const REFERENCES: u64 = 32;

/// The last bits of a stream.
pub struct Scanner(u32);

impl Default for Scanner {
    fn default() -> Self {
        Self(u32::MAX)
    }
}

impl Scanner {
    /// Gives the temporal reference, if this bit ends a picture's header.
    pub fn push(&mut self, bit: bool) -> Option<u64> {
        self.0 = self.0 << 1 | u32::from(bit);
        (self.0 >> 5 & 0xF_FFFF == 0x10).then_some(u64::from(self.0) % REFERENCES)
    }

    /// The bits of that header.
    pub fn header(&self) -> impl Iterator<Item = bool> + use<> {
        let bits = self.0;
        (0..HEADER_BITS).rev().map(move |at| bits >> at & 1 == 1)
    }
}

/// Frames from one picture to the next. A coder at 30 Hz now and then repeats a reference.
pub fn step(from: u64, to: u64) -> u64 {
    (to.wrapping_sub(from) % REFERENCES).max(1)
}
