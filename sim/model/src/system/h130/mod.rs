//! The videoconference frame for 1544 kbit/s (ITU-T H.130, section 2), carrying H.261.

mod line;
mod receiver;
mod scrambler;
mod transmitter;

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
