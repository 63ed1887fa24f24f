//! From bytes to the four streams.

use super::packet::SYNC_BYTE;
use super::{
    Continuity, Counters, Delivery, DemultiplexerReport, PACKET_BYTES, Packet, PesHeader,
    ProgramList, ProgramMap, SectionBuffer, Stream, is_intact,
};

/// The packets after one that must also be in sync for it to lock.
const LOOK_AHEAD: usize = 4;
/// A PES header is at most this long.
const LONGEST_HEADER: usize = 9 + 255;

/// Finds packets at any byte: five sync bytes lock it, and two wrong lose it.
#[derive(Debug, Default)]
pub struct PacketFinder {
    held: Vec<u8>,
    /// The offset of `held` in the stream.
    position: u64,
    locked: bool,
    pub sync_errors: u64,
    pub sync_losses: u64,
}

impl PacketFinder {
    /// Hands on each whole packet, with its offset. `ended` says that no more bytes follow.
    pub fn push(
        &mut self,
        bytes: &[u8],
        ended: bool,
        mut found: impl FnMut(u64, &[u8; PACKET_BYTES]),
    ) {
        self.held.extend(bytes);
        let needed = if ended {
            PACKET_BYTES
        } else {
            LOOK_AHEAD * PACKET_BYTES + 1
        };
        let mut at = 0;
        while let Some(packet) = self.held[at..]
            .first_chunk()
            .filter(|_| self.held.len() - at >= needed)
        {
            let is_sync = |n: usize| {
                self.held
                    .get(at + n * PACKET_BYTES)
                    .is_none_or(|&byte| byte == SYNC_BYTE)
            };
            let was_locked = self.locked;
            self.sync_errors += u64::from(was_locked && !is_sync(0));
            self.locked = match was_locked {
                true => is_sync(1) || is_sync(2),
                false => (0..=LOOK_AHEAD).all(is_sync) && self.held.len() - at > 2 * PACKET_BYTES,
            };
            self.sync_losses += u64::from(was_locked && !self.locked);
            if self.locked && is_sync(0) {
                found(self.position + at as u64, packet);
            }
            at += if self.locked { PACKET_BYTES } else { 1 };
        }
        self.held.drain(..at);
        self.position += at as u64;
    }
}

#[derive(Default)]
enum Pes {
    #[default]
    Closed,
    Header(Vec<u8>),
    /// The header, until its first byte is delivered, and the bytes left if that is known.
    Data(Option<PesHeader>, Option<usize>),
}

impl Pes {
    fn push(&mut self, stream: Stream, payload: &[u8]) -> Option<Delivery> {
        let mut bytes = payload.to_vec();
        if let Self::Header(held) = self {
            held.append(&mut bytes);
            let Some(header) = PesHeader::parse(held) else {
                if held.len() > LONGEST_HEADER {
                    *self = Self::Closed;
                }
                return None;
            };
            bytes = held.split_off(header.header_bytes);
            *self = Self::Data(Some(header), header.data_bytes);
        }
        let Self::Data(header, left) = self else {
            return None;
        };
        if let Some(left) = left {
            bytes.truncate(*left);
            *left -= bytes.len();
        }
        let header = (!bytes.is_empty()).then(|| header.take())?;
        let (pts, is_copy) = header.map_or((None, false), |header| (header.pts, header.is_copy));
        Some(Delivery {
            stream,
            bytes,
            first: header.is_some(),
            pts,
            is_copy,
        })
    }
}

#[derive(Default)]
struct Program {
    /// Its number, and its PMT's PID.
    entry: Option<(u16, u16)>,
    map: ProgramMap,
    sections: [SectionBuffer; 2],
    streams: [Pes; 4],
    counters: Counters,
    report: DemultiplexerReport,
}

impl Program {
    fn push(&mut self, packet: &Packet) -> Option<Delivery> {
        self.report.transport_errors += u64::from(packet.errored);
        let table = [Some(0), self.entry.map(|(_, pid)| pid)]
            .iter()
            .position(|&pid| pid == Some(packet.pid));
        let stream = self
            .map
            .pids
            .iter()
            .position(|&pid| pid == Some(packet.pid));
        if packet.errored || packet.payload.is_empty() || table.or(stream).is_none() {
            return None;
        }
        let gap = match self.counters.push(packet) {
            Continuity::Duplicate => return None,
            continuity => continuity == Continuity::Gap,
        };
        self.report.continuity_errors += u64::from(gap);
        if let Some(table) = table {
            self.read_table(table, packet, gap);
            return None;
        }
        let pes = &mut self.streams[stream?];
        if packet.unit_start {
            *pes = Pes::Header(Vec::new());
        } else if gap {
            *pes = Pes::Closed;
        }
        pes.push(Stream::ALL[stream?], packet.payload)
    }

    fn read_table(&mut self, table: usize, packet: &Packet, gap: bool) {
        if gap {
            self.sections[table] = SectionBuffer::default();
        }
        for section in self.sections[table].push(packet) {
            if !is_intact(&section) {
                self.report.crc_errors += 1;
            } else if table == 0 {
                let list = ProgramList::parse(&section).filter(|list| list.section == 0);
                let first = list.and_then(|list| list.programs.first().copied());
                self.entry = first.or(self.entry);
            } else if let Some(map) = ProgramMap::parse(&section)
                && self.entry.is_some_and(|(number, _)| number == map.program)
            {
                self.report.mpeg_audio = map.mpeg_audio;
                self.map = map;
            }
        }
    }
}

#[derive(Default)]
pub struct Demultiplexer {
    finder: PacketFinder,
    program: Program,
}

impl Demultiplexer {
    /// `ended` says that no more bytes follow.
    pub fn push(&mut self, bytes: &[u8], ended: bool) -> Vec<Delivery> {
        let mut deliveries = Vec::new();
        self.finder.push(bytes, ended, |_, packet| {
            deliveries.extend(self.program.push(&Packet::parse(packet)))
        });
        deliveries
    }

    pub fn report(&self) -> DemultiplexerReport {
        let PacketFinder {
            sync_errors,
            sync_losses,
            ..
        } = self.finder;
        DemultiplexerReport {
            sync_errors,
            sync_losses,
            ..self.program.report
        }
    }
}
