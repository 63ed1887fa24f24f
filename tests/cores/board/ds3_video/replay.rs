//! The whole gateware as Verilog. g++ takes minutes over it, so CXXRTL is not used.

use super::pins::{Clock, LINE_HZ, READ, SAMPLE_HZ, WRITE, next_edge, request};
use crate::board::lab::frame_from;
use crate::cores::{Gateware, NetworkGateware};
use crate::harness::Run;
use std::collections::VecDeque;
use videotrunk_network::{Direction, Window, words};
use videotrunk_registers::datagram::mode;
use videotrunk_registers::{Register, register};
use videotrunk_sim::Core;
use videotrunk_sim::board::{Datagram, Wire};

const CYCLES: u64 = 24_000;
/// These wait for a whole frame. Their blocks are replayed alone, in `board::converters`.
const STILL: [&str; 9] = [
    "converters$dac",
    "converters$dac_steer",
    "converters$composite",
    "converters$i2s_out",
    "analog$dac_low",
    "analog$divided_clock",
    "analog$gives_adc_clock",
    "analog$adc_on_fall",
    "analog$dac_clock_halves",
];
/// The virtual board's serial port takes this many host clocks for a bit.
const BIT_CLOCKS: usize = 4;

/// The byte that fills out a pipe's word.
const PAD: u8 = 0x7C;

/// What the host sets, from which cycle.
const SETTINGS: [(u64, Register, &str); 8] = [
    (9000, register::loopback, "line"),
    (9000, register::tclk_edge, "falling"),
    (9000, register::tx_clock, "oscillator"),
    (9000, register::loopback, "none"),
    (9000, register::coder_stream, "hold"),
    (9000, register::decoder_stream, "hold"),
    (16_000, register::coder_stream, "off"),
    (16_000, register::decoder_stream, "off"),
];

/// The host reads a register over the serial port, and then works the board through its pipes.
/// The line is looped by a cable, and the converters give noise.
fn session() -> Run {
    let hertz = [25e6, LINE_HZ, LINE_HZ, LINE_HZ, SAMPLE_HZ, SAMPLE_HZ];
    let mut clocks: Vec<_> = (0..6)
        .map(|n| Clock::new(hertz[n], 0.0, n as f64 / 7.0))
        .collect();
    let levels = |byte| {
        (0..10 * BIT_CLOCKS)
            .map(move |at| (u16::from(byte) << 1 | 0x200) >> (at / BIT_CLOCKS) & 1 == 1)
    };
    let mut serial: VecDeque<_> = [true; 8]
        .into_iter()
        .chain(
            request(READ, register::magic, &[])
                .into_iter()
                .filter(|&byte| byte != PAD)
                .flat_map(levels),
        )
        .collect();
    let mut pipe = VecDeque::new();
    Run::record_except(CYCLES, &STILL, |board: &mut Gateware, drive| {
        for (_, register, value) in SETTINGS.iter().filter(|setting| setting.0 == drive.cycle) {
            pipe.extend(request(
                WRITE,
                *register,
                &(register.code(value) as u32).to_le_bytes(),
            ));
            pipe.extend(request(READ, register::state, &[]));
        }
        drive.clock = next_edge(&mut clocks).0;
        if drive.clock == 0 {
            board.uart_rx = serial.pop_front().unwrap_or(true);
            (board.pipe_in_write, board.pipe_out_read) = (!pipe.is_empty(), drive.cycle > 9000);
            board.pipe_in_data = u16::from_le_bytes([0; 2].map(|_| pipe.pop_front().unwrap_or(0)));
        }
        board.rails_at_rise = u8::from(board.tneg()) << 1 | u8::from(board.tpos());
        board.rails_at_fall = drive.below(3) as u8;
        board.converters_adc = drive.below(512) as u16;
    })
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_session_in_icarus() {
    session().check_icarus();
}

/// A host opens a batch through the coder, gives it words and fetches its line. The SDRAM gives a ramp.
fn network_session() -> Run {
    const STARTED: u64 = 19_500;
    let (mut wire, mut window) = (
        Wire::default(),
        Window::new(Direction::Send, mode::BATCH_RAILS, 1),
    );
    window.push(&words::Interleaver::new(3, 1).push(&[77; 60], &[[1; 4]; 20]));
    let description = NetworkGateware::default().description();
    let clock = |name| {
        description
            .clocks
            .iter()
            .position(|port| port.name == name)
            .unwrap()
    };
    let turns = [
        "host_clock",
        "rgmii$rx_clock",
        "rgmii$tx_clock",
        "tx_clock",
        "rgmii$rx_clock",
        "rgmii$tx_clock",
    ];
    let ports = description.outputs.iter().map(|port| port.name);
    let is_late = |name: &&str| {
        !name.starts_with("rgmii") && !name.starts_with("sdram") && !name.ends_with("delay")
    };
    let mut fetched = 0;
    let run = Run::record_except(
        STARTED + 26_000,
        &Vec::from_iter(ports.filter(is_late)),
        |board: &mut NetworkGateware, drive| {
            // Only the host's clock runs while the SDRAM starts, and while the stream's rings are emptied.
            let is_waiting =
                drive.cycle < STARTED || (STARTED + 4000..STARTED + 8000).contains(&drive.cycle);
            let turn = if is_waiting {
                0
            } else {
                drive.cycle as usize % turns.len()
            };
            (drive.clock, board.uart_rx) = (clock(turns[turn]), true);
            board.sdram_at_fall = drive.cycle as u32 & 0x1FF;
            if turn % 3 == 1 {
                [board.rgmii_rx_at_rise, board.rgmii_rx_at_fall] =
                    wire.clock([board.rgmii_tx_at_rise(), board.rgmii_tx_at_fall()]);
                wire.take()
                    .iter()
                    .for_each(|frame| window.take(Datagram::of(frame).unwrap().payload).unwrap());
                if wire.backlog() == 0 {
                    let due = window
                        .poll(std::time::Duration::from_micros(2 * drive.cycle))
                        .unwrap();
                    due.iter()
                        .for_each(|datagram| wire.send(&frame_from(1, datagram)));
                }
                fetched += window.take_output().len();
            }
        },
    );
    assert!(
        window.backlog() == 0 && fetched > 0,
        "{} {fetched}",
        window.backlog()
    );
    run
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_session_over_ethernet_in_icarus() {
    network_session().check_icarus();
}
