//! Ethernet frames on a wire, and UDP datagrams in them.

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddrV4};

const PREAMBLE: [u8; 8] = [0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xD5];
const SHORTEST_FRAME: usize = 60;
const GAP_OCTETS: usize = 12;
const CONTROL: u8 = 1 << 4;
const HEADER_BYTES: usize = 42;

/// The link partner at a pair of RGMII ports.
#[derive(Default)]
pub struct Wire {
    /// What the pins will be at each pair of edges.
    sending: VecDeque<[u8; 2]>,
    arriving: Vec<u8>,
    arrived: VecDeque<Vec<u8>>,
    rest: usize,
    broken_frames: u64,
}

impl Wire {
    /// A frame as it is on the wire: with its preamble, padding and FCS.
    pub fn octets(frame: &[u8]) -> Vec<u8> {
        let mut padded = frame.to_vec();
        padded.resize(frame.len().max(SHORTEST_FRAME), 0);
        [
            &PREAMBLE,
            &padded[..],
            &crc32fast::hash(&padded).to_le_bytes(),
        ]
        .concat()
    }

    pub fn send(&mut self, frame: &[u8]) {
        self.send_octets(&Self::octets(frame), None);
    }

    /// Sends anything as a spell of carrier. The PHY flags an error in the octet `error_at`.
    pub fn send_octets(&mut self, octets: &[u8], error_at: Option<usize>) {
        for (at, &octet) in octets.iter().enumerate() {
            let control = if error_at == Some(at) { 0 } else { CONTROL };
            self.sending
                .push_back([octet & 15 | CONTROL, octet >> 4 | control]);
        }
        self.sending.extend([[0; 2]; GAP_OCTETS]);
    }

    /// The octets that are still to be sent.
    pub fn backlog(&self) -> usize {
        self.sending.len()
    }

    /// The next frame that has come, without its FCS.
    pub fn take(&mut self) -> Option<Vec<u8>> {
        self.arrived.pop_front()
    }

    /// Those that came with a wrong preamble, length, FCS or gap. They are not given.
    pub fn broken_frames(&self) -> u64 {
        self.broken_frames
    }

    /// One clock: takes the other end's pins at its two edges, and gives ours.
    #[inline]
    pub fn clock(&mut self, [at_rise, at_fall]: [u8; 2]) -> [u8; 2] {
        if at_rise & CONTROL != 0 {
            self.arriving.push(at_fall << 4 | at_rise & 15);
        } else if self.arriving.is_empty() {
            self.rest += 1;
        } else {
            self.end_frame();
        }
        self.sending.pop_front().unwrap_or_default()
    }

    #[cold]
    fn end_frame(&mut self) {
        let frame = self
            .arriving
            .get(PREAMBLE.len()..self.arriving.len().saturating_sub(4));
        match frame.filter(|frame| self.rest >= GAP_OCTETS && Self::octets(frame) == self.arriving)
        {
            Some(frame) => self.arrived.push_back(frame.to_vec()),
            None => self.broken_frames += 1,
        }
        self.arriving.clear();
        self.rest = 1;
    }
}

/// The checksum of RFC 1071.
pub fn checksum(parts: &[&[u8]]) -> [u8; 2] {
    let half = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let halves = parts.iter().flat_map(|part| part.chunks(2).map(half));
    let sum = halves.fold(0, |sum, half| (sum & 0xFFFF) + (sum >> 16) + half);
    let sum = (sum & 0xFFFF) + (sum >> 16);
    (!((sum + (sum >> 16)) as u16)).to_be_bytes()
}

/// A UDP datagram. Each end's Ethernet address is made from its IP address, as a board's is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Datagram<'a> {
    pub from: SocketAddrV4,
    pub to: SocketAddrV4,
    pub payload: &'a [u8],
}

impl<'a> Datagram<'a> {
    pub fn frame(&self) -> Vec<u8> {
        let [from, to] = [self.from, self.to].map(|end| end.ip().octets());
        let mac = |ip: [u8; 4]| match ip {
            [255, 255, 255, 255] => [255; 6],
            [a, b, c, d] => [0x02, 0x56, a, b, c, d],
        };
        let length = |header: usize| ((header + self.payload.len()) as u16).to_be_bytes();
        let ip = [&[0x45, 0][..], &length(28), &[0, 0, 0x40, 0, 64, 17]].concat();
        let udp = [
            self.from.port().to_be_bytes(),
            self.to.port().to_be_bytes(),
            length(8),
        ]
        .concat();
        let udp_sum = checksum(&[&from, &to, &[0, 17], &length(8), &udp, self.payload]);
        let udp_sum = if udp_sum == [0; 2] {
            [0xFF; 2]
        } else {
            udp_sum
        };
        let ethernet = [&mac(to)[..], &mac(from), &[8, 0]].concat();
        let ip_sum = checksum(&[&ip, &from, &to]);
        [
            &ethernet[..],
            &ip,
            &ip_sum,
            &from,
            &to,
            &udp,
            &udp_sum,
            self.payload,
        ]
        .concat()
    }

    /// The datagram that `frame` holds, if that is just as [`Self::frame`] would make it.
    pub fn of(frame: &'a [u8]) -> Option<Self> {
        let (header, rest) = frame.split_first_chunk::<HEADER_BYTES>()?;
        let number = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
        let end = |ip: usize, port: usize| {
            let bits = u32::from(number(ip)) << 16 | u32::from(number(ip + 2));
            SocketAddrV4::new(Ipv4Addr::from_bits(bits), number(port))
        };
        let datagram = Self {
            from: end(26, 34),
            to: end(30, 36),
            payload: rest.get(..usize::from(number(38)).checked_sub(8)?)?,
        };
        frame.starts_with(&datagram.frame()).then_some(datagram)
    }
}
