//! The frames of the board protocol, written from its page in the manual.

pub const FLAG: u8 = 0x7E;

/// A frame of an even length, as the protocol page describes it.
pub fn frame(mut plain: Vec<u8>) -> Vec<u8> {
    plain.extend(crc32fast::hash(&plain).to_le_bytes());
    let escaped = plain.into_iter().flat_map(|byte| match byte {
        0x7C..=FLAG => [0x7D, byte ^ 0x20],
        _ => [byte, 0x7C],
    });
    [FLAG].into_iter().chain(escaped).chain([FLAG]).collect()
}

pub fn unescape(wire: Vec<u8>) -> Vec<u8> {
    let (mut plain, mut mask) = (Vec::new(), 0);
    for byte in wire {
        match byte {
            FLAG | 0x7C => {}
            0x7D => mask = 0x20,
            _ => plain.push(byte ^ std::mem::take(&mut mask)),
        }
    }
    plain
}
