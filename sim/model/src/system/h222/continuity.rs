//! The continuity counter's rule (H.222.0, 2.4.3.3).

use std::collections::HashMap;

use super::Packet;

/// How a packet stands to the one before it on its PID.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuity {
    Follows,
    /// A packet may be sent twice, but no more.
    Duplicate,
    Gap,
}

/// Each PID's last counter, and the `unit_start` that a duplicate would have, if one may follow.
#[derive(Debug, Default)]
pub struct Counters(HashMap<u16, (u8, Option<bool>)>);

impl Counters {
    /// Takes a packet that has a payload.
    pub fn push(&mut self, packet: &Packet) -> Continuity {
        let this = (packet.counter, Some(packet.unit_start));
        let continuity = match self.0.get(&packet.pid).filter(|_| !packet.discontinuous) {
            Some(&last) if last == this => Continuity::Duplicate,
            Some(&(last, _)) if (last + 1) % 16 != packet.counter => Continuity::Gap,
            _ => Continuity::Follows,
        };
        let repeatable = this.1.filter(|_| continuity != Continuity::Duplicate);
        self.0.insert(packet.pid, (packet.counter, repeatable));
        continuity
    }

    /// Takes a packet that has none, in which the counter must stand still.
    pub fn push_empty(&mut self, packet: &Packet) -> Continuity {
        let last = self.0.get(&packet.pid).map(|&(last, _)| last);
        if last != Some(packet.counter) {
            self.0.insert(packet.pid, (packet.counter, None));
        }
        match last.is_some_and(|last| last != packet.counter) && !packet.discontinuous {
            true => Continuity::Gap,
            false => Continuity::Follows,
        }
    }
}
