//! The headers of transport packets and PES packets.

use super::PACKET_BYTES;

pub(super) const SYNC_BYTE: u8 = 0x47;

/// A transport packet, taken apart.
#[derive(Clone, Copy, Debug, Default)]
pub struct Packet<'a> {
    pub errored: bool,
    pub unit_start: bool,
    pub pid: u16,
    pub scrambled: bool,
    pub counter: u8,
    pub discontinuous: bool,
    /// In 27 MHz ticks.
    pub pcr: Option<u64>,
    pub payload: &'a [u8],
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |value, &byte| value << 8 | u64::from(byte))
}

impl<'a> Packet<'a> {
    pub fn parse(bytes: &'a [u8; PACKET_BYTES]) -> Self {
        let start = if bytes[3] & 0x20 == 0 {
            4
        } else {
            PACKET_BYTES.min(5 + usize::from(bytes[4]))
        };
        let flags = if start > 5 { bytes[5] } else { 0 };
        let pcr = big_endian(&bytes[6..12]);
        Self {
            errored: bytes[1] & 0x80 != 0,
            unit_start: bytes[1] & 0x40 != 0,
            pid: big_endian(&bytes[1..3]) as u16 & 0x1FFF,
            scrambled: bytes[3] & 0xC0 != 0,
            counter: bytes[3] & 15,
            discontinuous: flags & 0x80 != 0,
            pcr: (flags & 0x10 != 0 && start >= 12).then_some((pcr >> 15) * 300 + (pcr & 0x1FF)),
            payload: if bytes[3] & 0x10 == 0 {
                &[]
            } else {
                &bytes[start..]
            },
        }
    }

    /// The payload must leave room for the PCR, if there is one.
    pub fn bytes(&self) -> [u8; PACKET_BYTES] {
        let mut bytes = [0xFF; PACKET_BYTES];
        let start = PACKET_BYTES - self.payload.len();
        let flags = u16::from(self.errored) << 15 | u16::from(self.unit_start) << 14;
        bytes[0] = SYNC_BYTE;
        bytes[1..3].copy_from_slice(&(flags | self.pid).to_be_bytes());
        bytes[3] =
            u8::from(start > 4) << 5 | u8::from(start < PACKET_BYTES) << 4 | self.counter & 15;
        bytes[4] = (start as u8).wrapping_sub(5);
        bytes[5] = u8::from(self.discontinuous) << 7 | u8::from(self.pcr.is_some()) << 4;
        if let Some(pcr) = self.pcr {
            bytes[6..12]
                .copy_from_slice(&((pcr / 300) << 15 | 0x7E00 | (pcr % 300)).to_be_bytes()[2..]);
        }
        bytes[start..].copy_from_slice(self.payload);
        bytes
    }
}

/// The header of a PES packet.
#[derive(Clone, Copy, Debug)]
pub struct PesHeader {
    pub stream_id: u8,
    pub header_bytes: usize,
    /// `None` if the packet runs until the next.
    pub data_bytes: Option<usize>,
    pub pts: Option<u64>,
    pub dts: Option<u64>,
    pub is_copy: bool,
}

impl PesHeader {
    /// `None` if `bytes` do not start with a whole header.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let &[0, 0, 1, stream_id, high, low, marks, flags, optional] = bytes.first_chunk()? else {
            return None;
        };
        let stamps = bytes[9..].get(..usize::from(optional))?;
        let length = usize::from(u16::from_be_bytes([high, low]));
        let stamp = |at: usize, flag: u8| {
            let raw = big_endian(stamps.get(at..at + 5).filter(|_| flags & flag == flag)?);
            Some((raw >> 33 & 7) << 30 | (raw >> 17 & 0x7FFF) << 15 | raw >> 1 & 0x7FFF)
        };
        Some(Self {
            stream_id,
            header_bytes: 9 + stamps.len(),
            data_bytes: (length > 0).then(|| length.saturating_sub(3 + stamps.len())),
            pts: stamp(0, 0x80),
            dts: stamp(5, 0xC0),
            is_copy: marks & 1 == 0,
        })
    }
}

/// A time stamp, after its four-bit prefix.
pub fn stamp_bytes(prefix: u64, time: u64) -> [u8; 5] {
    let raw =
        prefix << 36 | (time >> 30 & 7) << 33 | (time >> 15 & 0x7FFF) << 17 | (time & 0x7FFF) << 1;
    let [_, _, _, bytes @ ..] = (raw | 0x1_0001_0001).to_be_bytes();
    bytes
}
