//! The numbers of the datagram protocol. `docs/datagram-protocol.md` describes it.

pub const UDP_PORT: u16 = 4473;
/// The first two bytes of a board's Ethernet address, which is locally administered.
pub const MAC_PREFIX: u16 = 0x0256;
/// The first two bytes of every datagram.
pub const SIGNATURE: u16 = u16::from_be_bytes(*b"VT");

/// A word is 32 bits, high byte first.
pub const HEADER_WORDS: usize = 8;
/// With the header, they fill an Ethernet frame.
pub const MOST_DATA_WORDS: usize = 360;
/// A `GET` asks for fewer words than this.
pub const GET_LIMIT: u32 = 1 << 12;
/// A lease lapses after this long with no request from its owner.
pub const LEASE_MILLISECONDS: u32 = 2000;
/// A write that is this many tags behind the last, or fewer, is a stale copy.
pub const STALE_TAGS: u16 = 63;

/// The places of the flags in a header's first word. Bits 8 to 10 are the command, and an answer
/// has its status below them.
pub mod flag {
    /// The request is for the receiving direction.
    pub const RECEIVES: u32 = 12;
    /// A `PUT` that succeeds needs no answer.
    pub const QUIET: u32 = 13;
    pub const ANSWER: u32 = 15;
}

pub mod command {
    pub const HELLO: u8 = 0;
    pub const READ: u8 = 1;
    pub const WRITE: u8 = 2;
    pub const OPEN: u8 = 3;
    pub const CLOSE: u8 = 4;
    pub const PUT: u8 = 5;
    pub const GET: u8 = 6;
}

pub mod status {
    pub const DONE: u8 = 0;
    /// The request lacked the cookie of its address, which the answer has.
    pub const COOKIE: u8 = 1;
    /// Another program holds a lease that forbids it.
    pub const TAKEN: u8 = 2;
    pub const NOT_OWNER: u8 = 3;
    /// A `PUT` started past the ring's head, or did not fit.
    pub const GAP: u8 = 4;
    pub const INVALID: u8 = 5;
}

/// What a stream carries. A live one keeps the board on its line; a batch takes an end off it.
pub mod mode {
    pub const OFF: u8 = 0;
    pub const MEDIA: u8 = 1;
    pub const LINE_BITS: u8 = 2;
    pub const LINE_RAILS: u8 = 3;
    /// The low two bits of these are the values of `coder_stream`.
    pub const BATCH_BITS: u8 = 6;
    pub const BATCH_RAILS: u8 = 7;
}

/// The top two bits of a stream's word.
pub mod kind {
    pub const VIDEO: u32 = 0;
    pub const SOUND: u32 = 1;
    pub const LINE: u32 = 2;
    pub const MARK: u32 = 3;
}

/// The places of a mark's flags. A number is below them.
pub mod mark {
    /// Words were dropped since the last mark.
    pub const AFTER_LOSS: u32 = 28;
    /// A frame, or a block of line, starts. A mark without it is a rest.
    pub const STARTS: u32 = 29;
}

/// The words of each ring, but for one.
pub const RING_WORDS: u32 = 1 << 19;
/// That one, which takes a batch's line to the decoder.
pub const SMALL_RING_WORDS: u32 = 1 << 18;
/// A live stream starts, and starts again, once its ring holds this much.
pub const PRIMING_WORDS: u32 = 1 << 15;
/// The words between two marks of a captured line.
pub const LINE_BLOCK_WORDS: u32 = 1 << 12;
