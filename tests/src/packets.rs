//! Gives any bytes to each end of the datagram protocol. The fuzz targets and the tests share these.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use videotrunk_network::words::Cutter;
use videotrunk_network::{Answer, Direction, Request, StandIn, Window};
use videotrunk_registers::datagram::{UDP_PORT, mode};
use videotrunk_sim::board::{Datagram, NetworkBoard};

const HOST: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 168, 45, 1), 7);

/// Cuts `bytes` into packets, each after a byte that says how to use it and one that gives its length.
fn packets(mut bytes: &[u8]) -> impl Iterator<Item = (u8, Vec<u8>)> {
    std::iter::from_fn(move || {
        let (&[how, length], rest) = bytes.split_first_chunk()?;
        let packet;
        (packet, bytes) = rest.split_at(rest.len().min(length.into()));
        Some((how, packet.to_vec()))
    })
}

/// Makes a packet a whole header with the signature, this `flag` and these names, so that it gets past
/// the first checks.
fn addressed(mut packet: Vec<u8>, flag: u8, cookie: u32) -> Vec<u8> {
    packet.resize(packet.len().max(32) & !3, 0);
    packet[..2].copy_from_slice(b"VT");
    packet[2] = packet[2] & 0x7F | flag;
    packet[4..10].copy_from_slice(&(u64::from(cookie) << 16 | 1).to_be_bytes()[2..]);
    packet
}

/// The host's side must take anything without a panic. Says whether its stream is still open.
pub fn host(bytes: &[u8]) -> bool {
    let mut window = Window::new(Direction::Receive, mode::BATCH_BITS, 1);
    let mut cutter = Cutter::default();
    window.push(&[0; 1000]);
    for (turn, (how, packet)) in packets(bytes).enumerate() {
        let packet = if how == 0 {
            packet
        } else {
            addressed(packet, 0x80, 0)
        };
        if window
            .poll(Duration::from_millis(turn as u64))
            .and(window.take(&packet))
            .is_err()
        {
            return false;
        }
        cutter
            .push(&window.take_output())
            .iter()
            .for_each(|piece| drop(piece.frame()));
    }
    window.is_open()
}

/// So must the stand-in, at `now`.
pub fn stand_in(board: &mut StandIn, now: Duration, bytes: &[u8]) {
    let hello = board.take(HOST.into(), &Request::default().datagram(&[]));
    let cookie = Answer::parse(&hello[0])
        .expect("it answers")
        .0
        .envelope
        .cookie;
    for (how, packet) in packets(bytes) {
        board.take(
            HOST.into(),
            &if how == 0 {
                packet
            } else {
                addressed(packet, 0, cookie)
            },
        );
        board.advance(now);
    }
}

/// Finds the board by a broadcast, and gives its address and our cookie.
fn call(board: &mut NetworkBoard) -> (SocketAddrV4, u32) {
    let to = SocketAddrV4::new(Ipv4Addr::BROADCAST, UDP_PORT);
    let from = SocketAddrV4::new(*HOST.ip(), 8);
    // While it is still answering the rest, it may drop a stranger's request.
    for _ in 0..100 {
        board.wire.send(
            &Datagram {
                from,
                to,
                payload: &Request::default().datagram(&[]),
            }
            .frame(),
        );
        board
            .run(board.wire.backlog() as u64 + 400)
            .expect("the SDRAM's rules are kept");
        let frames: Vec<_> = std::iter::from_fn(|| board.wire.take()).collect();
        if let Some(answer) = frames
            .iter()
            .filter_map(|frame| Datagram::of(frame))
            .find(|it| it.to == from)
        {
            return (
                answer.from,
                Answer::parse(answer.payload)
                    .expect("it is an answer")
                    .0
                    .envelope
                    .cookie,
            );
        }
    }
    panic!("the board is wedged")
}

/// Whatever the gateware is sent, it must send only whole frames, and go on answering.
pub fn gateware(board: &mut NetworkBoard, bytes: &[u8]) {
    let (to, cookie) = call(board);
    let frame = |payload: &[u8]| {
        Datagram {
            from: HOST,
            to,
            payload,
        }
        .frame()
    };
    for (how, packet) in packets(bytes) {
        match how % 8 {
            0 => board.wire.send_octets(&packet, Some(how.into())),
            1 => board.wire.send(&packet),
            2 => board
                .wire
                .send(&[&frame(&[])[..12 + usize::from(how / 8 % 30)], &packet].concat()),
            3 => board.wire.send(&frame(&packet)),
            _ => board.wire.send(&frame(&addressed(packet, 0, cookie))),
        }
    }
    call(board);
    assert_eq!(board.wire.broken_frames(), 0);
}
