//! The time slots and the sound of a line, each in the very clock in which the decoder core shows it.
//!
//! A clock's number is the position of the line's bit that comes in it. No picture is made.

mod lanes;
mod playout;
mod slots;
mod sound;

use lanes::Lanes;
use playout::Playout;
use slots::Slots;
use sound::Sound;

use super::{SlotFormat, SoundSample};
use crate::line::ds3::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The sound's DS1 has come into frame, or left it.
    SoundFrame(bool),
    Slot {
        format: SlotFormat,
        /// Its flag had errors and was read, or it could not be read.
        is_corrected: bool,
        is_missed: bool,
        is_locked: bool,
    },
    CrcError,
    ParityError,
    Sound(SoundSample),
}

impl Event {
    /// Those of one clock come in the order above.
    fn rank(self) -> u8 {
        match self {
            Self::SoundFrame(_) => 0,
            Self::Slot { .. } => 1,
            Self::CrcError => 2,
            Self::ParityError => 3,
            Self::Sound(_) => 4,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Monitor {
    lanes: Lanes,
    slots: Slots,
    playout: Playout,
    sound: Sound,
    /// Those whose clocks have not come.
    early: Vec<(u64, Event)>,
}

impl Monitor {
    /// Takes the payload of the line before `end`, and adds to `events` all that shows by then.
    pub fn push(&mut self, spans: &[Span], end: u64, events: &mut Vec<(u64, Event)>) {
        self.lanes.push(spans, end);
        self.slots
            .push(&self.lanes, &mut self.playout, &mut self.early);
        self.sound.push(&self.playout.play(end), &mut self.early);
        self.early
            .sort_by_key(|&(clock, event)| (clock, event.rank()));
        let due = self.early.partition_point(|&(clock, _)| clock < end);
        events.extend(self.early.drain(..due));
    }
}
