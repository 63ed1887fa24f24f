//! DLE framing and the CRC-16 of ISO 3309. Bytes go LSB first.

const DLE: u8 = 0x10;
const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const MOST_PAYLOAD: usize = 256;

fn check(payload: &[u8]) -> [u8; 2] {
    crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC)
        .checksum(payload)
        .to_le_bytes()
}

/// The X bits of one packet.
pub fn frame_packet(payload: &[u8]) -> Vec<bool> {
    let body = payload.iter().copied().chain(check(payload));
    let doubled = body.flat_map(|byte| std::iter::repeat_n(byte, if byte == DLE { 2 } else { 1 }));
    let bytes = [DLE, STX].into_iter().chain(doubled).chain([DLE, ETX]);
    bytes
        .flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1))
        .collect()
}

/// Hunts bit by bit for the start of a packet, and reads it.
#[derive(Clone, Debug, Default)]
pub struct Deframer {
    /// The latest bits, with the newest at the top.
    recent: u16,
    /// The packet that is open, the bits of its next byte, and whether a DLE went before that.
    body: Option<Vec<u8>>,
    bits: u8,
    is_escaped: bool,
}

impl Deframer {
    /// If this bit ends a packet, it gives the payload, or `None` for a bad one.
    pub fn push(&mut self, bit: bool) -> Option<Option<Vec<u8>>> {
        self.recent = self.recent >> 1 | u16::from(bit) << 15;
        let [before, byte] = self.recent.to_le_bytes();
        let Some(body) = &mut self.body else {
            self.body = ([before, byte] == [DLE, STX]).then(Vec::new);
            return None;
        };
        self.bits = (self.bits + 1) % 8;
        if self.bits > 0 {
            return None;
        }
        match (std::mem::take(&mut self.is_escaped), byte == DLE) {
            (false, true) => self.is_escaped = true,
            (true, false) => {
                let is_good = |(payload, sent): &(&[u8], &[u8; 2])| {
                    byte == ETX && !payload.is_empty() && check(payload) == **sent
                };
                let payload = body
                    .split_last_chunk()
                    .filter(is_good)
                    .map(|parts| parts.0.into());
                self.body = (byte == STX).then(Vec::new);
                return Some(payload);
            }
            _ if body.len() == MOST_PAYLOAD + 2 => {
                self.body = None;
                return Some(None);
            }
            _ => body.push(byte),
        }
        None
    }
}

/// The payload of each packet in a run of X bits, or `None` for a bad one.
pub fn packets(bits: &[bool]) -> Vec<Option<Vec<u8>>> {
    let mut deframer = Deframer::default();
    bits.iter().filter_map(|&bit| deframer.push(bit)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_crc_has_its_published_check_value() {
        assert_eq!(u16::from_le_bytes(super::check(b"123456789")), 0x906E);
    }
}
