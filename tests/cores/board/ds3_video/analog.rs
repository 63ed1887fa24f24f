//! A board from a camera's ADC to a television's DAC.

use super::pins::{Bench, Clock, FRAME_SECONDS, LINE_HZ, next_edge};
use videotrunk_registers::analog::{ADC_RATE, register as analog};
use videotrunk_registers::{Register, register};
use videotrunk_test_support::analog::{Adc, degrees, hacktv, tone, weighted_snr};
use videotrunk_types::ntsc::{LINE_PELS, SAMPLE_RATE};

/// The clocks of a pel.
const PEL: f64 = LINE_HZ / SAMPLE_RATE;

/// Runs a board whose line is looped by a cable, on the `codes` at its ADC's twelve pins. Gives those
/// at its DAC's ten in the last frame.
fn run(settings: &[(Register, &str)], codes: &[u16], frames: f64) -> (Bench, Vec<u16>) {
    let on_line = [
        (register::tx_clock, "oscillator"),
        (register::loopback, "none"),
        (register::video_source, "adc"),
        (analog::adc_mode, "genlock"),
        (analog::dac_mode, "resampled"),
    ];
    let mut bench = Bench::new(&[&on_line, settings].concat());
    let mut clocks = [
        Clock::new(1.3e6, 0.0, 0.1),
        Clock::new(LINE_HZ, 0.0, 0.0),
        Clock::new(LINE_HZ, 0.0, 0.37),
        Clock::new(LINE_HZ, 0.0, 0.81),
    ];
    let (mut codes, mut played) = (codes.iter(), Vec::new());
    loop {
        let (clock, now) = next_edge(&mut clocks);
        let (rails, board) = (bench.rails(), &mut bench.0);
        match clock {
            _ if now > frames * FRAME_SECONDS => return (bench, played),
            0 => board.tick_host_clock(),
            1 => {
                board.tick_tx_clock();
                if board.analog_divided_clock() {
                    let code = codes.next().unwrap();
                    (board.converters_adc, board.analog_adc_low) = (code >> 3, *code as u8 & 7);
                    board.tick_converters_adc_clock();
                }
            }
            2 => bench.receive(rails),
            _ => {
                board.tick_rx_clock();
                if now > (frames - 1.0) * FRAME_SECONDS {
                    played.push(board.converters_dac() << 1 | u16::from(board.analog_dac_low()));
                }
            }
        }
    }
}

/// The levels of a field's lines, from line 10 and from the sync edge, as a television finds them.
fn lines(levels: &[f64]) -> Vec<&[f64]> {
    let is_low = |at: usize| levels[at..at + 25].iter().sum::<f64>() < 25.0 * 64.0;
    let edges = (1..levels.len() - 3000).filter(|&at| is_low(at) && !is_low(at - 1));
    let edges: Vec<_> = edges.map(|at| at + 12).collect();
    let is_broad = |edge: &usize| is_low(edge + 600);
    let last_broad = edges
        .windows(2)
        .position(|pair| is_broad(&pair[0]) && !is_broad(&pair[1]));
    let is_line_sync = |edge: &&usize| is_low(**edge + 150);
    let lines = edges[last_broad.unwrap() + 1..].iter().filter(is_line_sync);
    lines
        .take(250)
        .map(|&edge| &levels[edge..edge + 2843])
        .collect()
}

fn reversed(code: u16, bits: u32) -> u16 {
    code.reverse_bits() >> (16 - bits)
}

#[test]
#[ignore = "needs hacktv"]
fn colour_bars_go_from_adc_pins_to_dac_pins_with_56_db_to_spare() {
    let mut signal = hacktv("test:colourbars", 6);
    for (number, line) in signal.chunks_mut(LINE_PELS).enumerate() {
        // A shallow ramp crosses the steps of both converters and of the codec.
        if (170..250).contains(&(number % 525 % 263)) {
            (160..900).for_each(|pel| line[pel] = 240.0 + 0.04 * pel as f32);
        }
    }
    // Both modules invert, and have their bits the other way round.
    let codes = Adc::new(ADC_RATE, 10).capture(&signal[200 * LINE_PELS..]);
    let codes: Vec<_> = codes
        .iter()
        .map(|code| reversed(!code >> 2, 10) << 2)
        .collect();
    let wiring = [
        (analog::adc_polarity, "inverted"),
        (analog::adc_order, "reversed-10"),
        (analog::dac_polarity, "inverted"),
        (analog::dac_order, "reversed-10"),
    ];
    let (mut bench, played) = run(&wiring, &codes, 5.4);
    assert!(bench.is("video-in-locked") && bench.is("video-live") && bench.is("dac-running"));
    assert_eq!(bench.read(analog::input_state), 0b1111);
    // Sync to white is 392 of the ADC's 800 levels.
    let share = f64::from(bench.read(analog::input_sync)) * 0.32 * 3.5 / 4096.0;
    assert!((share - 0.49).abs() < 0.01, "{share}");
    assert!(bench.0.analog_gives_adc_clock() && bench.0.analog_dac_clock_halves() == 0b10);

    let levels: Vec<_> = played
        .iter()
        .map(|code| f64::from(reversed(!code, 10)) / 2.0)
        .collect();
    let lines = lines(&levels);
    let mut worst = 0.0_f64;
    for line in &lines[128..136] {
        // A television's oscillator has the camera's frequency, which is 100 ppm low.
        let phase = |pel: f64, pels: f64| {
            let start = ((pel - 19.5) * PEL) as usize;
            tone(
                &line[start..][..(pels * PEL) as usize],
                0.25 / PEL * (1.0 - 100e-6),
                start,
            )
            .1
        };
        // Yellow, cyan, green, magenta, red and blue, with the burst at 180 degrees.
        for (bar, hue) in (1..).zip([167.1, 283.5, 240.7, 60.7, 103.5, 347.1]) {
            let measured = phase(180.0 + 94.5 * f64::from(bar), 40.0) - phase(100.0, 28.0) + 180.0;
            worst = worst.max(degrees(measured - hue).abs());
        }
    }
    let ramps: Vec<_> = lines[170..230]
        .iter()
        .map(|line| &line[600..][..2048])
        .collect();
    let snr = weighted_snr(&ramps);
    eprintln!("hues within {worst:.2} degrees, and noise {snr:.1} dB down");
    assert!(worst <= 2.0 && snr >= 56.0);
}

#[test]
#[ignore = "needs hacktv"]
fn a_source_that_is_too_fast_gives_black_on_a_valid_line() {
    let adc = Adc {
        ppm: -730.0,
        ..Adc::new(ADC_RATE, 8)
    };
    let (mut bench, played) = run(&[], &adc.capture(&hacktv("test:colourbars", 4)), 3.5);
    let state = bench.read(analog::input_state);
    assert_eq!(state >> analog::input_state.code("off-rate"), 1);
    assert!(bench.is("video-live") && !bench.is("video-in-locked"));
    assert_eq!(bench.read(register::missed_flags), 0);
    let levels: Vec<_> = played.iter().map(|&code| f64::from(code) / 2.0).collect();
    for line in &lines(&levels)[20..240] {
        assert!(
            line[600..2600]
                .iter()
                .all(|level| (level - 141.0).abs() < 3.0)
        );
    }
}
