//! What the videoconference frame for 1544 kbit/s carries (ITU-T H.130, section 2).

mod conditions;

use std::collections::VecDeque;

pub use conditions::{Condition, Conditions};

/// Frames in a supermultiframe, which lasts 16 ms.
pub const SUPERMULTIFRAME: usize = 128;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speech {
    Linear(i16),
    Alaw(u8),
}

/// What waits to be sent. Speech that runs short is silence, data is ones, and messages are zeros.
#[derive(Clone, Debug, Default)]
pub struct Streams {
    pub speech: VecDeque<Speech>,
    pub video: VecDeque<bool>,
    /// For each [`Channel`].
    pub octets: [VecDeque<u8>; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// In every frame, and silence while there is no alignment.
    Speech {
        octet: u8,
        sample: i16,
    },
    Video(bool),
    Octet(Channel, u8),
    /// A supermultiframe starts, with these in force.
    Boundary(Conditions),
}

/// A receiver's alarms and counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub ais: bool,
    /// The frame and the multiframe are known.
    pub in_frame: bool,
    /// So are the supermultiframe and the use of the time slots.
    pub aligned: bool,
    pub video_locked: bool,
    pub framing_errors: u64,
    pub multiframe_errors: u64,
    pub corrected_bits: u64,
    pub uncorrectable_frames: u64,
}
