//! Bits and bytes, with the first bit in the MSB.

pub fn pack(bits: &[bool]) -> Vec<u8> {
    let octet = |eight: &[bool]| {
        eight
            .iter()
            .fold(0, |octet, &bit| octet << 1 | u8::from(bit))
    };
    bits.chunks_exact(8).map(octet).collect()
}

pub fn unpack(bytes: &[u8]) -> Vec<bool> {
    let bits = |&byte: &u8| (0..8).map(move |at| byte << at & 0x80 != 0);
    bytes.iter().flat_map(bits).collect()
}

pub fn noise(seed: u64, bytes: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..bytes).map(|_| random.u8(..)).collect()
}
