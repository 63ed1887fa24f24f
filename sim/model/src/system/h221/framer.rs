//! Makes one channel, an octet at a time.

use super::{
    Allocation, BLOCK_OCTETS, FRAME_OCTETS, FRAME_WORD, MULTIFRAME_WORD, Stream, bas, crc4,
};

/// Neutral sub-multiframes that follow an unframed mode, for the far end to find the frame in.
pub const WAY_BACK: u8 = 40;

/// What the frame alignment signal says, beside its alignment words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signals {
    /// The receiver at this end is out of multiframe alignment.
    pub a_bit: bool,
    /// The last block that it received failed its CRC.
    pub e_bit: bool,
    /// The terminal equipment alarm.
    pub tea: bool,
    pub no_crc: bool,
    /// 1 for the first channel of a call.
    pub channel_number: u8,
}

#[derive(Clone, Debug)]
pub struct Framer {
    /// Counted modulo 16 multiframes.
    frame: u8,
    octet: usize,
    block: [u8; BLOCK_OCTETS],
    /// Bits 1 to 16 of the service channel in each frame.
    service: [u16; 2],
    announced: u8,
    in_force: Allocation,
    returning: u8,
}

impl Default for Framer {
    fn default() -> Self {
        Self {
            frame: 0,
            octet: 0,
            block: [0; BLOCK_OCTETS],
            service: [0; 2],
            announced: Allocation::NEUTRAL.bas(),
            in_force: Allocation::NEUTRAL,
            returning: 0,
        }
    }
}

impl Framer {
    /// Starts a sub-multiframe. Gives its BAS, which is `bas` unless the frame is on its way back.
    pub fn start(&mut self, bas: u8, signals: Signals) -> u8 {
        self.in_force = Allocation::of(self.announced).unwrap_or(self.in_force);
        if !self.in_force.is_framed() && bas != self.in_force.bas() {
            (self.in_force, self.returning) = (Allocation::NEUTRAL, WAY_BACK);
        }
        self.returning = self.returning.saturating_sub(1);
        self.announced = match self.returning {
            0 => bas,
            _ => Allocation::NEUTRAL.bas(),
        };
        let (e_bit, check) = match signals.no_crc {
            true => (false, 0b1111),
            false => (signals.e_bit, crc4(&self.block)),
        };
        let m_bit = |frame| u8::from(m_bit(frame, signals)) << 7;
        let even = m_bit(self.frame) | FRAME_WORD;
        let odd =
            m_bit(self.frame + 1) | 1 << 6 | u8::from(signals.a_bit) << 5 | u8::from(e_bit) << 4;
        let [code, parity] = bas::encode(self.announced).to_be_bytes();
        self.service = [[even, code], [odd | check, parity]].map(u16::from_be_bytes);
        (self.frame, self.octet) = (self.frame.wrapping_add(2), 0);
        self.announced
    }

    /// The next of its 160 octets. `take` is asked for each bit of a stream, with its place.
    pub fn octet(&mut self, speech_bits: u8, mut take: impl FnMut(Stream, usize) -> bool) -> u8 {
        let (at, row) = (self.octet, self.octet % FRAME_OCTETS);
        let octet = (0..8).fold(0, |octet, bit| {
            let value = match self.in_force.owner(at, bit, speech_bits) {
                Some(stream) => take(stream, bit),
                None if bit == 7 && row < 16 => self.service[at / FRAME_OCTETS] << row >> 15 == 1,
                None => true,
            };
            octet << 1 | u8::from(value)
        });
        self.block[at] = octet;
        self.octet += 1;
        octet
    }
}

/// Bit 1 of the service channel.
fn m_bit(frame: u8, signals: Signals) -> bool {
    let descending = (frame / 16).wrapping_neg();
    match frame % 16 {
        at @ (0 | 2 | 4 | 6) => descending >> (at / 2) & 1 == 1,
        8 => true,
        10 => signals.channel_number & 1 != 0,
        12 => signals.channel_number & 2 != 0,
        13 => signals.channel_number & 4 != 0,
        14 => signals.tea,
        15 => false,
        at => MULTIFRAME_WORD[usize::from(at / 2)],
    }
}
