//! The PAT and the PMT.

use super::{Packet, Setup, Stream};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2);
const STUFFING: u8 = 0xFF;

fn pid_bytes(pid: u16) -> [u8; 2] {
    (0xE000 | pid).to_be_bytes()
}

fn low_bits(bytes: &[u8], bits: u32) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.first_chunk()?) & u16::MAX >> (16 - bits))
}

/// A payload with one section, whose `body` is short enough for a packet.
pub fn table_payload(table: u8, number: u8, version: u8, body: &[u8]) -> Vec<u8> {
    let head = [
        0,
        table,
        0xB0,
        body.len() as u8 + 9,
        0,
        number,
        0xC1 | version << 1,
        0,
        0,
    ];
    let mut bytes = [&head, body].concat();
    bytes.extend(CRC.checksum(&bytes[1..]).to_be_bytes());
    bytes
}

/// The payload of a PAT with one program.
pub fn pat(pmt_pid: u16) -> Vec<u8> {
    table_payload(0, 0, 0, [[0, 1], pid_bytes(pmt_pid)].as_flattened())
}

pub(super) fn pmt(setup: &Setup, used: [bool; 4], version: u8) -> Vec<u8> {
    let mut body = [pid_bytes(setup.pids[Stream::Sound as usize]), [0xF0, 0]].concat();
    for stream in Stream::ALL
        .into_iter()
        .filter(|&stream| used[stream as usize])
    {
        let (kind, descriptor) = match stream {
            Stream::Video => (
                2,
                vec![
                    2,
                    3,
                    setup.frame_rate_code << 3,
                    setup.profile_and_level,
                    0x5F,
                ],
            ),
            Stream::Sound if setup.mpeg_audio => (3, vec![]),
            Stream::Sound => (6, vec![0x65, 2, 4, 0xFF]),
            Stream::Control => (6, vec![0x67, 2, 1, 0xFF]),
            Stream::Data => (6, vec![0x66, 2, 0xFF, 0xFF]),
        };
        let [high, low] = pid_bytes(setup.pids[stream as usize]);
        body.extend([kind, high, low, 0xF0, descriptor.len() as u8]);
        body.extend(descriptor);
    }
    table_payload(2, 1, version, &body)
}

/// Gathers the sections of one PID.
#[derive(Clone, Debug, Default)]
pub struct SectionBuffer(Option<Vec<u8>>);

impl SectionBuffer {
    /// Gives the sections that this packet completes.
    pub fn push(&mut self, packet: &Packet) -> Vec<Vec<u8>> {
        let (mut sections, mut payload) = (Vec::new(), packet.payload);
        if let (true, [pointer, rest @ ..]) = (packet.unit_start, payload) {
            let tail;
            (tail, payload) = rest.split_at(rest.len().min((*pointer).into()));
            self.gather(tail, &mut sections);
            self.0 = Some(Vec::new());
        }
        self.gather(payload, &mut sections);
        sections
    }

    fn gather(&mut self, payload: &[u8], sections: &mut Vec<Vec<u8>>) {
        let Some(bytes) = &mut self.0 else { return };
        bytes.extend(payload);
        while let Some((&table, rest)) = bytes.split_first() {
            if table == STUFFING {
                self.0 = None;
                return;
            }
            match low_bits(rest, 12).map(|length| 3 + usize::from(length)) {
                Some(length) if length <= bytes.len() => {
                    sections.push(bytes.drain(..length).collect());
                }
                _ => return,
            }
        }
    }
}

/// Whether a section's CRC is right, or it is a private one that has none.
pub fn is_intact(section: &[u8]) -> bool {
    matches!(section, [0x40..=0xFF, 0..=0x7F, ..]) || CRC.checksum(section) == 0
}

/// What follows the head of a section of `table` that is in force, without the CRC.
fn body(section: &[u8], table: u8) -> Option<&[u8]> {
    let body = section.get(8..section.len().checked_sub(4)?)?;
    (section[0] == table && section[5] & 1 == 1).then_some(body)
}

/// What a section of the PAT says.
#[derive(Clone, Debug)]
pub struct ProgramList {
    pub section: u8,
    pub last_section: u8,
    /// Each program's number, and its PMT's PID.
    pub programs: Vec<(u16, u16)>,
}

impl ProgramList {
    pub fn parse(section: &[u8]) -> Option<Self> {
        let entry = |entry: &[u8]| low_bits(entry, 16).zip(low_bits(&entry[2..], 13));
        let entries = body(section, 0)?.chunks_exact(4).filter_map(entry);
        Some(Self {
            section: section[6],
            last_section: section[7],
            programs: entries.filter(|&(number, _)| number != 0).collect(),
        })
    }
}

/// An entry of a PMT.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    pub stream_type: u8,
    pub pid: u16,
    pub descriptors: Vec<u8>,
}

impl Listing {
    /// Which of AVC-695's streams it can be.
    pub fn stream(&self) -> Option<Stream> {
        Some(match (self.stream_type, self.descriptors.first()) {
            (1 | 2, _) => Stream::Video,
            (3 | 4, _) | (6 | 9, Some(0x65)) | (9, None) => Stream::Sound,
            (6 | 9, Some(0x67)) => Stream::Control,
            (6 | 9, Some(0x66)) => Stream::Data,
            _ => return None,
        })
    }
}

/// What a PMT says.
#[derive(Clone, Debug, Default)]
pub struct ProgramMap {
    pub program: u16,
    pub pcr_pid: u16,
    pub descriptors: Vec<u8>,
    /// The first PID of each kind of stream.
    pub pids: [Option<u16>; 4],
    pub mpeg_audio: bool,
    pub listed: Vec<Listing>,
}

impl ProgramMap {
    pub fn parse(section: &[u8]) -> Option<Self> {
        let body = body(section, 2)?;
        let length = low_bits(body.get(2..)?, 12)?;
        let (descriptors, mut entries) = body[4..].split_at_checked(length.into())?;
        let mut map = Self {
            program: low_bits(&section[3..], 16)?,
            pcr_pid: low_bits(body, 13)?,
            descriptors: descriptors.into(),
            ..Self::default()
        };
        while let Some((head, rest)) = entries.split_first_chunk::<5>() {
            let (descriptors, next) = rest.split_at_checked(low_bits(&head[3..], 12)?.into())?;
            let listing = Listing {
                stream_type: head[0],
                pid: low_bits(&head[1..], 13)?,
                descriptors: descriptors.into(),
            };
            if let Some(stream) = listing.stream()
                && map.pids[stream as usize].is_none()
            {
                map.pids[stream as usize] = Some(listing.pid);
                map.mpeg_audio |= stream == Stream::Sound && head[0] < 6;
            }
            map.listed.push(listing);
            entries = next;
        }
        Some(map)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pat_is_table_5_and_the_full_pmt_has_50_bytes() {
        assert_eq!(
            pat(0x10),
            [
                0, 0, 0xB0, 0x0D, 0, 0, 0xC1, 0, 0, 0, 1, 0xE0, 0x10, 0x2D, 0x50, 0x98, 0x1B
            ]
        );
        let pmt = pmt(&Setup::default(), [true; 4], 0);
        assert_eq!((pmt.len(), pmt[3]), (54, 50));
    }
}
