//! Runs the checks of ETSI TR 101 290 on every program of a stream.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use videotrunk_model::system::h222::{
    Continuity, Counters, Packet, PacketFinder, PesHeader, SectionBuffer, is_intact,
};
use videotrunk_types::h222::{NULL_PID, SYSTEM_CLOCK_HZ};

use super::deadlines::{Deadlines, Event, OVERDUE, Watch};
use super::faults::Faults;
use super::pcr::{LONGEST_INTERVAL, Pcrs, Timing};
use crate::line::programs::{Programs, Table, identify};

const CAT_PID: u16 = 1;

/// Whether a table with this number has its place, and a CRC, on this PID: the CAT, and DVB's NIT,
/// SDT, BAT, EIT and TOT.
fn is_service_table(pid: u16, table: u8) -> bool {
    matches!(
        (pid, table),
        (CAT_PID, 1)
            | (0x10, 0x40 | 0x41)
            | (0x11, 0x42 | 0x46 | 0x4A)
            | (0x12, 0x4E..=0x6F)
            | (0x14, 0x73)
    )
}

/// What the checks found.
pub struct Findings {
    pub faults: Faults,
    /// The worst of all its clocks.
    pub timing: Option<Timing>,
    /// By the PCRs, or else by the time stamps.
    pub bit_rate: Option<f64>,
    /// What could not be checked in the usual way.
    pub warnings: Vec<String>,
}

#[derive(Default)]
pub struct Monitor {
    /// What each PID has last been listed as.
    pub roles: HashMap<u16, &'static str>,
    programs: Programs,
    /// What the tables promise now.
    promised: BTreeSet<Watch>,
    faults: Faults,
    /// Packets of the PAT and of the PMTs that were scrambled, or had another table.
    misused: [u64; 2],
    service_tables: HashMap<u16, SectionBuffer>,
    counters: Counters,
    /// A sum of each PID's last payload.
    payloads: HashMap<u16, u32>,
    has_cat: bool,
    clocks: BTreeMap<u16, Pcrs>,
    /// The PID whose PCRs tell the time.
    first_clock: Option<u16>,
    deadlines: Deadlines,
}

impl Monitor {
    pub fn push(&mut self, offset: u64, packet: &Packet) {
        self.faults.transport += u64::from(packet.errored);
        if packet.errored || packet.pid == NULL_PID {
            return;
        }
        if self.promised.contains(&Watch::Pid(packet.pid)) {
            self.deadlines
                .push(offset, Watch::Pid(packet.pid), Event::Seen);
        }
        if let Some(pcr) = packet.pcr {
            let clock = self.clocks.entry(packet.pid).or_default();
            let ticks = clock.push(offset, pcr, packet.discontinuous);
            if *self.first_clock.get_or_insert(packet.pid) == packet.pid {
                self.deadlines.push_pcr(offset, ticks);
            }
            clock.seen_at = self.deadlines.now;
        }
        self.faults.cat += u64::from(packet.scrambled && !self.has_cat);
        let continuity = self.continuity(packet);
        self.faults.continuity += u64::from(continuity == Continuity::Gap);
        if packet.payload.is_empty() || continuity == Continuity::Duplicate {
            return;
        }
        let is_listed = self.roles.contains_key(&packet.pid);
        if self.programs.has_tables(packet.pid) {
            self.push_table(offset, packet, continuity == Continuity::Gap);
        } else if packet.unit_start
            && let Some(header) = PesHeader::parse(packet.payload)
        {
            self.push_pes(offset, packet.pid, &header);
        } else if matches!(packet.pid, CAT_PID | 0x10..=0x14) && !is_listed {
            self.push_service_table(packet, continuity == Continuity::Gap);
        }
    }

    fn continuity(&mut self, packet: &Packet) -> Continuity {
        if packet.payload.is_empty() {
            return self.counters.push_empty(packet);
        }
        let sum = crc32fast::hash(packet.payload);
        match (
            self.counters.push(packet),
            self.payloads.insert(packet.pid, sum),
        ) {
            // A duplicate has the same bytes as well as the same counter.
            (Continuity::Duplicate, last) if last != Some(sum) => Continuity::Gap,
            (continuity, _) => continuity,
        }
    }

    fn push_pes(&mut self, offset: u64, pid: u16, header: &PesHeader) {
        let Some(pts) = header.pts else { return };
        self.deadlines.push(offset, Watch::Pts(pid), Event::Seen);
        let since_pcr = self
            .first_clock
            .and_then(|pid| self.clocks[&pid].ticks_until(offset));
        let may_be_overdue = since_pcr.is_none_or(|ticks| ticks > OVERDUE / 2);
        self.deadlines
            .push_stamp(offset, pid, header.dts.unwrap_or(pts), may_be_overdue);
    }

    fn push_service_table(&mut self, packet: &Packet, gap: bool) {
        let buffer = self.service_tables.entry(packet.pid).or_default();
        if gap {
            *buffer = SectionBuffer::default();
        }
        for section in buffer.push(packet) {
            let is_in_place = is_service_table(packet.pid, section[0]);
            self.faults.crc += u64::from(is_in_place && !is_intact(&section));
            self.has_cat |= packet.pid == CAT_PID && is_in_place;
            self.faults.cat += u64::from(packet.pid == CAT_PID && !is_in_place);
        }
    }

    fn push_table(&mut self, offset: u64, packet: &Packet, gap: bool) {
        self.misused[usize::from(packet.pid != 0)] += u64::from(packet.scrambled);
        for table in self.programs.push(packet, gap) {
            match table {
                Table::Pat => self.renew(offset, Watch::Pat),
                Table::Pmt(program) => self.renew(offset, Watch::Pmt(program)),
                Table::Other => self.misused[0] += u64::from(packet.pid == 0),
                Table::WrongCrc => self.faults.crc += 1,
            }
        }
    }

    /// A table has come, so watch for what the tables now promise.
    fn renew(&mut self, offset: u64, table: Watch) {
        self.deadlines.push(offset, table, Event::Seen);
        let mut promised = BTreeSet::new();
        for (program, pid) in self.programs.listed() {
            promised.insert(Watch::Pmt(program));
            self.roles.insert(pid, "PMT");
        }
        for map in self.programs.maps() {
            self.roles.entry(map.pcr_pid).or_insert("PCR");
            for listing in &map.listed {
                promised.insert(Watch::Pid(listing.pid));
                let role = identify(listing, map).map_or("other", |(stream, _)| stream.name());
                self.roles.insert(listing.pid, role);
            }
        }
        for &watch in promised.symmetric_difference(&self.promised) {
            let event = if promised.contains(&watch) {
                Event::Expected
            } else {
                Event::Dropped
            };
            self.deadlines.push(offset, watch, event);
        }
        self.promised = promised;
    }

    pub fn finish(&mut self, finder: &PacketFinder) -> Findings {
        let (mut timing, mut warnings) = (None::<Timing>, Vec::new());
        let (mut late, mut jumps) = (0, 0);
        let first = self
            .first_clock
            .and_then(|pid| self.clocks.get_mut(&pid)?.intervals.finish());
        if first.is_none() {
            self.deadlines.borrow();
        }
        let Deadlines { now, offset, .. } = self.deadlines;
        self.deadlines.finish();
        for clock in self.clocks.values_mut() {
            (late, jumps) = (late + clock.late, jumps + clock.jumps);
            if let Some(one) = clock.intervals.finish() {
                timing = Some(timing.map_or(one, |all| all.and(one)));
            }
        }
        let pcr_pids = self.programs.maps().map(|map| map.pcr_pid);
        for pid in pcr_pids
            .filter(|&pid| pid != NULL_PID)
            .collect::<BTreeSet<_>>()
        {
            late += u64::from(match self.clocks.get(&pid) {
                Some(clock) => now - clock.seen_at > OVERDUE,
                None => now > LONGEST_INTERVAL,
            });
            if timing.is_some() && !self.clocks.contains_key(&pid) {
                warnings.push(format!("PID {pid:#06x} has none of the PCRs that it should, so they could not be checked"));
            }
        }
        for (program, _) in self
            .programs
            .listed()
            .filter(|&(program, _)| self.programs.map(program).is_none())
        {
            warnings.push(format!(
                "no good PMT came for program {program}, so its tracks were not checked"
            ));
        }
        warnings.extend(match (now, timing) {
            (0, _) => Some("it has no PCRs or time stamps to tell the time by, so nothing that is timed was checked, and its length is a guess"),
            (_, None) => Some("it has no PCRs to check, and its time stamps had to tell the time"),
            _ if self.deadlines.was_blind => Some("part of it has no PCRs or time stamps, so nothing that is timed was checked there"),
            _ if self.deadlines.has_borrowed => Some("its PCRs stop for over a second, and its time stamps had to tell the time there"),
            _ => None,
        }.map(String::from));

        let checked = |count: u64, could_run: bool| (count > 0 || could_run).then_some(count);
        let ([pat, pmt, pid, pts], is_timed) = (self.deadlines.missed, now > 0);
        let faults = Faults {
            sync_loss: finder.sync_losses,
            sync_byte: finder.sync_errors,
            pat: checked(pat + self.misused[0], is_timed),
            pmt: checked(
                pmt + self.misused[1],
                is_timed && self.programs.listed().next().is_some(),
            ),
            pid: checked(pid, is_timed && self.programs.maps().next().is_some()),
            pcr_repetition: checked(late, timing.is_some()),
            pcr_discontinuity: checked(jumps, timing.is_some()),
            pcr_accuracy: timing.map(|timing| timing.inaccurate),
            pts: checked(pts, is_timed),
            ..std::mem::take(&mut self.faults)
        };
        let by_stamps = is_timed.then(|| 8.0 * offset as f64 * SYSTEM_CLOCK_HZ as f64 / now as f64);
        Findings {
            faults,
            bit_rate: first.or(timing).map(|timing| timing.bit_rate).or(by_stamps),
            timing,
            warnings,
        }
    }
}
