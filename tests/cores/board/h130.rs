use crate::cores::H130Gateware;
use crate::harness::Run;

use videotrunk_test_support::bits::noise;

const CLOCK: f64 = 25e6;

/// The level at `time` of a serial line that starts to send `bytes` at 60 ms.
fn serial(bytes: &[u8], baud: f64, time: f64) -> bool {
    let place = ((time - 0.06) * baud) as usize;
    let byte = bytes.get(place / 10).filter(|_| time >= 0.06);
    byte.is_none_or(|&byte| (u16::from(byte) << 1 | 0x200) >> (place % 10) & 1 == 1)
}

/// The bytes on a serial line that was sampled at `CLOCK`.
fn bytes_on(levels: &[bool], baud: f64) -> Vec<u8> {
    let (mut bytes, mut at) = (vec![], 0);
    let middle = |bit: usize| ((bit as f64 + 0.5) * CLOCK / baud) as usize;
    while at + middle(9) < levels.len() {
        if !levels[at] {
            bytes.push(
                (0..8)
                    .map(|bit| u8::from(levels[at + middle(bit + 1)]) << bit)
                    .sum(),
            );
            at += middle(9);
        }
        at += 1;
    }
    bytes
}

#[test]
fn the_gateware_carries_every_port_round_a_loop_50_ppm_off() {
    let (video, data) = (noise(1, 20 * 123), [2, 3, 4, 5].map(|seed| noise(seed, 10)));
    let mut board = H130Gateware::default();
    let (mut video_out, mut data_out) = (vec![], [const { Vec::new() }; 4]);
    let (mut line_clocks, mut microphone, mut heard, mut speech) = (0.0, 0_u16, vec![], 0_u32);
    board.switches = 0b0111;
    for clock in 0..(0.09 * CLOCK) as u32 {
        let time = f64::from(clock) / CLOCK;
        board.video_in = serial(&video, 3e6, time);
        board.data_in = (0..4)
            .map(|port| u8::from(serial(&data[port], 115_200.0, time)) << port)
            .sum();
        board.tick_clock();
        video_out.push(board.video_out());
        (0..4).for_each(|port| data_out[port].push(board.data_out() >> port & 1 == 1));
        if time * 1_544_000.0 * 1.000_05 > line_clocks {
            line_clocks += 1.0;
            board.speech_in = microphone & 0x8000 != 0;
            microphone = if board.speech_in_sync() {
                0x9200
            } else {
                microphone << 1
            };
            speech = if board.speech_out_sync() {
                1
            } else {
                speech << 1 | u32::from(board.speech_out())
            };
            if speech.checked_ilog2() == Some(16) {
                heard.push(speech as u16);
            }
            (board.rpos, board.rneg) = (board.tpos(), board.tneg());
            board.tick_tx_clock();
            board.tick_rx_clock();
        }
    }
    assert_eq!(board.leds() & 0x7F, 0b1_1100);
    assert!(bytes_on(&video_out, 3e6) == video);
    for (levels, sent) in data_out.iter().zip(&data) {
        assert!(
            bytes_on(levels, 115_200.0)
                .windows(10)
                .any(|bytes| bytes == sent)
        );
    }
    assert!(heard.ends_with(&[0x9200; 100]));
}

/// The line is looped, and every serial port is sent bytes. No queue fills in this time.
fn busy_run() -> Run {
    Run::record_except(
        400_000,
        &["video_hold_off", "data_hold_off"],
        |board: &mut H130Gateware, drive| {
            // The line's clocks are far faster than life, so that the receiver aligns soon.
            drive.clock = [0, 1, 0, 2][drive.cycle as usize % 4];
            let time = 0.06 + (drive.cycle / 2) as f64 / CLOCK;
            board.video_in = serial(&[0x5A; 9000], 3e6, time);
            board.data_in = 0xF * u8::from(serial(&[0xC3; 400], 115_200.0, time));
            (board.switches, board.speech_in) = (0b0111, drive.bit());
            (board.rpos, board.rneg) = (board.tpos(), board.tneg());
        },
    )
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn its_start_in_icarus() {
    let late = "video_out data_out";
    busy_run().first(20_000, late).check_icarus();
}

#[test]
#[ignore = "needs Yosys and g++"]
fn all_of_it_in_cxxrtl() {
    busy_run().check_cxxrtl();
}
