//! Follows what one port of a receiver gives: its bytes, its messages and its alarms.

use videotrunk_model::system::h221::{Event, Status};
use videotrunk_types::h221::Stream;
use videotrunk_types::{Alarm, AlarmLog};

use super::message::{Message, MessageReader};

/// Either end's first search is no alarm until this, which allows for the longest round trip.
const SEARCH_SECONDS: f64 = 8.0;

/// A whole unit of a stream.
pub enum Unit {
    /// A code of the low-rate speech.
    Speech(u8),
    Audio {
        octet: u8,
        bits: u8,
    },
    /// Of any data stream.
    Byte(Stream, u8),
    Message(Message),
    Bas(u8),
}

/// The far end's A bit, which has no protection, once it has been seen three times in a row.
#[derive(Default)]
pub struct FarAlarm(u8);

impl FarAlarm {
    /// Call it once a step.
    pub fn stands(&mut self, status: &Status) -> bool {
        self.0 = u8::from(status.aligned && status.far_a_bit) * self.0.saturating_add(1);
        self.0 >= 3
    }
}

#[derive(Default)]
pub struct Port {
    far_alarm: FarAlarm,
    /// For each stream, the bits of its next unit, and their count.
    partial: [(u8, usize); 8],
    messages: MessageReader,
    pub has_aligned: bool,
    far_has_aligned: bool,
    pub alarms: AlarmLog,
}

impl Port {
    /// `speech_width` is the bits in a code of the speech.
    pub fn take(&mut self, event: Event, speech_width: usize) -> Option<Unit> {
        let (stream, bit) = match event {
            Event::Bit(stream, bit) => (stream, bit),
            Event::Audio { octet, bits } => return Some(Unit::Audio { octet, bits }),
            Event::Bas(code) => return Some(Unit::Bas(code)),
            // A sub-multiframe holds whole units of everything, so a loss cannot shift them.
            Event::Boundary(_) => {
                self.partial = Default::default();
                return None;
            }
        };
        let partial = &mut self.partial[stream as usize];
        *partial = (partial.0 << 1 | u8::from(bit), partial.1 + 1);
        let width = if stream == Stream::Speech {
            speech_width
        } else {
            8
        };
        let unit = (partial.1 >= width).then(|| std::mem::take(partial).0)?;
        match stream {
            Stream::Speech => Some(Unit::Speech(unit)),
            Stream::Control => self.messages.push(unit).map(Unit::Message),
            _ => Some(Unit::Byte(stream, unit)),
        }
    }

    pub fn watch(&mut self, status: &Status, seconds: f64) {
        let is_settled = seconds > SEARCH_SECONDS;
        self.has_aligned |= status.aligned;
        self.far_has_aligned |= status.aligned && !status.far_a_bit;
        let far_is_lost = self.far_alarm.stands(status);
        let is_lost = !status.aligned && status.allocation.is_framed();
        let oof = is_lost && (self.has_aligned || is_settled);
        let rai = far_is_lost && (self.far_has_aligned || is_settled);
        let levels = [(Alarm::Oof, oof), (Alarm::Rai, rai)];
        for (alarm, level) in levels {
            self.alarms.set(alarm, level, seconds);
        }
    }
}
