//! What a transport stream's tables say of all its programs and tracks.

use std::collections::{BTreeMap, BTreeSet};

use videotrunk_model::system::h222::{
    Listing, Packet, ProgramList, ProgramMap, SectionBuffer, is_intact,
};
use videotrunk_types::h222::Stream;

/// Stream types of H.222.0, ATSC and Blu-ray.
#[rustfmt::skip]
const TYPES: [(u8, Stream, &str); 23] = {
    use Stream::{Sound, Video};
    [
        (0x01, Video, "MPEG-1"), (0x02, Video, "H.262"), (0x10, Video, "MPEG-4"),
        (0x1B, Video, "H.264"), (0x21, Video, "JPEG 2000"), (0x24, Video, "H.265"),
        (0x33, Video, "H.266"), (0x42, Video, "AVS"), (0xD1, Video, "Dirac"), (0xEA, Video, "VC-1"),
        (0x03, Sound, "MPEG"), (0x04, Sound, "MPEG"), (0x0F, Sound, "AAC"), (0x11, Sound, "AAC"),
        (0x1C, Sound, "AAC"), (0x80, Sound, "PCM"), (0x81, Sound, "AC-3"), (0x82, Sound, "DTS"),
        (0x83, Sound, "TrueHD"), (0x84, Sound, "E-AC-3"), (0x85, Sound, "DTS"),
        (0x86, Sound, "DTS"), (0x87, Sound, "E-AC-3"),
    ]
};
/// A broadcast's splice marks have the type of a Blu-ray's DTS, and these have other uses too.
const ONLY_ON_DISCS: [u8; 5] = [0x80, 0x83, 0x84, 0x85, 0x86];

/// Each descriptor's tag and contents.
fn descriptors(mut bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (&[tag, length], rest) = bytes.split_first_chunk()?;
        let contents;
        (contents, bytes) = rest.split_at_checked(length.into())?;
        Some((tag, contents))
    })
}

/// Which stream a track of `map` is and its codec's name, as far as the PMT says.
pub fn identify(listing: &Listing, map: &ProgramMap) -> Option<(Stream, &'static str)> {
    let is_disc = descriptors(&map.descriptors).any(|found| matches!(found, (5, [b'H', b'D', ..])));
    let known = TYPES.iter().find(|known| known.0 == listing.stream_type);
    let known = known.filter(|known| is_disc || !ONLY_ON_DISCS.contains(&known.0));
    let of_descriptor = |(tag, contents): (u8, &[u8])| {
        Some(match (tag, contents.get(..4).unwrap_or_default()) {
            (0x6A, _) | (5, b"AC-3") => "AC-3",
            (0x7A, _) | (5, b"EAC3") => "E-AC-3",
            (0x7B, _) | (5, [b'D', b'T', b'S', _]) => "DTS",
            (0x7C, _) => "AAC",
            (5, b"Opus") => "Opus",
            (5, b"BSSD") => "PCM",
            _ => return None,
        })
    };
    match (known, listing.stream()) {
        (Some(&(_, stream, name)), _) => Some((stream, name)),
        (_, Some(Stream::Sound)) => Some((Stream::Sound, "G.722")),
        (_, Some(stream)) => Some((stream, "AVC-695")),
        _ => Some((
            Stream::Sound,
            descriptors(&listing.descriptors).find_map(of_descriptor)?,
        )),
    }
}

/// A section that has come on the PID of the PAT or of a PMT.
pub enum Table {
    Pat,
    /// With its program's number.
    Pmt(u16),
    Other,
    WrongCrc,
}

#[derive(Default)]
pub struct Programs {
    /// The programs of each section of the PAT.
    lists: BTreeMap<u8, Vec<(u16, u16)>>,
    map_pids: BTreeSet<u16>,
    maps: BTreeMap<u16, ProgramMap>,
    buffers: BTreeMap<u16, SectionBuffer>,
}

impl Programs {
    /// Each program's number and its PMT's PID, in the PAT's order.
    pub fn listed(&self) -> impl Iterator<Item = (u16, u16)> {
        self.lists.values().flatten().copied()
    }

    pub fn map(&self, program: u16) -> Option<&ProgramMap> {
        self.maps.get(&program)
    }

    pub fn maps(&self) -> impl Iterator<Item = &ProgramMap> {
        self.maps.values()
    }

    pub fn has_tables(&self, pid: u16) -> bool {
        pid == 0 || self.map_pids.contains(&pid)
    }

    /// Takes a packet of a PID that has tables, which follows a `gap` or not.
    pub fn push(&mut self, packet: &Packet, gap: bool) -> Vec<Table> {
        let buffer = self.buffers.entry(packet.pid).or_default();
        if gap {
            *buffer = SectionBuffer::default();
        }
        let sections = buffer.push(packet);
        sections
            .iter()
            .map(|section| self.read(packet.pid, section))
            .collect()
    }

    fn read(&mut self, pid: u16, section: &[u8]) -> Table {
        if !is_intact(section) {
            Table::WrongCrc
        } else if pid == 0 && section[0] == 0 {
            if let Some(list) = ProgramList::parse(section) {
                self.lists.insert(list.section, list.programs);
                self.lists
                    .retain(|&section, _| section <= list.last_section.max(list.section));
                let listed: BTreeMap<_, _> = self.listed().collect();
                self.maps.retain(|program, _| listed.contains_key(program));
                self.map_pids = listed.into_values().collect();
            }
            Table::Pat
        } else if let Some(map) = ProgramMap::parse(section)
            && self.listed().any(|entry| entry == (map.program, pid))
        {
            let program = map.program;
            self.maps.insert(program, map);
            Table::Pmt(program)
        } else {
            Table::Other
        }
    }
}
