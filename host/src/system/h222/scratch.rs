//! One track as a transport stream of its own, which is how ffmpeg is given it.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use videotrunk_model::system::h222::{Packet, PesHeader, pat, stamp_bytes, table_payload};
use videotrunk_types::h222::{NULL_PID, PACKET_BYTES, STAMP_WRAP};

use super::SECOND;
use super::guide::Choice;
use crate::files::Input;
use crate::media::elementary::Scratch;
use crate::media::timeline::{Clock, Stamp};
use crate::{Error, Result};

const MAP_PID: u16 = 0x20;
const TRACK_PID: u16 = 0x21;
const PAYLOAD_BYTES: usize = PACKET_BYTES - 4;
/// ffmpeg knows a transport stream by this many packets.
const LEAST_PACKETS: usize = 12;
const LONGEST_REORDERING: f64 = 30.0;
/// Where a PES header has its flags for the stamps, and the stamps.
const FLAGS: usize = 7;
const STAMPS: usize = 9;
/// The time of the first picture after [`restamp`]. Whatever comes before it stays above zero.
pub const ORIGIN: f64 = 1000.0;

/// Writes the packets.
#[derive(Default)]
pub struct Packer {
    pub choice: Option<Choice>,
    counter: u8,
}

impl Packer {
    /// Takes some of a PES packet. The first `choice` is the one that the tables describe.
    pub fn write(
        &mut self,
        file: &mut Scratch,
        choice: &Choice,
        unit_start: bool,
        bytes: &[u8],
    ) -> Result<()> {
        if self.choice.is_none() {
            for (pid, payload) in [(0, pat(MAP_PID)), (MAP_PID, pmt(choice))] {
                file.write(&packet(pid, true, 0, &payload))?;
            }
            file.write(&packet(NULL_PID, false, 0, &[0xFF]).repeat(LEAST_PACKETS))?;
            self.choice = Some(choice.clone());
        }
        for (number, payload) in bytes.chunks(PAYLOAD_BYTES).enumerate() {
            self.counter = self.counter.wrapping_add(1);
            file.write(&packet(
                TRACK_PID,
                unit_start && number == 0,
                self.counter,
                payload,
            ))?;
        }
        Ok(())
    }
}

fn packet(pid: u16, unit_start: bool, counter: u8, payload: &[u8]) -> [u8; PACKET_BYTES] {
    Packet {
        pid,
        unit_start,
        counter,
        payload,
        ..Packet::default()
    }
    .bytes()
}

fn pmt(choice: &Choice) -> Vec<u8> {
    // Those that name a codec are short and come early, and the table must fit one packet.
    let counted = |descriptors: &[u8]| {
        let kept = &descriptors[..descriptors.len().min(80)];
        [&[0xF0, kept.len() as u8], kept].concat()
    };
    let body = [
        &[0xFF, 0xFF][..],
        &counted(&choice.program_descriptors),
        &[choice.listing.stream_type, 0xE0, TRACK_PID as u8],
        &counted(&choice.listing.descriptors),
    ];
    table_payload(2, 1, 0, &body.concat())
}

/// The header of a PES packet of no stated length.
pub fn pes_header(stream_id: u8, pts: Option<u64>, dts: Option<u64>) -> Vec<u8> {
    let mut header = vec![0, 0, 1, stream_id, 0, 0, 0x80, 0, 10];
    header.resize(STAMPS + 10, 0xFF);
    if let Some(pts) = pts {
        set_stamps(&mut header, pts, dts);
    }
    header
}

fn set_stamps(header: &mut [u8], pts: u64, dts: Option<u64>) {
    let flags = 2 + u8::from(dts.is_some());
    header[FLAGS] = flags << 6 | header[FLAGS] & 0x3F;
    header[STAMPS..][..5].copy_from_slice(&stamp_bytes(flags.into(), pts));
    if let Some(dts) = dts {
        header[STAMPS + 5..][..5].copy_from_slice(&stamp_bytes(1, dts));
    }
}

/// A header's stamps in seconds from `zero`, whichever way round the clock is nearer.
pub fn stamp_of(header: &PesHeader, zero: u64) -> Option<Stamp> {
    let seconds = |stamp: u64| {
        let ticks = stamp.wrapping_sub(zero).wrapping_add(STAMP_WRAP / 2) % STAMP_WRAP;
        (ticks as f64 - (STAMP_WRAP / 2) as f64) / SECOND as f64
    };
    let shown = seconds(header.pts?);
    let decoded = header.dts.map_or(shown, seconds);
    // If they are far apart, one is damaged. Only the order of decoding can be judged.
    let is_near = (0.0..=LONGEST_REORDERING).contains(&(shown - decoded));
    Some(Stamp {
        decoded,
        shown: if is_near { shown } else { decoded },
    })
}

/// One packet's share of the track.
pub struct Piece {
    /// Of the payload in the file.
    offset: u64,
    pub header: Option<PesHeader>,
    pub payload: Vec<u8>,
}

/// Reads the packets back.
pub struct Pieces {
    input: Input,
    offset: u64,
}

impl Pieces {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            input: Input::open(path)?,
            offset: 0,
        })
    }

    pub fn next(&mut self) -> Result<Option<Piece>> {
        while let Some(bytes) = self.input.bytes(PACKET_BYTES)?.first_chunk() {
            self.offset += PACKET_BYTES as u64;
            let packet = Packet::parse(bytes);
            if packet.pid == TRACK_PID {
                return Ok(Some(Piece {
                    offset: self.offset - packet.payload.len() as u64,
                    header: PesHeader::parse(packet.payload).filter(|_| packet.unit_start),
                    payload: packet.payload.into(),
                }));
            }
        }
        Ok(None)
    }

    fn next_stamped(&mut self, zero: u64) -> Result<Option<(Stamp, PesHeader, Piece)>> {
        while let Some(piece) = self.next()? {
            if let Some(header) = piece.header
                && let Some(stamp) = stamp_of(&header, zero)
            {
                return Ok(Some((stamp, header, piece)));
            }
        }
        Ok(None)
    }
}

/// Puts a file's stamps on the time line, with `start` at [`ORIGIN`]. Damaged ones are taken out.
pub fn restamp(path: &Path, zero: u64, mut clock: Clock, start: f64) -> Result<()> {
    let mut file = File::options()
        .write(true)
        .open(path)
        .map_err(Error::writing(path))?;
    let mut pieces = Pieces::open(path)?;
    let mut next = pieces.next_stamped(zero)?;
    while let Some((stamp, header, mut piece)) = next {
        next = pieces.next_stamped(zero)?;
        let bytes = &mut piece.payload[..header.header_bytes];
        if let Some(offset) = clock.offset(stamp, next.as_ref().map(|next| next.0))? {
            let ticks =
                |time: f64| ((time + offset - start + ORIGIN) * SECOND as f64).round() as u64;
            set_stamps(
                bytes,
                ticks(stamp.shown),
                header.dts.map(|_| ticks(stamp.decoded)),
            );
        } else {
            bytes[FLAGS] = 0;
            bytes[STAMPS..].fill(0xFF);
        }
        file.seek(SeekFrom::Start(piece.offset))
            .and_then(|_| file.write_all(bytes))
            .map_err(Error::writing(path))?;
    }
    Ok(())
}
