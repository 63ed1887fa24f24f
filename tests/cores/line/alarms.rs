//! Every alarm is one spell for as long as it is sent, and none otherwise, on lines with errors.
//!
//! `ALARM_SEEDS=100` in the environment makes the sweep longer.

use super::multiplex::{DS1, DS2, DS3};
use crate::cores::{Ds1Deframer, M12Demultiplexer, M23Deframer};
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_test_support::trunk::*;

const RATIOS: [f64; 4] = [0.0, 1e-5, 1e-4, 1e-3];

/// Sends `before`, `during` and `before` again. `watch` makes a receiver, which takes a bit and gives
/// its alarms. Only the alarm `sent` may rise, and it must follow `during` within 0.1 s.
#[track_caller]
fn sweep<const N: usize, W: FnMut(bool) -> [bool; N]>(
    rate: f64,
    [before, during]: [&[bool]; 2],
    sent: Option<usize>,
    watch: impl Fn() -> W,
) {
    let seeds = std::env::var("ALARM_SEEDS").map_or(1, |text| text.parse().unwrap());
    let edges = [before.len(), before.len() + during.len()];
    for (ratio, seed) in RATIOS.iter().flat_map(|&r| (0..seeds).map(move |s| (r, s))) {
        let line = spoil([before, during, before].concat(), ratio, seed);
        let (mut watch, mut levels, mut changes) = (watch(), [false; N], vec![vec![]; N]);
        for (at, bit) in line.into_iter().enumerate() {
            let now = watch(bit);
            if now != levels {
                (0..N).for_each(|n| changes[n].extend((now[n] != levels[n]).then_some(at)));
                levels = now;
            }
        }
        for (alarm, changes) in changes.iter().enumerate() {
            let edges = if sent == Some(alarm) { &edges[..] } else { &[] };
            let follows =
                |(&at, &edge): (&usize, &usize)| at >= edge && ((at - edge) as f64) < 0.1 * rate;
            assert!(
                changes.len() == edges.len() && changes.iter().zip(edges).all(follows),
                "alarm {alarm} at {ratio}, seed {seed}: {changes:?} for {edges:?}"
            );
        }
    }
}

const AIS: Option<usize> = Some(0);
const RAI: Option<usize> = Some(1);
const IDLE: Option<usize> = Some(2);

fn ds1_alarms(esf: bool) -> impl FnMut(bool) -> [bool; 2] {
    let mut core = Ds1Deframer::default();
    (core.enable, core.esf) = (true, esf);
    move |bit| {
        core.data = bit;
        core.tick();
        [core.ais(), core.rai()]
    }
}

/// The payload of so many multiframes, each 3 ms.
fn payload(multiframes: usize) -> Vec<bool> {
    random_bits(multiframes as u64, multiframes * 24 * 192)
}

fn yellow(multiframes: usize) -> Vec<bool> {
    let mut bits = payload(multiframes);
    bits.iter_mut()
        .skip(1)
        .step_by(8)
        .for_each(|bit| *bit = false);
    sf(&bits, SF)
}

#[test]
fn on_an_sf() {
    let (before, ones) = (sf(&payload(36), SF), vec![true; 320 * 24 * 193]);
    for (during, sent) in [
        (yellow(320), RAI),
        (sf(&payload(320), SF_WITH_RAI), RAI),
        (sf(&ones[..320 * 24 * 192], SF), None),
        (ones, AIS),
    ] {
        sweep(DS1, [&before, &during], sent, || ds1_alarms(false));
    }
}

#[test]
fn on_an_esf() {
    let (before, ones) = (esf(&payload(36), FLAG), vec![true; 320 * 24 * 193]);
    let rai = code_word("000000");
    let with_ci = rai.repeat(100) + &code_word("011111").repeat(22);
    for (during, sent) in [
        (esf(&payload(320), &rai), RAI),
        (esf(&payload(320), &with_ci), RAI),
        // It is one bit from the alarm's word.
        (esf(&payload(320), &code_word("000010")), None),
        (esf(&ones[..320 * 24 * 192], FLAG), None),
        (ones, AIS),
    ] {
        sweep(DS1, [&before, &during], sent, || ds1_alarms(true));
    }
}

fn spells(line: &[bool], mut alarm: impl FnMut(bool) -> bool) -> Vec<bool> {
    let mut levels: Vec<_> = line.iter().map(|&bit| alarm(bit)).collect();
    levels.dedup();
    levels
}

#[test]
fn the_remote_alarm_outlasts_a_reframe_but_not_a_dead_line() {
    let esf_rai = esf(&payload(80), &code_word("000000"));
    for (is_esf, mut line) in [
        (false, yellow(80)),
        (false, sf(&payload(80), SF_WITH_RAI)),
        (true, esf_rai),
    ] {
        [3, 7]
            .iter()
            .for_each(|frame| line[(40 * 24 + frame) * 193] ^= true);
        line[(40 * 24 + 4) * 193] ^= true;
        for dead in [false, true] {
            let mut watch = ds1_alarms(is_esf);
            assert_eq!(spells(&line, |bit| watch(bit)[1]), [false, true]);
            assert_eq!(spells(&[dead; 154_400], |bit| watch(bit)[1]), [true, false]);
        }
    }
    let mut watch = ds3_alarms();
    assert_eq!(
        spells(&with_rai(m23(20)), |bit| watch(bit)[1]),
        [false, true]
    );
    assert_eq!(
        spells(&[false; 40 * 4760], |bit| watch(bit)[1]),
        [true, false]
    );
}

fn ds3_alarms() -> impl FnMut(bool) -> [bool; 3] {
    let mut core = M23Deframer::default();
    core.enable = true;
    move |bit| {
        core.data = bit;
        core.tick();
        [core.ais(), core.rai(), core.idle()]
    }
}

fn m23(frames: usize) -> Vec<bool> {
    let ds2s: Vec<_> = (0..7).map(|seed| random_bits(seed, 672 * frames)).collect();
    Multiplex::M23.multiplex(&ds2s, &[0.0; 7])
}

fn with_rai(mut line: Vec<bool>) -> Vec<bool> {
    line.chunks_mut(4760)
        .for_each(|frame| (frame[0], frame[680]) = (false, false));
    line
}

/// Frames with `text` after each overhead bit, and zeros in the C bits of `subframes`.
fn filled(mut line: Vec<bool>, text: &str, subframes: &[usize]) -> Vec<bool> {
    for (number, block) in line.chunks_mut(85).enumerate() {
        block[1..].copy_from_slice(&repeat(text, 84));
        block[0] &= !([2, 4, 6].contains(&(number % 8)) && subframes.contains(&(number / 8 % 7)));
    }
    line
}

#[test]
fn on_a_ds3() {
    let (before, long) = (m23(60), m23(500));
    for (during, sent) in [
        (filled(long.clone(), "10", &[0, 1, 2, 3, 4, 5, 6]), AIS),
        (vec![true; long.len()], AIS),
        (filled(long.clone(), "1100", &[2]), IDLE),
        (filled(long.clone(), "1", &[]), None),
        (with_rai(long), RAI),
    ] {
        sweep(DS3, [&before, &during], sent, ds3_alarms);
    }
}

#[test]
fn on_a_ds2() {
    let ds1s: Vec<_> = (0..4).map(|seed| random_bits(seed, 288 * 1000)).collect();
    let mut during = Multiplex::M12.multiplex(&ds1s, &[0.0; 4]);
    let before = during[..1176 * 40].to_vec();
    during
        .chunks_mut(1176)
        .for_each(|frame| frame[18 * 49] = false);
    sweep(DS2, [&before, &during], Some(0), || {
        let mut core = M12Demultiplexer::default();
        move |bit| {
            (core.enable, core.data) = (true, bit);
            core.tick();
            [core.rai()]
        }
    });
}
