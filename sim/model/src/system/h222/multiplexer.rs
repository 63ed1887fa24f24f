//! The scheduler of AVC-695 section 3, a packet at a time.

use std::collections::VecDeque;

use super::packet::stamp_bytes;
use super::section::{pat, pmt};
use super::{
    NULL_PID, PACKET_BYTES, Packet, Piece, STAMP_WRAP, SYSTEM_CLOCK_HZ, Setup, Stamp, Stream,
};

const PCR_TICKS: u64 = SYSTEM_CLOCK_HZ * 16 / 1000;
const TABLE_TICKS: u64 = SYSTEM_CLOCK_HZ / 4;
const REPEAT_TICKS: u64 = SYSTEM_CLOCK_HZ / 10;
/// A control message takes effect 50 ms on.
const CONTROL_DELAY: u64 = 4500;

#[derive(Default)]
struct Pes {
    bytes: VecDeque<u8>,
    /// The bytes that are still to come.
    missing: usize,
    started: bool,
}

#[derive(Default)]
struct Packetiser {
    filling: Vec<u8>,
    stamp: Option<Stamp>,
    packets: VecDeque<Pes>,
    counter: u8,
}

impl Packetiser {
    fn open(&mut self, stream: Stream, stream_id: u8, length: usize, is_copy: bool) {
        let room = [10, 5, 5, 0][stream as usize];
        let mut stamps = match self.stamp.take() {
            Some(Stamp { pts, dts }) if pts != dts => {
                [stamp_bytes(3, pts), stamp_bytes(1, dts)].concat()
            }
            Some(Stamp { pts, .. }) => stamp_bytes(2, pts).to_vec(),
            None => Vec::new(),
        };
        let flags = [0, 0x80, 0xC0][stamps.len() / 5];
        stamps.resize(room, 0xFF);
        let [high, low] = ((3 + room + length) as u16).to_be_bytes();
        let head = [
            0,
            0,
            1,
            stream_id,
            high,
            low,
            0x81 ^ u8::from(is_copy),
            flags,
            room as u8,
        ];
        let missing = length - self.filling.len();
        let bytes = head
            .into_iter()
            .chain(stamps)
            .chain(self.filling.drain(..))
            .collect();
        self.packets.push_back(Pes {
            bytes,
            missing,
            started: false,
        });
    }

    /// The next payload, and whether it starts a PES packet.
    fn take(&mut self, most: usize) -> Option<(Vec<u8>, bool)> {
        let pes = self
            .packets
            .front_mut()
            .filter(|pes| pes.missing == 0 || pes.bytes.len() >= most)?;
        let payload = pes.bytes.drain(..most.min(pes.bytes.len())).collect();
        let starts = !std::mem::replace(&mut pes.started, true);
        if pes.bytes.is_empty() && pes.missing == 0 {
            self.packets.pop_front();
        }
        Some((payload, starts))
    }
}

pub struct Multiplexer {
    setup: Setup,
    streams: [Packetiser; 4],
    used: [bool; 4],
    listed: Option<[bool; 4]>,
    version: u8,
    slot: u64,
    last_pcr: u64,
    /// The stream in the last slot. A lone PCR counts as sound.
    previous: Option<Stream>,
    table_packets: u64,
    message: Vec<u8>,
    repeats: u64,
}

impl Multiplexer {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            streams: Default::default(),
            used: [false; 4],
            listed: None,
            version: 0,
            slot: 0,
            last_pcr: 0,
            previous: None,
            table_packets: 0,
            message: Vec::new(),
            repeats: 0,
        }
    }

    /// Sets the streams that the PMT lists.
    pub fn list(&mut self, used: [bool; 4]) {
        self.used = used;
    }

    /// The 27 MHz ticks from the start to this byte of the next packet.
    fn ticks(&self, byte: u64) -> u64 {
        let bits = u128::from(8 * (self.slot * PACKET_BYTES as u64 + byte));
        (bits * u128::from(SYSTEM_CLOCK_HZ) / u128::from(self.setup.rate)) as u64
    }

    pub fn push(&mut self, stream: Stream, piece: Piece) {
        if stream == Stream::Control {
            self.message = piece.bytes;
            return self.send_message(false);
        }
        let stream_id = match stream {
            Stream::Video => 0xE0,
            Stream::Sound if self.setup.mpeg_audio => 0xC0,
            _ => 0xBD,
        };
        let packetiser = &mut self.streams[stream as usize];
        packetiser.stamp = packetiser.stamp.or(piece.stamp);
        for (at, &byte) in piece.bytes.iter().enumerate() {
            if let Some(pes) = packetiser.packets.back_mut().filter(|pes| pes.missing > 0) {
                pes.bytes.push_back(byte);
                pes.missing -= 1;
                continue;
            }
            packetiser.filling.push(byte);
            let (filled, full) = (packetiser.filling.len(), stream.pes_bytes());
            if stream == Stream::Data {
                packetiser.open(
                    stream,
                    stream_id,
                    piece.remaining.saturating_sub(at).clamp(1, full),
                    false,
                );
            } else if filled == full || (piece.ends && at + 1 == piece.bytes.len()) {
                packetiser.open(stream, stream_id, filled, false);
            }
        }
    }

    fn send_message(&mut self, is_copy: bool) {
        let pts = (self.setup.start_time + self.ticks(0) / 300 + CONTROL_DELAY) % STAMP_WRAP;
        let packetiser = &mut self.streams[Stream::Control as usize];
        (packetiser.filling, packetiser.stamp) =
            (self.message.clone(), Some(Stamp { pts, dts: pts }));
        packetiser.open(Stream::Control, 0xBD, self.message.len(), is_copy);
    }

    pub fn next_packet(&mut self) -> [u8; PACKET_BYTES] {
        if self.ticks(0) / REPEAT_TICKS > self.repeats {
            self.repeats += 1;
            if !self.message.is_empty() {
                self.send_message(true);
            }
        }
        let previous = self.previous.take();
        let follows = |streams: &[Stream]| previous.is_some_and(|stream| streams.contains(&stream));
        let packet = (self.slot >= 2)
            .then(|| {
                self.stream_packet(Stream::Sound, 176)
                    .or_else(|| self.lone_pcr())
            })
            .flatten()
            .or_else(|| {
                follows(&[Stream::Sound]).then(|| self.stream_packet(Stream::Control, 182))?
            })
            .or_else(|| {
                follows(&[Stream::Sound, Stream::Control])
                    .then(|| self.stream_packet(Stream::Data, 182))?
            })
            .or_else(|| self.table_packet())
            .or_else(|| self.stream_packet(Stream::Video, 184));
        self.slot += 1;
        packet.unwrap_or_else(|| {
            Packet {
                pid: NULL_PID,
                payload: &[0xFF; 184],
                ..Packet::default()
            }
            .bytes()
        })
    }

    fn pcr(&mut self) -> u64 {
        self.last_pcr = self.ticks(0);
        (self.setup.start_time * 300 + self.ticks(10)) % (300 * STAMP_WRAP)
    }

    fn stream_packet(&mut self, stream: Stream, most: usize) -> Option<[u8; PACKET_BYTES]> {
        let packetiser = &mut self.streams[stream as usize];
        let (payload, unit_start) = packetiser.take(most)?;
        let counter = packetiser.counter;
        packetiser.counter = counter.wrapping_add(1);
        self.previous = Some(stream);
        let (pid, pcr) = (
            self.setup.pids[stream as usize],
            (stream == Stream::Sound).then(|| self.pcr()),
        );
        Some(
            Packet {
                unit_start,
                pid,
                counter,
                pcr,
                payload: &payload,
                ..Packet::default()
            }
            .bytes(),
        )
    }

    fn lone_pcr(&mut self) -> Option<[u8; PACKET_BYTES]> {
        let pcr = Some((self.ticks(0) >= self.last_pcr + PCR_TICKS).then(|| self.pcr())?);
        self.previous = Some(Stream::Sound);
        let (pid, counter) = (self.setup.pids[1], self.streams[1].counter.wrapping_sub(1));
        Some(
            Packet {
                pid,
                counter,
                pcr,
                ..Packet::default()
            }
            .bytes(),
        )
    }

    fn table_packet(&mut self) -> Option<[u8; PACKET_BYTES]> {
        let round =
            Some(self.table_packets / 2).filter(|&round| self.ticks(0) >= round * TABLE_TICKS)?;
        let (pid, payload) = if self.table_packets.is_multiple_of(2) {
            (0, pat(self.setup.pmt_pid))
        } else {
            if self
                .listed
                .replace(self.used)
                .is_some_and(|listed| listed != self.used)
            {
                self.version = (self.version + 1) % 32;
            }
            (
                self.setup.pmt_pid,
                pmt(&self.setup, self.used, self.version),
            )
        };
        self.table_packets += 1;
        Some(
            Packet {
                unit_start: true,
                pid,
                counter: round as u8,
                payload: &payload,
                ..Packet::default()
            }
            .bytes(),
        )
    }
}
