//! The rules of the datagram protocol, against both virtual boards. Requests are made here from the
//! manual's table, and not by the program's own code.

use std::net::UdpSocket;
use std::time::Duration;

use videotrunk_network::StandIn;
use videotrunk_sim::board::NetworkBoard;
use videotrunk_tests::{Scratch, Served, packets};
use videotrunk_types::ntsc::black_frame;

const READ: u32 = 0x0100;
const WRITE: u32 = 0x0200;
const OPEN: u32 = 0x0300;
const CLOSE: u32 = 0x0400;
const PUT: u32 = 0x0500;
const GET: u32 = 0x0600;
const RECEIVE: u32 = 0x1000;
const QUIET: u32 = 0x2000;
const DONE: u32 = 0;
const COOKIE: u32 = 1;
const TAKEN: u32 = 2;
const NOT_OWNER: u32 = 3;
const GAP: u32 = 4;
const INVALID: u32 = 5;
const LIP_SYNC: u32 = 71;
const ON_LOSS: u32 = 73;
const LEASES: u32 = 50;

struct Peer {
    socket: UdpSocket,
    cookie: u32,
    session: u32,
    tag: u32,
}

impl Peer {
    fn stranger(board: &Served, own: &str) -> Self {
        let socket = UdpSocket::bind((own, 0)).unwrap();
        socket
            .connect(board.port.trim().strip_prefix("udp:").unwrap())
            .unwrap();
        socket
            .set_read_timeout(Some(Duration::from_secs(60)))
            .unwrap();
        Self {
            socket,
            cookie: 0,
            session: 7,
            tag: 0,
        }
    }

    fn new(board: &Served) -> Self {
        let mut peer = Self::stranger(board, "127.0.0.1");
        peer.cookie = peer.ask(0, &[])[1];
        // A request is answered long before the SDRAM has started.
        while peer.read(7) < 30_000 {}
        peer
    }

    /// `rest` is the words from the offset on.
    fn send(&mut self, command: u32, rest: &[u32]) {
        self.tag += 1;
        let mut words = [
            &[
                0x5654_0000 | command,
                self.cookie,
                self.session << 16 | self.tag & 0xFFFF,
            ],
            rest,
        ]
        .concat();
        words.resize(words.len().max(8), 0);
        self.socket
            .send(
                &words
                    .into_iter()
                    .flat_map(u32::to_be_bytes)
                    .collect::<Vec<_>>(),
            )
            .unwrap();
    }

    /// The next datagram, which must answer the last request. Its first word is cut to its status.
    #[track_caller]
    fn answer(&self) -> Vec<u32> {
        let mut bytes = [0; 2000];
        let length = self.socket.recv(&mut bytes).unwrap();
        let mut words: Vec<_> = bytes[..length]
            .as_chunks()
            .0
            .iter()
            .map(|&word| u32::from_be_bytes(word))
            .collect();
        assert_eq!(
            (words[0] >> 15, words[2]),
            (0x5654 << 1 | 1, self.session << 16 | self.tag & 0xFFFF)
        );
        words[0] &= 0xFF;
        words
    }

    #[track_caller]
    fn ask(&mut self, command: u32, rest: &[u32]) -> Vec<u32> {
        self.send(command, rest);
        self.answer()
    }

    fn read(&mut self, address: u32) -> u32 {
        self.ask(READ, &[address, 1])[8]
    }

    /// Opens a stream to send, and waits until it takes words.
    fn open_to_send(&mut self) {
        assert_eq!(self.ask(OPEN, &[0, 1])[0], DONE);
        while self.ask(PUT, &[0])[0] == GAP {}
    }

    /// Gives the status, and the head.
    fn put(&mut self, offset: u32, words: usize) -> (u32, u32) {
        let answer = self.ask(
            PUT,
            &[&[offset, 0, 0, 0, 0][..], &vec![3 << 30; words]].concat(),
        );
        (answer[0], answer[4])
    }
}

fn nothing_but_the_cookie_goes_to_an_address_that_has_not_shown_it(board: &Served) {
    let (known, mut other) = (Peer::new(board), Peer::stranger(board, "127.0.0.2"));
    other.cookie = known.cookie;
    for (command, rest) in [
        (READ, [0, 128]),
        (WRITE, [LIP_SYNC, 1]),
        (OPEN | RECEIVE, [0, 2]),
        (GET | RECEIVE, [0, 999]),
    ] {
        let answer = other.ask(command, &rest);
        assert!(
            answer[0] == COOKIE && answer[1] != known.cookie && answer.len() == 8,
            "{answer:?}"
        );
    }
    other.cookie = other.ask(0, &[])[1];
    assert_eq!(
        [0, LIP_SYNC, LEASES].map(|address| other.read(address)),
        [0x4B52_5456, 65, 0]
    );
}

fn registers_are_read_and_written_and_a_stale_write_is_ignored(board: &Served) {
    let mut peer = Peer::new(board);
    assert_eq!(peer.ask(READ, &[0, 128]).len(), 8 + 128);
    for value in [10, 11] {
        assert_eq!(
            (peer.ask(WRITE, &[LIP_SYNC, value])[0], peer.read(LIP_SYNC)),
            (DONE, value)
        );
    }
    peer.tag -= 4;
    peer.ask(WRITE, &[LIP_SYNC, 10]);
    assert_eq!(peer.read(LIP_SYNC), 11);
    for (command, rest) in [
        (READ, [0, 129]),
        (READ, [128, 1]),
        (WRITE, [128 + LIP_SYNC, 1]),
        (OPEN, [0, 4]),
        (0x700, [0, 0]),
    ] {
        assert_eq!(peer.ask(command, &rest)[0], INVALID, "{command:x} {rest:?}");
    }
}

fn a_direction_has_one_owner(board: &Served) {
    let (mut owner, mut other) = (Peer::new(board), Peer::new(board));
    owner.open_to_send();
    assert_eq!(owner.put(0, 5), (DONE, 5));
    for (command, rest, status) in [
        (OPEN, [0, 1], TAKEN),
        (CLOSE, [0, 0], NOT_OWNER),
        (PUT, [5, 0], NOT_OWNER),
        (GET, [0, 9], NOT_OWNER),
        (WRITE, [LIP_SYNC, 1], TAKEN),
        (WRITE, [65, 1], TAKEN),
        (WRITE, [ON_LOSS, 1], DONE),
        (OPEN | RECEIVE, [0, 1], DONE),
        (WRITE, [ON_LOSS, 0], TAKEN),
    ] {
        assert_eq!(other.ask(command, &rest)[0], status, "{command:x} {rest:?}");
    }
    assert_eq!(
        [LEASES, LIP_SYNC, ON_LOSS].map(|address| other.read(address)),
        [3, 65, 1]
    );
    owner.session += 1;
    assert_eq!(owner.ask(CLOSE, &[])[0], NOT_OWNER);
    owner.session -= 1;

    // A copy of the `OPEN` neither starts the stream again nor revives it.
    assert_eq!(
        (owner.ask(OPEN, &[0, 1])[0], owner.put(5, 1)),
        (DONE, (DONE, 6))
    );
    assert_eq!(
        [CLOSE, OPEN].map(|command| owner.ask(command, &[0, 1])[0]),
        [DONE, NOT_OWNER]
    );
    other.open_to_send();
    assert_eq!(other.put(0, 2), (DONE, 2));
}

fn a_lease_lapses_and_its_owner_can_go_on_until_another_takes_it(board: &Served) {
    let (mut owner, mut other) = (Peer::new(board), Peer::new(board));
    let wait = |other: &mut Peer| {
        let has_lapsed = |_| {
            std::thread::sleep(Duration::from_millis(50));
            other.read(LEASES) == 0
        };
        assert!((0..2400).any(has_lapsed));
    };
    owner.open_to_send();
    wait(&mut other);
    assert_eq!(
        (owner.put(0, 3), other.ask(OPEN, &[0, 1])[0]),
        ((DONE, 3), TAKEN)
    );
    wait(&mut other);
    other.open_to_send();
    assert_eq!(owner.put(0, 3).0, NOT_OWNER);
}

fn words_are_taken_once_and_in_order(board: &Served) {
    let mut peer = Peer::new(board);
    peer.open_to_send();
    assert_eq!(
        [(0, 360), (720, 360), (0, 360), (360, 1)].map(|(at, words)| peer.put(at, words)),
        [(DONE, 360), (GAP, 360), (DONE, 360), (DONE, 361)]
    );
    peer.send(PUT | QUIET, &[361, 0, 0, 0, 0, 3 << 30]);
    assert_eq!(
        peer.ask(PUT | QUIET, &[400])[..5],
        [GAP, peer.cookie, 7 << 16 | peer.tag, 400, 362]
    );
}

fn only_what_is_asked_for_is_sent_and_it_stays_until_acknowledged(board: &Served) {
    let mut peer = Peer::new(board);
    assert_eq!(peer.ask(OPEN | RECEIVE, &[0, 2])[0], DONE);
    while peer.ask(GET | RECEIVE, &[0, 0])[6] < 2000 {}
    let pieces = [
        peer.ask(GET | RECEIVE, &[0, 800]),
        peer.answer(),
        peer.answer(),
    ];
    assert_eq!(
        pieces.each_ref().map(|piece| (piece[3], piece.len() - 8)),
        [(0, 360), (360, 360), (720, 80)]
    );
    assert_eq!((pieces[0][8] >> 29, pieces[0][9] >> 30), (0b111, 2));
    assert_eq!(
        peer.ask(GET | RECEIVE, &[360, 360, 360])[8..],
        pieces[1][8..]
    );
    assert_eq!(
        peer.ask(GET | RECEIVE, &[360, 360, 1 << 30])[8..],
        pieces[1][8..]
    );
    assert_eq!(peer.ask(GET | RECEIVE, &[1 << 30, 360]).len(), 8);
    assert_eq!(peer.ask(GET | RECEIVE, &[360, 4096])[0], INVALID);
}

fn what_is_no_request_is_dropped_and_counted(board: &Served) {
    let mut peer = Peer::new(board);
    let request = [&b"VT\x01\0"[..], &[0; 28]].concat();
    let answer = [&b"VT\x81\0"[..], &[0; 28]].concat();
    for datagram in [
        &[][..],
        &request[..28],
        &[&request[..], b"x"].concat(),
        &answer,
        &[0xFF; 1472],
    ] {
        peer.socket.send(datagram).unwrap();
    }
    assert_eq!(peer.read(47), 5);
}

macro_rules! on_both {
    ($($test:ident)*) => {
        on_both!(rtl: $($test)*);
        on_both!(model: $($test)*);
    };
    ($engine:ident: $($test:ident)*) => {
        mod $engine {$(
            #[test]
            fn $test() {
                let options = concat!("-q --udp 127.0.0.1:0 --engine ", stringify!($engine));
                super::$test(&super::Served::new(&super::Scratch::default(), options));
            }
        )*}
    };
}

on_both! {
    nothing_but_the_cookie_goes_to_an_address_that_has_not_shown_it
    registers_are_read_and_written_and_a_stale_write_is_ignored
    a_direction_has_one_owner
    a_lease_lapses_and_its_owner_can_go_on_until_another_takes_it
    words_are_taken_once_and_in_order
    only_what_is_asked_for_is_sent_and_it_stays_until_acknowledged
    what_is_no_request_is_dropped_and_counted
}

#[test]
fn noise_wedges_neither_end() {
    let mut random = fastrand::Rng::with_seed(5);
    let (mut board, mut stand_in) = (
        NetworkBoard::default(),
        StandIn::new(
            [black_frame(), black_frame()],
            [black_frame(), black_frame()],
        ),
    );
    let mut opened = 0;
    for round in 0..400 {
        // Mostly zeros, so that offsets and counts are often small enough to be obeyed.
        let mut noise = Vec::new();
        for _ in 0..12 {
            let length = random.u8(30..70);
            noise.extend([random.u8(..), length, 0, 0, random.u8(..)]);
            noise.extend((3..length).map(|at| {
                if at % 4 == 3 || random.u8(..20) == 0 {
                    random.u8(..) >> random.u8(..8)
                } else {
                    0
                }
            }));
        }
        packets::gateware(&mut board, &noise);
        packets::stand_in(&mut stand_in, Duration::from_millis(round), &noise);
        let open = [&[1, 32, 0, 0, 3][..], &[0; 29]].concat();
        opened += u32::from(packets::host(
            &[open, noise[..2 + usize::from(noise[1])].to_vec()].concat(),
        ));
        packets::host(&noise);
    }
    assert!((1..400).contains(&opened), "{opened}");
}
