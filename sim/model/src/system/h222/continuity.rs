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

/// Each PID's last counter, and whether that was a duplicate.
#[derive(Debug, Default)]
pub struct Counters(HashMap<u16, (u8, bool)>);

impl Counters {
    /// Takes a packet that has a payload. The counter stands still in the others.
    pub fn push(&mut self, packet: &Packet) -> Continuity {
        let continuity = match self.0.get(&packet.pid).filter(|_| !packet.discontinuous) {
            Some(&(last, false)) if last == packet.counter => Continuity::Duplicate,
            Some(&(last, _)) if (last + 1) % 16 != packet.counter => Continuity::Gap,
            _ => Continuity::Follows,
        };
        let is_duplicate = continuity == Continuity::Duplicate;
        self.0.insert(packet.pid, (packet.counter, is_duplicate));
        continuity
    }
}
