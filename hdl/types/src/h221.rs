//! What a videophone's frame carries (the 1988 draft of ITU-T H.221).

/// Octets in a frame.
pub const FRAME_OCTETS: usize = 80;
/// Octets in a sub-multiframe: an even frame and an odd one.
pub const BLOCK_OCTETS: usize = 2 * FRAME_OCTETS;
/// Bits in a sub-multiframe.
pub const BLOCK_BITS: usize = 8 * BLOCK_OCTETS;
/// Octets in the 16 multiframes that have different numbers.
pub const CYCLE: usize = 256 * FRAME_OCTETS;

/// What a bit can carry, numbered as on the cores' ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Video = 1,
    /// From a low-rate coder.
    Speech,
    /// G.711 or G.722, an octet at a time.
    Audio,
    /// At 56 or 64 kbit/s.
    FastData,
    Data,
    Application,
    /// Commands and indications.
    Control,
}

impl Stream {
    pub const ALL: [Self; 7] = [
        Self::Video,
        Self::Speech,
        Self::Audio,
        Self::FastData,
        Self::Data,
        Self::Application,
        Self::Control,
    ];

    pub fn numbered(number: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|&one| one as u8 == number)
    }
}

/// The use of bit 8, or of bits 7 and 8. Its number is its part of a BAS value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LowSpeed {
    Off = 0,
    Data = 0b1000,
    Application = 0b1010,
    WideData = 0b1100,
    WideApplication = 0b1110,
}

/// A stream is on in `share` of every `period` sub-multiframes. The default is all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share {
    pub share: u32,
    pub period: u32,
}

/// What a receiver has to be told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Listening {
    /// Bits of an octet that low-rate speech takes.
    pub speech_bits: u8,
    /// The far end is a telephone: a line with no frame is audio.
    pub expect_pcm: [bool; 2],
}
