//! The two ends of a T1, as either engine gives them. A plain bit is a symbol of 0 or 1.

use videotrunk_model::ds1::BIT_RATE;
use videotrunk_model::h130::{Conditions, Event, Status, Streams};
use videotrunk_model::{Alarm, AlarmLog};

use crate::Result;

/// The first search is no alarm unless it takes longer than this.
const SEARCH_BITS: u64 = (0.025 * BIT_RATE) as u64;

pub trait Transmitter: Send {
    /// Sends a supermultiframe that announces `wanted`. The line code may hold some symbols back.
    fn send(&mut self, wanted: Conditions, streams: &mut Streams, line: &mut Vec<i8>)
    -> Result<()>;

    /// Whether video that it has taken is still to be sent.
    fn is_busy(&self) -> bool;

    /// Gives the count of the errors that the scrambler made.
    fn finish(self: Box<Self>) -> Result<u64>;
}

pub trait Receiver {
    fn push(&mut self, symbol: i8, events: &mut Vec<Event>);

    fn status(&self) -> &Status;

    fn los(&self) -> bool;

    /// Gives the count of code violations, unless the line is plain bits.
    fn finish(self: Box<Self>) -> Result<Option<u64>>;
}

/// Logs a receiver's alarms.
#[derive(Default)]
pub struct Watch {
    /// Bit periods so far.
    pub position: u64,
    pub locked_at: Option<u64>,
    pub log: AlarmLog,
    levels: [bool; 3],
}

impl Watch {
    /// Call it after every bit.
    pub fn update(&mut self, status: &Status, los: bool) {
        if status.in_frame {
            self.locked_at.get_or_insert(self.position);
        }
        let lost = !status.in_frame && (self.locked_at.is_some() || self.position > SEARCH_BITS);
        let levels = [los, lost, status.ais];
        if std::mem::replace(&mut self.levels, levels) != levels {
            for (alarm, level) in [Alarm::Los, Alarm::Oof, Alarm::Ais].into_iter().zip(levels) {
                self.log.set(alarm, level, self.position as f64 / BIT_RATE);
            }
        }
        self.position += 1;
    }
}
