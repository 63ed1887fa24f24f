//! What the transport stream of AVC-695 carries (ITU-T H.222.0).

/// Bytes in a transport packet.
pub const PACKET_BYTES: usize = 188;
pub const SYSTEM_CLOCK_HZ: u64 = 27_000_000;
/// Time stamps count at 90 kHz, and wrap here.
pub const STAMP_WRAP: u64 = 1 << 33;
pub const NULL_PID: u16 = 0x1FFF;

/// The four elementary streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Video,
    Sound,
    Control,
    Data,
}

impl Stream {
    pub const ALL: [Self; 4] = [Self::Video, Self::Sound, Self::Control, Self::Data];

    /// The bytes of the stream in a full PES packet.
    pub fn pes_bytes(self) -> usize {
        [4397, 64, 125, 800][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["video", "sound", "control", "data"][self as usize]
    }
}

/// A multiplexer's settings. The defaults are the specification's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setup {
    /// In bit/s.
    pub rate: u32,
    pub pmt_pid: u16,
    /// By [`Stream`].
    pub pids: [u16; 4],
    pub mpeg_audio: bool,
    pub frame_rate_code: u8,
    pub profile_and_level: u8,
    /// The system time at the first byte, at 90 kHz.
    pub start_time: u64,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            rate: 5_000_000,
            pmt_pid: 0x10,
            pids: [0x11, 0x12, 0x13, 0x14],
            mpeg_audio: false,
            frame_rate_code: 4,
            profile_and_level: 0x58,
            start_time: 0,
        }
    }
}

/// When a unit is shown, and when it is decoded, at 90 kHz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub pts: u64,
    pub dts: u64,
}

/// Some bytes of a stream.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub bytes: Vec<u8>,
    /// The first byte starts a picture or an audio frame.
    pub stamp: Option<Stamp>,
    /// The last byte ends its PES packet, as each control message must.
    pub ends: bool,
    /// Of data: how many bytes there are from here on, or 800 if that is more.
    pub remaining: usize,
}

/// Some bytes of a stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delivery {
    pub stream: Stream,
    pub bytes: Vec<u8>,
    /// They start a PES packet. The next two go with that.
    pub first: bool,
    pub pts: Option<u64>,
    pub is_copy: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DemultiplexerReport {
    pub sync_losses: u64,
    pub sync_errors: u64,
    pub transport_errors: u64,
    pub continuity_errors: u64,
    pub crc_errors: u64,
    /// The sound is MPEG audio, not G.722.
    pub mpeg_audio: bool,
}
