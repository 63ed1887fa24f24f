//! The link between a host and a board. `docs/board-protocol.md` describes it.

/// What the `magic` register reads: "VTRK".
pub const MAGIC: u32 = u32::from_le_bytes(*b"VTRK");
/// Changes whenever an older host could not drive the gateware.
pub const VERSION: u32 = 1;

/// Ends a frame, and starts the next.
pub const FLAG: u8 = 0x7E;
/// The next byte is `FLAG`, `ESCAPE` or `IDLE`, with [`ESCAPE_MASK`] inverted.
pub const ESCAPE: u8 = 0x7D;
pub const ESCAPE_MASK: u8 = 0x20;
/// Means nothing, anywhere. It pads the blocks of a FrontPanel pipe.
pub const IDLE: u8 = 0x7C;

/// Command, tag, offset and length.
pub const HEADER_BYTES: usize = 6;
/// Set in the command of a request that reads. The low bits are the channel.
pub const GET: u8 = 0x80;

/// The channels: the register file, and a ring buffer for each stream.
pub mod channel {
    pub const REGISTERS: u8 = 0;
    pub const VIDEO_IN: u8 = 1;
    pub const SOUND_IN: u8 = 2;
    pub const LINE_OUT: u8 = 3;
    pub const LINE_IN: u8 = 4;
    pub const VIDEO_OUT: u8 = 5;
    pub const SOUND_OUT: u8 = 6;
}

/// The size of the two sound rings. The `ring_bytes` register has that of the others.
pub const SOUND_RING_BYTES: u16 = 2048;
/// A core pauses when a ring has fewer bytes than this to give, or less room.
pub const RING_MARGIN: u16 = 48;

pub const UART_BAUD: u32 = 3_000_000;
/// That of the Colorlight i9, whose debugger can go no faster.
pub const SLOW_UART_BAUD: u32 = 115_200;
pub const PIPE_IN_ENDPOINT: u8 = 0x80;
pub const PIPE_OUT_ENDPOINT: u8 = 0xA0;
pub const PIPE_BLOCK_BYTES: usize = 512;
