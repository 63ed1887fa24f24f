//! A videophone's frame on one or two channels, as proposed in 1988 for the draft of ITU-T H.221.

mod aligner;
mod allocation;
pub mod bas;
mod deframer;
mod framer;
mod multiframe;
mod receiver;
mod transmitter;

pub use allocation::Allocation;
pub use deframer::{Deframer, Event, Status};
pub use framer::{Framer, Signals, WAY_BACK};
pub use receiver::{Arrivals, Receiver};
pub use transmitter::{Orders, Streams, Transmitter};
pub use videotrunk_types::h221::*;

/// Bits 2 to 8 of the service channel in an even frame.
const FRAME_WORD: u8 = 0b001_1011;
/// Bit 1 of the service channel in frames 1, 3, .. 11.
const MULTIFRAME_WORD: [bool; 6] = [false, false, true, false, true, true];

/// The CRC-4 of a sub-multiframe, whose own C bits count as zeros.
pub fn crc4(block: &[u8; BLOCK_OCTETS]) -> u8 {
    const CRC: crc::Crc<u8> = crc::Crc::<u8>::new(&crc::Algorithm {
        width: 4,
        poly: 0b0011,
        init: 0,
        refin: false,
        refout: false,
        xorout: 0,
        check: 0b1110,
        residue: 0,
    });
    let mut block = *block;
    for octet in &mut block[FRAME_OCTETS + 4..FRAME_OCTETS + 8] {
        *octet &= !1;
    }
    CRC.checksum(&block)
}
