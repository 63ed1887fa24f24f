//! The first- and second-priority checks of ETSI TR 101 290, on the stream's own clock.

use std::collections::HashMap;

use serde::Serialize;
use videotrunk_model::system::h222::{
    Continuity, Counters, Packet, PacketFinder, PesHeader, ProgramMap, SectionBuffer,
    first_program, is_intact,
};
use videotrunk_types::h222::{NULL_PID, STAMP_WRAP, SYSTEM_CLOCK_HZ};

use super::pcr::{Intervals, Timing};
use crate::instruments::inspect::Section;

pub const PCR_WRAP: u64 = 300 * STAMP_WRAP;
const MILLISECOND: u64 = SYSTEM_CLOCK_HZ / 1000;

/// How often each indicator was raised.
#[derive(Default, Serialize)]
pub struct Faults {
    sync_loss: u64,
    pub sync_byte: u64,
    pat: u64,
    continuity: u64,
    pmt: u64,
    pid: u64,
    transport: u64,
    pub crc: u64,
    pcr_repetition: u64,
    pcr_discontinuity: u64,
    pcr_accuracy: u64,
    pts: u64,
    cat: u64,
}

impl Section for Faults {
    const KEY: &str = "tr_101_290";
    const LABEL: &str = "TR101290";

    fn lines(&self) -> Vec<String> {
        let faults = [
            ("1.1 sync loss", self.sync_loss),
            ("1.2 sync byte", self.sync_byte),
            ("1.3 PAT", self.pat),
            ("1.4 continuity", self.continuity),
            ("1.5 PMT", self.pmt),
            ("1.6 missing PID", self.pid),
            ("2.1 transport error", self.transport),
            ("2.2 CRC", self.crc),
            ("2.3a PCR repetition", self.pcr_repetition),
            ("2.3b PCR discontinuity", self.pcr_discontinuity),
            ("2.4 PCR accuracy", self.pcr_accuracy),
            ("2.5 PTS", self.pts),
            ("2.6 CAT", self.cat),
        ];
        let seen = faults.iter().filter(|fault| fault.1 > 0);
        let lines: Vec<_> = seen
            .map(|(name, count)| format!("{name}: {count}"))
            .collect();
        if lines.is_empty() {
            vec!["no first- or second-priority fault".into()]
        } else {
            lines
        }
    }
}

/// Something that must come again within a time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Watch {
    Pat,
    Pmt,
    Pid(u16),
    Pts(u16),
}

#[derive(Default)]
pub struct Monitor {
    /// The first program's number, and its PMT's PID.
    pub program: Option<(u16, u16)>,
    pub map: ProgramMap,
    /// The PID that each kind of stream last had.
    pub streams: [Option<u16>; 4],
    faults: Faults,
    sections: [SectionBuffer; 2],
    counters: Counters,
    last_seen: HashMap<Watch, u64>,
    has_cat: bool,
    /// The last PCR's PID, offset and value.
    last_pcr: Option<(u16, u64, u64)>,
    pub intervals: Intervals,
    now: u64,
}

impl Monitor {
    pub fn push(&mut self, offset: u64, packet: &Packet) {
        self.faults.transport += u64::from(packet.errored);
        if packet.errored || packet.pid == NULL_PID {
            return;
        }
        if let Some(pcr) = packet
            .pcr
            .filter(|_| self.last_pcr.is_none_or(|last| last.0 == packet.pid))
        {
            self.push_pcr(offset, pcr % PCR_WRAP, packet);
        }
        self.last_seen
            .entry(Watch::Pid(packet.pid))
            .and_modify(|time| *time = self.now);
        self.has_cat |= packet.pid == 1;
        self.faults.cat += u64::from(packet.scrambled && !self.has_cat);
        if packet.payload.is_empty() || self.is_duplicate(packet) {
            return;
        }
        if packet.pid == 0 || self.program.is_some_and(|(_, pid)| pid == packet.pid) {
            self.push_table(packet);
        } else if packet.unit_start
            && PesHeader::parse(packet.payload).is_some_and(|header| header.pts.is_some())
        {
            let last = self.last_seen.insert(Watch::Pts(packet.pid), self.now);
            self.faults.pts +=
                u64::from(last.is_some_and(|last| self.now - last > 700 * MILLISECOND));
        }
    }

    fn is_duplicate(&mut self, packet: &Packet) -> bool {
        let continuity = self.counters.push(packet);
        self.faults.continuity += u64::from(continuity == Continuity::Gap);
        continuity == Continuity::Duplicate
    }

    fn push_pcr(&mut self, offset: u64, pcr: u64, packet: &Packet) {
        let last = self.last_pcr.replace((packet.pid, offset, pcr));
        let Some((_, last_offset, last_pcr)) = last.filter(|_| !packet.discontinuous) else {
            return;
        };
        let (bytes, ticks) = (offset - last_offset, (pcr + PCR_WRAP - last_pcr) % PCR_WRAP);
        let arrival = self.intervals.ticks_for(bytes);
        self.faults.pcr_repetition +=
            u64::from(arrival > 100 * MILLISECOND && ticks > 100 * MILLISECOND);
        if (1..=100 * MILLISECOND).contains(&ticks) {
            self.intervals.push(bytes, ticks);
            self.now += ticks;
        } else {
            self.faults.pcr_discontinuity += 1;
            self.now += arrival;
        }
        self.last_seen.entry(Watch::Pat).or_default();
        for (watch, last) in &mut self.last_seen {
            let (count, milliseconds) = match watch {
                Watch::Pat => (&mut self.faults.pat, 500),
                Watch::Pmt => (&mut self.faults.pmt, 500),
                Watch::Pid(_) => (&mut self.faults.pid, 5000),
                Watch::Pts(_) => continue,
            };
            if self.now - *last > milliseconds * MILLISECOND {
                (*count, *last) = (*count + 1, self.now);
            }
        }
    }

    fn push_table(&mut self, packet: &Packet) {
        let is_pat = packet.pid == 0;
        let count = if is_pat {
            &mut self.faults.pat
        } else {
            &mut self.faults.pmt
        };
        let section = self.sections[usize::from(is_pat)].push(packet);
        *count += u64::from(
            packet.scrambled || (is_pat && section.as_ref().is_some_and(|section| section[0] != 0)),
        );
        let Some(section) = section else {
            return;
        };
        if !is_intact(&section) {
            self.faults.crc += 1;
        } else if is_pat {
            self.program = first_program(&section).or(self.program);
            self.last_seen.insert(Watch::Pat, self.now);
            self.last_seen.entry(Watch::Pmt).or_insert(self.now);
        } else if let Some(map) = self
            .program
            .and_then(|(number, _)| ProgramMap::parse(&section, number))
        {
            self.last_seen
                .retain(|watch, _| !matches!(watch, Watch::Pid(pid) if !map.listed.contains(pid)));
            self.last_seen.insert(Watch::Pmt, self.now);
            for &pid in &map.listed {
                self.last_seen.entry(Watch::Pid(pid)).or_insert(self.now);
            }
            self.streams = std::array::from_fn(|stream| map.pids[stream].or(self.streams[stream]));
            self.map = map;
        }
    }

    pub fn finish(self, finder: &PacketFinder, timing: Option<&Timing>) -> Faults {
        Faults {
            sync_loss: finder.sync_losses,
            sync_byte: finder.sync_errors,
            pcr_accuracy: timing.map_or(0, |timing| timing.inaccurate),
            ..self.faults
        }
    }
}
