//! Frames on the link: `docs/board-protocol.md` has the format.

use crc32fast::hash as crc32;
use videotrunk_registers::protocol::{ESCAPE, ESCAPE_MASK, FLAG, HEADER_BYTES, IDLE};

const CRC_BYTES: usize = 4;
/// No answer is this long, so noise with no flag in it cannot use up memory.
const LONGEST_FRAME: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub command: u8,
    pub tag: u8,
    pub offset: u16,
    pub length: u16,
}

impl Header {
    /// Adds a whole frame to `wire`.
    pub fn write(self, payload: &[u8], wire: &mut Vec<u8>) {
        let mut plain = vec![self.command, self.tag];
        plain.extend(self.offset.to_le_bytes());
        plain.extend(self.length.to_le_bytes());
        plain.extend(payload);
        plain.extend(crc32(&plain).to_le_bytes());
        wire.push(FLAG);
        for byte in plain {
            match byte {
                FLAG | ESCAPE | IDLE => wire.extend([ESCAPE, byte ^ ESCAPE_MASK]),
                _ => wire.push(byte),
            }
        }
        wire.push(FLAG);
    }
}

/// Finds the good frames in a stream of bytes.
#[derive(Default)]
pub(super) struct FrameReader {
    plain: Vec<u8>,
    escaped: bool,
}

impl FrameReader {
    pub fn push(&mut self, byte: u8) -> Option<(Header, Vec<u8>)> {
        if byte == IDLE {
            return None;
        }
        let escaped = std::mem::replace(&mut self.escaped, byte == ESCAPE);
        match byte {
            FLAG => return parse(&std::mem::take(&mut self.plain)),
            ESCAPE => {}
            _ if self.plain.len() > LONGEST_FRAME => {}
            _ => self
                .plain
                .push(if escaped { byte ^ ESCAPE_MASK } else { byte }),
        }
        None
    }
}

fn parse(plain: &[u8]) -> Option<(Header, Vec<u8>)> {
    let (covered, crc) = plain.split_last_chunk::<CRC_BYTES>()?;
    let (&[command, tag, a, b, c, d], payload) = covered.split_first_chunk::<HEADER_BYTES>()?;
    let (offset, length) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
    let good = crc32(covered).to_le_bytes() == *crc && payload.len() == usize::from(length);
    good.then(|| {
        (
            Header {
                command,
                tag,
                offset,
                length,
            },
            payload.to_vec(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(wire: &[u8]) -> Vec<(Header, Vec<u8>)> {
        let mut reader = FrameReader::default();
        wire.iter().filter_map(|&byte| reader.push(byte)).collect()
    }

    #[test]
    fn damage_to_any_byte_costs_only_its_own_frame() {
        let header = Header {
            command: 0x83,
            tag: FLAG,
            offset: 0x7D7C,
            length: 3,
        };
        let frame = (header, vec![FLAG, IDLE, ESCAPE]);
        let mut wire = Vec::new();
        (0..2).for_each(|_| header.write(&frame.1, &mut wire));
        assert_eq!(frames(&wire), [frame.clone(), frame.clone()]);
        for at in 0..wire.len() {
            for wrong in 1..=255 {
                let mut damaged = wire.clone();
                damaged[at] ^= wrong;
                let found = frames(&damaged);
                assert!(!found.is_empty() && found.iter().all(|found| *found == frame));
            }
        }
    }
}
