//! The board with Ethernet, and a network to it, in simulated time.

use std::collections::{BTreeMap, VecDeque};
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use videotrunk_network::{Answer, Damage, Envelope, Request, Window};
use videotrunk_registers::Register;
use videotrunk_registers::datagram::{UDP_PORT, command, status};
use videotrunk_sim::board::{Datagram, NetworkBoard};
use videotrunk_test_support::wire::unescape;

use super::ds3_video::pins::{READ, WRITE, request};

pub const BOARD: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 168, 45, 45), UDP_PORT);
pub const HOST: Ipv4Addr = Ipv4Addr::new(192, 168, 45, 1);
const STEP: Duration = Duration::from_micros(20);
const CONTROL_PORT: u16 = 999;

pub struct Lab {
    pub board: NetworkBoard,
    pub now: Duration,
    /// Each way.
    delay: Duration,
    damage: [Damage<Vec<u8>>; 2],
    /// Frames to the board and from it, and when each arrives.
    in_flight: [VecDeque<(Duration, Vec<u8>)>; 2],
    /// What has come to each of the host's ports, and at 0 the frames that are no datagram.
    arrived: BTreeMap<u16, Vec<Vec<u8>>>,
    envelope: Envelope,
}

pub fn frame_from(port: u16, payload: &[u8]) -> Vec<u8> {
    Datagram {
        from: SocketAddrV4::new(HOST, port),
        to: BOARD,
        payload,
    }
    .frame()
}

impl Lab {
    pub fn new(round_trip: Duration, damage: f64) -> Self {
        Self {
            board: NetworkBoard::default(),
            now: Duration::ZERO,
            delay: round_trip / 2,
            damage: [1, 2].map(|seed| Damage::new(damage, seed)),
            in_flight: Default::default(),
            arrived: BTreeMap::new(),
            envelope: Envelope {
                session: 1,
                ..Envelope::default()
            },
        }
    }

    fn launch(&mut self, way: usize, frame: Vec<u8>) {
        let due = self.now + self.delay;
        self.in_flight[way].extend(self.damage[way].pass(frame).map(|frame| (due, frame)));
    }

    pub fn step(&mut self) {
        let now = self.now;
        while let Some((_, frame)) = self.in_flight[0].pop_front_if(|(due, _)| *due <= now) {
            self.board.wire.send(&frame);
        }
        self.board
            .run(NetworkBoard::CLOCK_HZ * STEP.as_micros() as u64 / 1_000_000)
            .unwrap();
        self.now += STEP;
        assert_eq!(self.board.wire.broken_frames(), 0);
        while let Some(frame) = self.board.wire.take() {
            self.launch(1, frame);
        }
        while let Some((_, frame)) = self.in_flight[1].pop_front_if(|(due, _)| *due <= now) {
            let (port, bytes) =
                Datagram::of(&frame).map_or((0, &frame[..]), |it| (it.to.port(), it.payload));
            self.arrived.entry(port).or_default().push(bytes.to_vec());
        }
    }

    pub fn wait(&mut self, microseconds: u64) {
        let end = self.now + Duration::from_micros(microseconds);
        while self.now < end {
            self.step();
        }
    }

    pub fn take(&mut self, port: u16) -> Vec<Vec<u8>> {
        self.arrived.remove(&port).unwrap_or_default()
    }

    /// Gives a stream its turn.
    pub fn serve(&mut self, port: u16, window: &mut Window) {
        self.take(port)
            .iter()
            .for_each(|datagram| window.take(datagram).unwrap());
        for datagram in window.poll(self.now).unwrap() {
            self.launch(0, frame_from(port, &datagram));
        }
    }

    fn ask(&mut self, command: u8, register: Register, value: u32) -> (u8, Vec<u32>) {
        for _ in 0..10 {
            self.envelope.tag += 1;
            let envelope = Envelope {
                command,
                offset: register.address.into(),
                ..self.envelope
            };
            let request = Request {
                envelope,
                value,
                ..Request::default()
            };
            self.launch(0, frame_from(CONTROL_PORT, &request.datagram(&[])));
            self.wait(2 * self.delay.as_micros() as u64 + 100);
            for (answer, data) in self
                .take(CONTROL_PORT)
                .iter()
                .map(|bytes| Answer::parse(bytes).unwrap())
            {
                self.envelope.cookie = answer.envelope.cookie;
                if answer.status != status::COOKIE && answer.envelope.tag == envelope.tag {
                    return (answer.status, data);
                }
            }
        }
        panic!("the board does not answer")
    }

    pub fn read(&mut self, register: Register) -> u32 {
        self.ask(command::READ, register, 1).1[0]
    }

    pub fn write(&mut self, register: Register, value: u32) -> u8 {
        self.ask(command::WRITE, register, value).0
    }

    /// Writes a register over the serial port, if there is a `value`, and reads it.
    pub fn by_serial(&mut self, register: Register, value: Option<u32>) -> u32 {
        let write = value.map(|value| request(WRITE, register, &value.to_le_bytes()));
        let mut input: VecDeque<_> = write
            .into_iter()
            .flatten()
            .chain(request(READ, register, &[]))
            .collect();
        let mut output = Vec::new();
        // The line must rest before a start bit.
        self.board
            .run_serial(&mut VecDeque::new(), &mut output)
            .unwrap();
        for _ in 0..input.len() + 30 {
            self.board.run_serial(&mut input, &mut output).unwrap();
        }
        u32::from_le_bytes(unescape(output)[6..10].try_into().unwrap())
    }
}

impl Default for Lab {
    fn default() -> Self {
        Self::new(Duration::ZERO, 0.0)
    }
}
