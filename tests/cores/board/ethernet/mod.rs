//! The MAC, ARP, ping and UDP, at the RGMII pins.

mod outside;

use videotrunk_network::Request;
use videotrunk_registers::network::register::*;
use videotrunk_sim::board::{Datagram, Wire, checksum};

use super::lab::{BOARD, HOST, Lab, frame_from};
use crate::cores::Ethernet;
use crate::harness::Drive;

const BOARD_MAC: [u8; 6] = [2, 0x56, 192, 168, 45, 45];
const HOST_MAC: [u8; 6] = [2, 0x56, 192, 168, 45, 1];

/// RFC 826's packet.
fn arp(
    operation: u8,
    to: [u8; 6],
    sender: [u8; 6],
    target: [u8; 6],
    target_ip: [u8; 4],
) -> Vec<u8> {
    let fixed = [8, 6, 0, 1, 8, 0, 6, 4, 0, operation];
    [
        &to[..],
        &sender,
        &fixed,
        &sender,
        &sender[2..],
        &target,
        &target_ip,
    ]
    .concat()
}

/// RFC 792's echo, of type 8, or its reply, of type 0.
pub fn ping(kind: u8, data: &[u8]) -> Vec<u8> {
    let (from, to) = if kind == 8 {
        (HOST_MAC, BOARD_MAC)
    } else {
        (BOARD_MAC, HOST_MAC)
    };
    let ip = [
        &[0x45, 0][..],
        &(28 + data.len() as u16).to_be_bytes(),
        &[0, 0, 0x40, 0, 64, 1],
    ]
    .concat();
    let ip_sum = checksum(&[&ip, &from[2..], &to[2..]]);
    let icmp_sum = checksum(&[&[kind, 0, 1, 2, 3, 4], data]);
    [
        &to[..],
        &from,
        &[8, 0],
        &ip,
        &ip_sum,
        &from[2..],
        &to[2..],
        &[kind, 0],
        &icmp_sum,
        &[1, 2, 3, 4],
        data,
    ]
    .concat()
}

#[track_caller]
fn assert_answers(lab: &mut Lab, frame: &[u8], mut wanted: Vec<u8>) {
    lab.board.wire.send(frame);
    lab.wait(100);
    // The shortest frame is sent two bytes longer than it need be.
    wanted.resize(wanted.len().max(62), 0);
    assert_eq!(lab.take(0), [wanted]);
}

#[test]
fn the_checksum_is_rfc_1071s_example() {
    assert_eq!(
        checksum(&[&[0, 1, 0xF2, 3, 0xF4, 0xF5, 0xF6, 0xF7]]),
        [0x22, 0x0D]
    );
}

#[test]
fn arp_and_pings_of_every_alignment_are_answered() {
    let lab = &mut Lab::default();
    let reply = arp(2, HOST_MAC, BOARD_MAC, HOST_MAC, HOST.octets());
    assert_answers(
        lab,
        &arp(1, [255; 6], HOST_MAC, [0; 6], BOARD.ip().octets()),
        reply,
    );
    for length in (0..30).chain(1469..=1472) {
        let data: Vec<_> = (0..length).map(|at| (at * 37 + length) as u8 | 1).collect();
        assert_answers(lab, &ping(8, &data), ping(0, &data));
    }
    assert_eq!(
        [bad_frames, bad_checksums, dropped_packets].map(|count| lab.read(count)),
        [0; 3]
    );
}

#[test]
fn what_is_not_for_the_board_is_ignored() {
    let lab = &mut Lab::default();
    let hello = frame_from(7, &Request::default().datagram(&[]));
    let changed = |at: usize, byte| [&hello[..at], &[byte], &hello[at + 1..]].concat();
    // Another MAC, a group's source, IPv6, options, a fragment, TCP, another address and another port.
    let changes = [
        (5, 46),
        (6, 3),
        (12, 0x86),
        (14, 0x46),
        (20, 0x20),
        (23, 6),
        (33, 46),
        (37, 0),
    ];
    let mut frames = changes.map(|(at, byte)| changed(at, byte)).to_vec();
    frames.push(arp(1, [255; 6], HOST_MAC, [0; 6], [192, 168, 45, 46]));
    frames.push(arp(2, BOARD_MAC, HOST_MAC, BOARD_MAC, BOARD.ip().octets()));
    frames.iter().for_each(|frame| lab.board.wire.send(frame));
    lab.wait(100);
    assert!(lab.take(0).is_empty() && lab.take(7).is_empty());
    let counts = [good_frames, bad_frames, bad_checksums].map(|count| lab.by_serial(count, None));
    assert_eq!(counts, [10, 0, 0]);
}

#[test]
fn bad_frames_and_checksums_are_dropped_and_counted() {
    let lab = &mut Lab::default();
    let hello = frame_from(7, &Request::default().datagram(&[5; 20]));
    let flipped =
        |bytes: &[u8], at: usize| [&bytes[..at], &[bytes[at] ^ 4], &bytes[at + 1..]].concat();
    let (wire, octets) = (&mut lab.board.wire, Wire::octets(&hello));
    wire.send_octets(&flipped(&octets, 70), None);
    wire.send_octets(&flipped(&octets, octets.len() - 1), None);
    wire.send_octets(&octets, Some(30));
    wire.send_octets(&[0x55; 40], None);
    let runt = [
        &octets[..8 + 44],
        &crc32fast::hash(&hello[..44]).to_le_bytes(),
    ]
    .concat();
    wire.send_octets(&runt, None);
    // The IP header, the UDP length, the payload, a ping's data, and a packet that is cut short.
    [22, 39, 100]
        .into_iter()
        .for_each(|at| wire.send(&flipped(&hello, at)));
    wire.send(&flipped(&ping(8, &[1; 31]), 72));
    wire.send(&[&hello[..40], &[0, 0], &hello[42..hello.len() - 4]].concat());
    wire.send(&frame_from(7, b"no request"));
    lab.wait(100);
    assert!(lab.take(0).is_empty() && lab.take(7).is_empty());
    let counts =
        [bad_frames, bad_checksums, dropped_packets].map(|count| lab.by_serial(count, None));
    assert_eq!(counts, [5, 5, 1]);

    // A datagram may go without a checksum.
    lab.board
        .wire
        .send(&[&hello[..40], &[0, 0], &hello[42..]].concat());
    lab.wait(100);
    assert_eq!(lab.take(7).len(), 1);
}

#[test]
fn the_address_can_be_changed_and_is_then_found_by_a_broadcast() {
    let lab = &mut Lab::default();
    assert_eq!(lab.by_serial(address, Some(0x0A00_0007)), 0x0A00_0007);
    let payload = &Request::default().datagram(&[]);
    let (from, to) = (
        "192.168.45.1:7".parse().unwrap(),
        "255.255.255.255:4473".parse().unwrap(),
    );
    lab.board.wire.send(&frame_from(7, payload));
    lab.board.wire.send(&Datagram { from, to, payload }.frame());
    lab.board.run(1000).unwrap();
    let frame = lab.board.wire.take().unwrap();
    assert_eq!(
        Datagram::of(&frame).unwrap().from.to_string(),
        "10.0.0.7:4473"
    );
    assert_eq!(lab.board.wire.take(), None);
}

/// Frames of each kind, some damaged, with the stack's two ends joined.
fn echoes() -> impl FnMut(&mut Ethernet, &mut Drive) {
    let (mut wire, mut frames) = (Wire::default(), 0);
    move |core, drive| {
        if wire.backlog() == 0 {
            let datagram = frame_from(7, b"an echo");
            let frame = match frames % 5 {
                0 => arp(1, [255; 6], HOST_MAC, [0; 6], BOARD.ip().octets()),
                1 => ping(8, &vec![9; drive.below(60) as usize]),
                2 => [&datagram[..44], b"broke"].concat(),
                _ => datagram,
            };
            wire.send_octets(&Wire::octets(&frame), (frames % 5 == 4).then_some(20));
            frames += 1;
        }
        drive.clock = [0, 1, 2, 1, 2][drive.cycle as usize % 5];
        if drive.clock == 1 {
            [core.rgmii_rx_at_rise, core.rgmii_rx_at_fall] = wire.clock([0; 2]);
        }
        core.address = BOARD.ip().to_bits();
        (core.answers_valid, core.answers_data) = (core.requests_valid(), core.requests_data());
        core.requests_ready = core.answers_ready();
    }
}

mod stack {
    use super::*;
    use crate::harness::Run;

    fn run() -> Run {
        Run::record_except(4000, &["events$dropped_packet"], echoes())
    }

    #[test]
    fn in_rust_hdl() {
        run().check_rust_hdl();
    }

    #[test]
    #[ignore = "needs Icarus Verilog"]
    fn in_icarus() {
        run().check_icarus();
    }
}
