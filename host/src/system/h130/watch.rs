//! Logs a receiver's alarms.

use videotrunk_types::Alarm;
use videotrunk_types::ds1::BIT_RATE;
use videotrunk_types::h130::Status;

use crate::line::{Alarms, FrameSearch};

pub struct Watch {
    /// Bit periods so far.
    pub position: u64,
    search: FrameSearch,
    pub alarms: Alarms<3>,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            position: 0,
            search: FrameSearch::new(0.025, BIT_RATE),
            alarms: Alarms::new([Alarm::Los, Alarm::Oof, Alarm::Ais], BIT_RATE),
        }
    }
}

impl Watch {
    pub fn locked_at(&self) -> Option<u64> {
        self.search.locked_at
    }

    /// Call it after every bit.
    pub fn update(&mut self, status: &Status, los: bool) {
        self.hold(status, los, self.position + 1);
    }

    /// The same for all the bits before `end`, while nothing changes.
    pub fn hold(&mut self, status: &Status, los: bool, end: u64) {
        if self.position < end {
            for (part, lost) in self.search.push(self.position..end, status.in_frame) {
                self.alarms.set([los, lost, status.ais], part.start);
            }
            self.position = end;
        }
    }
}
