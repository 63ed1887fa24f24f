//! The videoconference frame for 1544 kbit/s (ITU-T H.130, section 2), carrying H.261.

mod conditions;
mod line;
mod receiver;
mod scrambler;
mod transmitter;

pub use conditions::{Condition, Conditions};
pub use line::{LineDecoder, LineEncoder};
pub use receiver::{Event, Receiver, Status};
pub use scrambler::Scrambler;
pub use transmitter::{Speech, Streams, Transmitter};

/// Frames in a supermultiframe, which lasts 16 ms.
pub const SUPERMULTIFRAME: usize = 128;

/// Both alignment words of bit 8.
const WORD: [bool; 7] = [true, true, true, false, false, true, false];

/// The octet streams beside the speech, numbered as on the cores' ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// TS2 of the even frames.
    Ts2,
    Ts16,
    Ts17,
    /// Bit 5 of TS2 in the odd frames.
    Message,
}

impl Channel {
    pub const ALL: [Self; 4] = [Self::Ts2, Self::Ts16, Self::Ts17, Self::Message];

    pub fn name(self) -> &'static str {
        ["ts2", "ts16", "ts17", "message"][self as usize]
    }

    /// Its octets in a supermultiframe.
    pub fn octets(self) -> usize {
        [64, 128, 128, 8][self as usize]
    }

    /// What takes its time slot from the video. The message channel is always there.
    pub fn condition(self) -> Option<Condition> {
        [Condition::Ts2Data, Condition::Ts16Data, Condition::Ts17Data]
            .get(self as usize)
            .copied()
    }
}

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
