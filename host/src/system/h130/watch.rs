//! Logs a receiver's alarms.

use videotrunk_types::Alarm;
use videotrunk_types::ds1::BIT_RATE;
use videotrunk_types::h130::Status;

use crate::line::Alarms;

/// The first search is no alarm unless it takes longer than this.
const SEARCH_BITS: u64 = (0.025 * BIT_RATE) as u64;

pub struct Watch {
    /// Bit periods so far.
    pub position: u64,
    pub locked_at: Option<u64>,
    pub alarms: Alarms<3>,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            position: 0,
            locked_at: None,
            alarms: Alarms::new([Alarm::Los, Alarm::Oof, Alarm::Ais], BIT_RATE),
        }
    }
}

impl Watch {
    /// Call it after every bit.
    pub fn update(&mut self, status: &Status, los: bool) {
        if status.in_frame {
            self.locked_at.get_or_insert(self.position);
        }
        let lost = !status.in_frame && (self.locked_at.is_some() || self.position > SEARCH_BITS);
        self.alarms.set([los, lost, status.ais], self.position);
        self.position += 1;
    }
}
