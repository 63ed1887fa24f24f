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

/// The payload of each packet in a run of X bits, or `None` for a bad one.
pub fn packets(bits: &[bool]) -> Vec<Option<Vec<u8>>> {
    let byte = |at: usize| {
        Some(
            bits.get(at..at + 8)?
                .iter()
                .rev()
                .fold(0, |byte, &bit| byte << 1 | u8::from(bit)),
        )
    };
    let (mut found, mut at, mut open) = (vec![], 0, None::<Vec<u8>>);
    while let (Some(first), Some(second)) = (byte(at), byte(at + 8)) {
        let (body, step) = match (open.take(), first, second) {
            (body, DLE, STX) => {
                found.extend(body.map(|_| None));
                (Some(vec![]), 16)
            }
            (None, ..) => (None, 1),
            (Some(body), DLE, end) if end != DLE => {
                let parts = body
                    .split_last_chunk()
                    .filter(|(payload, _)| end == ETX && !payload.is_empty());
                found.push(
                    parts
                        .filter(|(payload, sent)| check(payload) == **sent)
                        .map(|(payload, _)| payload.into()),
                );
                (None, 16)
            }
            (Some(body), ..) if body.len() == MOST_PAYLOAD + 2 => {
                found.push(None);
                (None, 1)
            }
            (Some(mut body), ..) => {
                body.push(first);
                (Some(body), if first == DLE { 16 } else { 8 })
            }
        };
        (open, at) = (body, at + step);
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_crc_has_its_published_check_value() {
        assert_eq!(u16::from_le_bytes(super::check(b"123456789")), 0x906E);
    }
}
