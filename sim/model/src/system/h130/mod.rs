//! The videoconference frame for 1544 kbit/s (ITU-T H.130, section 2), carrying H.261.

mod aligner;
mod line;
pub mod monitor;
mod receiver;
mod scrambler;
mod transmitter;

use std::collections::VecDeque;

pub use line::{LineDecoder, LineEncoder};
pub use receiver::Receiver;
pub use scrambler::Scrambler;
pub use transmitter::Transmitter;
pub use videotrunk_types::h130::*;

/// Both alignment words of bit 8.
const WORD: [bool; 7] = [true, true, true, false, false, true, false];

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Speech,
    CodecToCodec,
    Data(Channel),
    Video,
    Nobody,
}

/// Who has a time slot, from 1 to 24.
fn owner(slot: usize, frame: usize, conditions: Conditions) -> Owner {
    match slot {
        1 => Owner::Speech,
        2 if frame % 2 == 1 => Owner::CodecToCodec,
        2 if conditions.has(Condition::Ts2Data) => Owner::Data(Channel::Ts2),
        16 if conditions.has(Condition::Ts16Data) => Owner::Data(Channel::Ts16),
        17 if conditions.has(Condition::Ts17Data) => Owner::Data(Channel::Ts17),
        18 if conditions.has(Condition::Ts18Data) => Owner::Nobody,
        _ => Owner::Video,
    }
}

/// Bit 8 of TS2 in an odd frame of the supermultiframe, if it is defined.
fn alignment_bit(frame: usize) -> Option<bool> {
    let place = if frame % 16 == 15 {
        frame / 16
    } else {
        frame % 16 / 2
    };
    WORD.get(place).copied()
}

/// The conditions that a supermultiframe announced, from its codec-to-codec octets with the newest first.
fn vote(signalling: &VecDeque<u8>) -> Conditions {
    let copy = |multiframe: usize, place: usize, mask: u8| {
        let octet = signalling.get(63 - 8 * multiframe - place);
        octet.is_some_and(|octet| octet & mask != 0)
    };
    Conditions::from_bits(|number| {
        let mask = if number < 16 { 0x20 } else { 0x10 };
        let is_set = |&multiframe: &usize| copy(multiframe, number % 8, mask);
        match number {
            0..8 => copy(number, 0, mask),
            _ => (1..8).filter(is_set).count() >= 4,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_video_rate_is_that_of_its_time_slots() {
        for slots in 0..16 {
            let conditions = Conditions::from_bits(|bit| slots << 16 >> bit & 1 == 1);
            let owners = (0..48).map(|octet| owner(octet % 24 + 1, octet / 24, conditions));
            let octets = owners.filter(|&owner| owner == Owner::Video).count() as u32;
            assert_eq!(conditions.video_rate(), 32_000 * octets);
        }
    }
}
