//! A stand-in for a board with Ethernet, which keeps up with real time.
//!
//! It speaks the whole protocol, but has the model codec where a board has its RTL. It carries live
//! streams only, and refuses the settings that it could not obey.

mod line;
mod rings;

use std::hash::{BuildHasher, RandomState};
use std::net::SocketAddr;
use std::time::Duration;

use videotrunk_registers::datagram::{
    GET_LIMIT, LEASE_MILLISECONDS, MOST_DATA_WORDS, STALE_TAGS, command, mode, status,
};
use videotrunk_registers::network::{self, guard, register::*};
use videotrunk_registers::protocol::{MAGIC, VERSION};
use videotrunk_registers::register::*;
use videotrunk_registers::{REGISTERS, Register};
use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ntsc::Frame;

use self::line::Line;
use self::rings::Rings;
use crate::{Answer, Envelope, Request};

const LEASE: Duration = Duration::from_millis(LEASE_MILLISECONDS as u64);
const HOST_HZ: u32 = 62_500_000;
/// If it is kept from running for longer than this, its own clock slips, and the host is not blamed.
const LONGEST_CATCH_UP: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Stream {
    owner: Option<(SocketAddr, u16)>,
    held_until: Duration,
    rings: Rings,
}

pub struct StandIn {
    key: RandomState,
    settings: [u32; 128],
    last_write: Option<(u16, u16)>,
    dropped: u32,
    /// To send, and to receive.
    streams: [Stream; 2],
    line: Line,
    now: Duration,
    slipped: Duration,
}

impl StandIn {
    /// `card` is what it sends while no host does: two frames, for the subcarrier's two phases.
    /// `black` is the same for a host that is late.
    pub fn new(card: [Box<Frame>; 2], black: [Box<Frame>; 2]) -> Self {
        let mut settings = [0; 128];
        for register in REGISTERS.iter().chain(network::REGISTERS) {
            settings[usize::from(register.address)] = register.initial.unwrap_or(0);
        }
        Self {
            key: RandomState::new(),
            settings,
            last_write: None,
            dropped: 0,
            streams: Default::default(),
            line: Line::new(card, black),
            now: Duration::ZERO,
            slipped: Duration::ZERO,
        }
    }

    /// Runs the line up to `now`, or some of the way.
    pub fn advance(&mut self, now: Duration) {
        self.now = now;
        let behind = (now - self.slipped).saturating_sub(self.line.time());
        self.slipped += behind.saturating_sub(LONGEST_CATCH_UP);
        // The host gets its turn between slices, so that the rings are never worse off than a board's.
        if !behind.is_zero() {
            let [send, receive] = &mut self.streams;
            self.line.run_slice(&mut send.rings, &mut receive.rings);
        }
    }

    /// Whether [`Self::advance`] has more to do at once.
    pub fn is_behind(&self) -> bool {
        self.now - self.slipped > self.line.time()
    }

    fn leases(&self) -> u8 {
        let held = |at: usize| u8::from(self.streams[at].held_until > self.now) << at;
        held(0) | held(1)
    }

    fn register(&self, at: u8) -> u32 {
        let clocks = |hz: f64| (self.line.time().as_secs_f64() * hz) as u64 as u32;
        let bits = |register: Register, names: &[&str]| {
            names
                .iter()
                .fold(0, |bits, name| bits | 1 << register.code(name))
        };
        let locks = [
            "video-in-locked",
            "ds3-in-frame",
            "slots-locked",
            "video-live",
            "sound-in-frame",
        ];
        let readings = [
            (magic, MAGIC),
            (protocol_version, VERSION),
            (ends, bits(ends, ends.names)),
            (host_clock_hz, HOST_HZ),
            (
                state,
                bits(state, &locks[..if self.line.is_locked() { 5 } else { 1 }]),
            ),
            (host_clocks, clocks(HOST_HZ.into())),
            (tx_clocks, clocks(BIT_RATE)),
            (rx_clocks, clocks(BIT_RATE)),
            (framing_errors, self.line.errors() as u32),
            (frames, self.line.frames_decoded),
            (features, bits(features, features.names)),
            (dropped_packets, self.dropped),
            (leases, self.leases().into()),
            (send_mode, self.streams[0].rings.mode.into()),
            (receive_mode, self.streams[1].rings.mode.into()),
        ];
        let reading = readings.iter().find(|(register, _)| register.address == at);
        reading.map_or(self.settings[usize::from(at)], |&(_, value)| value)
    }

    fn write(
        &mut self,
        Envelope {
            session,
            tag,
            offset,
            ..
        }: Envelope,
        value: u32,
    ) -> u8 {
        let at = offset as u8;
        let is_stale = |(last_session, last_tag): (u16, u16)| {
            last_session == session && last_tag.wrapping_sub(tag) <= STALE_TAGS
        };
        // Its output is cabled to its input, and its clocks are all alike.
        let obeyed = [
            (lip_sync, 255),
            (block_rule, 1),
            (on_loss, 1),
            (loopback, 1),
            (tx_clock, 2),
        ];
        let is_obeyed = obeyed
            .iter()
            .any(|&(register, most)| register.address == at && value <= most);
        if guard(at) & self.leases() != 0 {
            return status::TAKEN;
        } else if !is_obeyed && value != self.settings[usize::from(at)] {
            return status::INVALID;
        } else if self.last_write.is_some_and(is_stale) {
            return status::DONE;
        }
        self.last_write = Some((session, tag));
        for (index, stream) in self.streams.iter_mut().enumerate() {
            if guard(at) >> index & 1 == 1 {
                stream.rings.restart(mode::OFF);
            }
        }
        if std::mem::replace(&mut self.settings[usize::from(at)], value) != value {
            let setting = |register: Register| self.settings[usize::from(register.address)];
            if at == on_loss.address {
                self.line.restart_decoder(value == 1);
            } else if guard(at) == 0b01 {
                self.line
                    .restart_coder(setting(lip_sync) as u8, setting(block_rule) == 1);
            }
        }
        status::DONE
    }

    /// Carries out a request for a stream, and gives its status and its words.
    fn serve(&mut self, peer: SocketAddr, request: &Request, data: &[u32]) -> (u8, Vec<u32>) {
        let Envelope {
            command,
            direction,
            session,
            offset,
            ..
        } = request.envelope;
        let stream = &mut self.streams[direction as usize];
        let is_last = stream.owner == Some((peer, session));
        if command == command::OPEN && !is_last {
            if !(mode::MEDIA.into()..=mode::LINE_RAILS.into()).contains(&request.value) {
                return (status::INVALID, Vec::new());
            } else if stream.held_until > self.now {
                return (status::TAKEN, Vec::new());
            }
            stream.owner = Some((peer, session));
            stream.rings.restart(request.value as u8);
        } else if !is_last || stream.rings.mode == mode::OFF {
            return (status::NOT_OWNER, Vec::new());
        }
        stream.held_until = self.now + LEASE;
        match command {
            command::CLOSE => {
                stream.held_until = Duration::ZERO;
                stream.rings.restart(mode::OFF);
            }
            command::PUT => return (stream.rings.put(offset, data), Vec::new()),
            command::GET => {
                return (
                    status::DONE,
                    stream
                        .rings
                        .get(offset, request.value, request.acknowledged),
                );
            }
            _ => {}
        }
        (status::DONE, Vec::new())
    }

    /// Takes a datagram from `peer`, and gives the answers to it.
    pub fn take(&mut self, peer: SocketAddr, datagram: &[u8]) -> Vec<Vec<u8>> {
        let Some((request, data)) = Request::parse(datagram) else {
            self.dropped = self.dropped.wrapping_add(1);
            return Vec::new();
        };
        let (mut envelope, value) = (request.envelope, request.value);
        let (cookie, offset) = (self.key.hash_one(peer.ip()) as u32, envelope.offset);
        let (status, words) = match envelope.command {
            _ if envelope.cookie != cookie => (status::COOKIE, Vec::new()),
            command::HELLO => (status::DONE, Vec::new()),
            command::READ if offset < 128 && value <= 128 => {
                let read = |at: u32| self.register(at as u8 % 128);
                (status::DONE, (offset..offset + value).map(read).collect())
            }
            command::WRITE if offset < 128 => (self.write(envelope, value), Vec::new()),
            command::OPEN | command::CLOSE | command::PUT => self.serve(peer, &request, &data),
            command::GET if value < GET_LIMIT => self.serve(peer, &request, &data),
            _ => (status::INVALID, Vec::new()),
        };
        if request.is_quiet && envelope.command == command::PUT && status == status::DONE {
            return Vec::new();
        }
        envelope.cookie = cookie;
        let rings = &self.streams[envelope.direction as usize].rings;
        let mut answer = Answer {
            envelope,
            status,
            ..rings.pointers()
        };
        let pieces = words
            .chunks(MOST_DATA_WORDS)
            .chain(words.is_empty().then_some(&[][..]));
        let datagram = |piece: &[u32]| {
            let datagram = answer.datagram(piece);
            answer.envelope.offset = answer.envelope.offset.wrapping_add(piece.len() as u32);
            datagram
        };
        pieces.map(datagram).collect()
    }
}
