//! The PAT and the PMT.

use super::{Packet, Setup, Stream};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2);

fn pid_bytes(pid: u16) -> [u8; 2] {
    (0xE000 | pid).to_be_bytes()
}

fn low_bits(bytes: &[u8], bits: u32) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.first_chunk()?) & u16::MAX >> (16 - bits))
}

/// A payload with one section.
fn payload(table: u8, number: u8, version: u8, body: &[u8]) -> Vec<u8> {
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

pub(super) fn pat(pmt_pid: u16) -> Vec<u8> {
    payload(0, 0, 0, [[0, 1], pid_bytes(pmt_pid)].as_flattened())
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
    payload(2, 1, version, &body)
}

/// Gathers the first section that starts in each packet of one PID.
#[derive(Clone, Debug, Default)]
pub struct SectionBuffer(Option<Vec<u8>>);

impl SectionBuffer {
    /// Gives a section when this packet completes it.
    pub fn push(&mut self, packet: &Packet) -> Option<Vec<u8>> {
        let mut payload = packet.payload;
        if packet.unit_start {
            self.0 = None;
            payload = payload.get(1 + usize::from(*payload.first()?)..)?;
            self.0 = Some(Vec::new());
        }
        let bytes = self.0.as_mut()?;
        bytes.extend(payload);
        let length = 3 + usize::from(low_bits(bytes.get(1..)?, 12)?);
        let section = bytes.get(..length)?.to_vec();
        self.0 = None;
        Some(section)
    }
}

/// Whether a section's CRC is right.
pub fn is_intact(section: &[u8]) -> bool {
    CRC.checksum(section) == 0
}

/// What follows the head of a section of `table` that is in force, without the CRC.
fn body(section: &[u8], table: u8) -> Option<&[u8]> {
    let body = section.get(8..section.len().checked_sub(4)?)?;
    (section[0] == table && section[5] & 1 == 1).then_some(body)
}

/// The number, and the PMT's PID, of a PAT's first program.
pub fn first_program(section: &[u8]) -> Option<(u16, u16)> {
    let entry = |entry: &[u8]| low_bits(entry, 16).zip(low_bits(&entry[2..], 13));
    body(section, 0)?
        .chunks_exact(4)
        .filter_map(entry)
        .find(|&(number, _)| number != 0)
}

/// What a PMT says.
#[derive(Clone, Debug, Default)]
pub struct ProgramMap {
    pub pcr_pid: u16,
    /// The first PID of each kind of stream.
    pub pids: [Option<u16>; 4],
    pub mpeg_audio: bool,
    /// Every PID that it lists.
    pub listed: Vec<u16>,
}

impl ProgramMap {
    pub fn parse(section: &[u8], program: u16) -> Option<Self> {
        let body = body(section, 2).filter(|_| low_bits(&section[3..], 16) == Some(program))?;
        let mut map = Self {
            pcr_pid: low_bits(body, 13)?,
            ..Self::default()
        };
        let mut entries = body.get(4 + usize::from(low_bits(body.get(2..)?, 12)?)..)?;
        while let Some((head, rest)) = entries.split_first_chunk::<5>() {
            let (descriptors, next) = rest.split_at_checked(low_bits(&head[3..], 12)?.into())?;
            let pid = low_bits(&head[1..], 13)?;
            entries = next;
            map.listed.push(pid);
            let stream = match (head[0], descriptors.first()) {
                (1 | 2, _) => Stream::Video,
                (3 | 4, _) | (6 | 9, None | Some(0x65)) => Stream::Sound,
                (6 | 9, Some(0x67)) => Stream::Control,
                (6 | 9, Some(0x66)) => Stream::Data,
                _ => continue,
            };
            if map.pids[stream as usize].is_none() {
                map.pids[stream as usize] = Some(pid);
                map.mpeg_audio |= stream == Stream::Sound && head[0] < 6;
            }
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
