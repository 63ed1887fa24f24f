//! Live streams through the whole gateware and its SDRAM, in simulated time. The rules of the protocol
//! itself are tested on both virtual boards, in `tests/tests/board/protocol.rs`.

use std::time::Duration;

use videotrunk_network::words::{self, Contents, Cutter};
use videotrunk_network::{Direction, Request, Window};
use videotrunk_registers::datagram::{command, mode, status};
use videotrunk_registers::network::register::{dropped_packets, memory_errors, rgmii_delay};
use videotrunk_registers::register::*;
use videotrunk_test_support::source::{Source, harsh, sound_samples};
use videotrunk_types::ds3_video::Decoded;

use super::ds3_video::gateware::through_the_model;
use super::ethernet::ping;
use super::lab::{Lab, frame_from};
use crate::cores::Speck;
use crate::harness::equivalent;

const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

#[test]
fn speck_gives_its_designers_test_vector() {
    let mut core = Speck::default();
    (core.key, core.plain, core.start) = (0x1918_1110_0908_0100, 0x6574_694C, true);
    for _ in 0..23 {
        core.tick();
        core.start = false;
    }
    assert_eq!((core.busy(), core.cipher()), (false, 0xA868_42F2));
}

equivalent!(speck, Speck, 1000, |core, drive| {
    drive.randomise(core);
    core.start = drive.one_in(30);
});

/// A host that sends `source` and receives, on a board that loops back.
struct Live {
    lab: Lab,
    send: Window,
    receive: Window,
    cutter: Cutter,
    pieces: Vec<Contents>,
}

impl Live {
    fn new(lab: Lab, mode: u8) -> Self {
        Self {
            lab,
            send: Window::new(Direction::Send, mode, 1),
            receive: Window::new(Direction::Receive, mode, 2),
            cutter: Cutter::default(),
            pieces: Vec::new(),
        }
    }

    fn play(&mut self, source: &Source) {
        for (n, frame) in source.frames.iter().enumerate() {
            self.send.push(&words::of_frame(
                frame,
                &source.sound[sound_samples(n)..sound_samples(n + 1)],
            ));
        }
        self.send.push(&words::rest());
    }

    fn run_until(&mut self, end: Duration, mut meanwhile: impl FnMut(&mut Lab)) {
        while self.lab.now < end {
            self.lab.serve(1, &mut self.send);
            self.lab.serve(2, &mut self.receive);
            self.pieces
                .extend(self.cutter.push(&self.receive.take_output()));
            meanwhile(&mut self.lab);
            self.lab.step();
        }
    }

    /// What the receiver has counted against the line, and the coder against its sources.
    fn faults(&mut self) -> [u32; 7] {
        [
            code_violations,
            framing_errors,
            parity_errors,
            missed_flags,
            coder_slips,
            decoder_slips,
            memory_errors,
        ]
        .map(|count| self.lab.by_serial(count, None))
    }

    /// For each frame that came, which of `wanted` it is. Its sound must be that frame's, to 2 ms.
    fn numbers(&self, wanted: &Decoded) -> Vec<Option<usize>> {
        let number = |piece: &Contents| {
            let frame = piece.frame();
            let is_same = |other: &[u16]| {
                frame
                    .chunks(910)
                    .zip(other.chunks(910))
                    .all(|(a, b)| a[152..] == b[152..])
            };
            let number = wanted.frames.iter().position(|other| is_same(&other[..]))?;
            let sound: Vec<_> = piece.sound[64..1000].iter().map(|&(set, _)| set).collect();
            let at = wanted
                .sound
                .windows(sound.len())
                .position(|run| run == sound);
            assert!(
                at.is_some_and(|at| at.abs_diff(sound_samples(number) + 64) < 64),
                "frame {number}: {at:?}"
            );
            Some(number)
        };
        self.pieces.iter().map(number).collect()
    }
}

#[test]
#[ignore = "slow"]
fn both_ways_run_at_full_rate_over_a_bad_network_and_through_a_stall_of_80_ms() {
    let (source, mut live) = (harsh(10), Live::new(Lab::new(ms(1), 0.001), mode::MEDIA));
    live.play(&source);
    live.run_until(ms(90), |_| {});
    let (faults, before) = (live.faults(), live.lab.board.sdram().clocks());
    live.run_until(ms(130), |_| {});
    let steady = live.lab.board.sdram().clocks();
    live.lab.wait(80_000);
    let stalled = live.lab.board.sdram().clocks();
    live.run_until(ms(230), |_| {});
    let caught_up = live.lab.board.sdram().clocks();
    live.run_until(ms(390), |_| {});

    for (name, from, to) in [
        ("steady", before, steady),
        ("catching up", stalled, caught_up),
    ] {
        let [all, busy, moving] = [0, 1, 2].map(|at| (to[at] - from[at]) as f64);
        eprintln!(
            "SDRAM, {name}: {:.0} % busy, {:.0} MB/s",
            100.0 * busy / all,
            250.0 * moving / all
        );
    }
    assert_eq!(
        (live.send.starved_frames(), live.cutter.lost, live.faults()),
        (0, 0, faults)
    );
    // The last frame has another after it than the model's.
    let numbers = live.numbers(&through_the_model(&source));
    let whole: Vec<_> = numbers
        .into_iter()
        .skip_while(Option::is_none)
        .take(9)
        .collect();
    assert_eq!(whole, (0..9).map(Some).collect::<Vec<_>>());
}

#[test]
#[ignore = "slow"]
fn after_a_long_stall_the_line_is_whole_and_goes_on_from_a_frames_start() {
    let (source, mut live) = (harsh(9), Live::new(Lab::default(), mode::MEDIA));
    live.play(&source);
    live.run_until(ms(75), |_| {});
    let faults = live.faults();
    // It is longer than the lease too.
    live.lab.wait(150_000);
    live.run_until(ms(390), |_| {});
    assert_eq!(
        (live.send.starved_frames(), live.cutter.lost, live.faults()),
        (2, 3, faults)
    );
    let numbers: Vec<_> = live
        .numbers(&through_the_model(&source))
        .into_iter()
        .flatten()
        .collect();
    assert_eq!(numbers, [0, 1, 2, 6, 7]);
}

#[test]
#[ignore = "slow"]
fn a_flood_disturbs_neither_the_streams_nor_the_line() {
    let (source, mut live) = (harsh(4), Live::new(Lab::new(ms(1), 0.0), mode::MEDIA));
    live.play(&source);
    live.run_until(ms(70), |_| {});
    // A stranger has a cookie of its own, but no lease.
    live.lab
        .board
        .wire
        .send(&frame_from(9, &Request::default().datagram(&[])));
    live.lab.wait(1500);
    let (answer, _) = videotrunk_network::Answer::parse(&live.lab.take(9)[0]).unwrap();
    let (faults, mut random) = (live.faults(), fastrand::Rng::with_seed(4));
    live.run_until(ms(190), |lab| {
        lab.take(0);
        lab.take(9);
        while lab.board.wire.backlog() < 2600 {
            let mut request = Request {
                envelope: answer.envelope,
                value: 128 >> random.u8(..9),
                ..Request::default()
            };
            request.envelope.command = random.u8(..8);
            request.envelope.direction = [Direction::Send, Direction::Receive][random.usize(..2)];
            (request.envelope.session, request.envelope.tag) = (random.u16(..3), random.u16(..));
            request.envelope.offset =
                random.u32(..128) * u32::from(request.envelope.command != command::READ);
            let mut frame = frame_from(
                9,
                &request.datagram(&vec![0; random.usize(..2) * random.usize(..40)]),
            );
            match random.u8(..40) {
                0 => frame = ping(8, &[0; 1472]),
                1..4 => frame[random.usize(..60)] = random.u8(..),
                4 => frame.truncate(random.usize(..70)),
                _ => {}
            }
            lab.board.wire.send(&frame);
        }
    });
    assert!(live.lab.by_serial(dropped_packets, None) > 10_000);
    assert_eq!(
        (live.send.starved_frames(), live.cutter.lost, live.faults()),
        (0, 0, faults)
    );
    let numbers: Vec<_> = live
        .numbers(&through_the_model(&source))
        .into_iter()
        .flatten()
        .collect();
    assert_eq!(numbers, [0, 1, 2]);
}

#[test]
fn a_line_that_is_played_is_captured_as_bits_and_as_rails() {
    for mode in [mode::LINE_BITS, mode::LINE_RAILS] {
        let (mut live, mut random) = (Live::new(Lab::default(), mode), fastrand::Rng::with_seed(2));
        let line: Vec<_> = (0..30_000).map(|_| random.u8(..)).collect();
        live.run_until(ms(3), |_| {});
        live.send.push(&words::of_line(&mut line.clone()));
        live.send.push(&words::rest());
        live.run_until(ms(15), |_| {});
        let text = |bytes: &[u8]| {
            bytes
                .iter()
                .map(|byte| format!("{byte:08b}"))
                .collect::<String>()
        };
        let captured: String = live.pieces.iter().map(|piece| text(&piece.line)).collect();
        assert!(
            captured.contains(&text(&line[1..line.len() - 1])),
            "mode {mode}"
        );
        assert_eq!((live.send.starved_frames(), live.cutter.lost), (0, 0));
    }
}

#[test]
fn the_serial_port_cannot_change_a_setting_under_a_stream() {
    let (mut lab, mut window) = (Lab::default(), Window::new(Direction::Send, mode::MEDIA, 1));
    while !window.is_open() {
        lab.serve(1, &mut window);
        lab.step();
    }
    for (register, value, after) in [
        (lip_sync, 9, 65),
        (loopback, 1, 0),
        (rgmii_delay, 1, 60),
        (on_loss, 1, 1),
    ] {
        assert_eq!(
            lab.by_serial(register, Some(value)),
            after,
            "{}",
            register.name
        );
    }
    assert_eq!(lab.write(lip_sync, 9), status::TAKEN);
    lab.board.wire.send(&frame_from(1, &window.close()));
    lab.wait(40);
    assert_eq!(lab.by_serial(lip_sync, Some(9)), 9);
}
