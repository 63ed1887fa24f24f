//! `inspect` of alarms, patterns, codes, reports and errored seconds.

use serde_json::{Value, json};
use videotrunk_model::line::code::Ds1Code;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_test_support::bits::pack;
use videotrunk_test_support::trunk::*;
use videotrunk_tests::Scratch;
use videotrunk_types::Pattern;

use super::inspect::{assert_near, inspect, inspect_on_both, m23};
use super::symbol_bytes;

fn t1(line: &[bool]) -> Value {
    inspect("a.t1", &pack(line))
}

fn t1_on_both(line: &[bool]) -> Value {
    inspect_on_both("a.t1", &pack(line))
}

fn text(line: &[bool]) -> String {
    let folder = Scratch::default();
    folder.write("a.t1", pack(line));
    folder.run("inspect a.t1").stdout
}

fn spells(report: &Value) -> Vec<&str> {
    let spells = report["alarm_spells"].as_array().unwrap().iter();
    spells
        .map(|spell| spell["alarm"].as_str().unwrap())
        .collect()
}

#[test]
fn an_alarm_is_one_spell_through_errors() {
    let mut yellow = random_bits(1, 192 * 2400);
    let in_frame_12 = t1_on_both(&sf(&yellow, SF_WITH_RAI)[1001..]);
    assert_eq!(
        json!([
            in_frame_12["signal"],
            in_frame_12["framing_errors"],
            spells(&in_frame_12)
        ]),
        json!(["sf", 0, ["RAI"]])
    );
    yellow
        .iter_mut()
        .skip(1)
        .step_by(8)
        .for_each(|bit| *bit = false);
    assert_eq!(
        spells(&t1_on_both(&spoil(sf(&yellow, SF), 1e-3, 1))),
        ["RAI"]
    );
    assert_eq!(
        spells(&t1_on_both(&spoil(vec![true; 400_000], 1e-3, 1))),
        ["OOF", "AIS"]
    );
    let ones = inspect_on_both("a.ds3", &pack(&spoil(vec![true; 4760 * 60], 1e-3, 1)));
    assert_eq!(
        json!([ones["signal"], spells(&ones)]),
        json!(["ais", ["OOF", "AIS"]])
    );
}

#[test]
fn zeros_are_a_loss_of_signal_only_when_the_frame_goes_with_them() {
    let mut line = esf(&[false; 192 * 800], FLAG);
    assert!(spells(&t1_on_both(&line)).is_empty());
    line = esf(&random_bits(1, 192 * 800), FLAG);
    line[77_200..84_920].fill(false);
    let report = t1_on_both(&line);
    assert_eq!(spells(&report), ["LOS", "OOF"]);
    assert_near(&report["alarm_spells"][0]["start"], 0.050_12, 2e-5);
    assert_near(&report["alarm_spells"][0]["end"], 0.055_12, 2e-5);
    assert_eq!(spells(&t1_on_both(&[false; 800])), ["OOF", "LOS"]);

    // With no stuffing the C bits are zeros too.
    let line = Multiplex::M23.multiplex(&vec![vec![false; 672 * 30]; 7], &[582.0; 7]);
    let report = inspect_on_both("a.ds3", &pack(&line));
    assert_eq!(
        json!([report["alarms"], report["pattern"]["name"]]),
        json!([[], "all zeros"])
    );
}

#[test]
fn every_pattern_is_named_and_its_errors_counted_in_any_frame() {
    for (number, &sent) in Pattern::ALL.iter().enumerate() {
        for (way, signal) in ["esf", "sf", "sf", "pattern"].into_iter().enumerate() {
            let is_even = [Pattern::AllOnes, Pattern::AllZeros].contains(&sent);
            if is_even && signal == "pattern" {
                continue;
            }
            let invert = number < 7 && (number + way) % 2 == 1;
            let mut bits = pattern(sent, 60_000).split_off(100 + number + way);
            bits.iter_mut().for_each(|bit| *bit ^= invert);
            let mut line = match way {
                0 => esf(&bits, FLAG),
                1 => sf(&bits, SF),
                _ => bits,
            };
            if way == 2 {
                line.iter_mut()
                    .step_by(193)
                    .zip(cycle(SF))
                    .for_each(|(bit, f)| *bit = f);
            }
            [40_000, 50_000].iter().for_each(|&at| line[at] ^= true);
            let report = t1(&line[1001..]);
            let found = &report["pattern"];
            assert_eq!(
                json!([
                    report["signal"],
                    found["name"],
                    found["inverted"],
                    found["errors"]
                ]),
                json!([signal, sent.name(), invert, 2]),
                "{sent:?}, way {way}"
            );
            assert_eq!(
                report["loop_codes"][0]["name"].as_str(),
                sent.is_loop_code().then(|| sent.name())
            );
        }
    }
}

#[test]
fn a_fixed_pattern_with_no_frame_is_read_as_it_is_at_every_phase() {
    let bits = pattern(Pattern::ThreeIn24, 60_000);
    for phase in 0..8 {
        let report = t1(&bits[phase..]);
        assert_eq!(
            json!([report["signal"], report["pattern"]["name"]]),
            json!(["pattern", "3 in 24"])
        );
    }
}

#[test]
fn the_table_names_only_what_is_there() {
    let plain = text(&sf(&pattern(Pattern::Prbs15, 192 * 300), SF));
    assert!(
        plain.contains("2^15-1, with 0 errors")
            && !plain.contains("inverted")
            && !plain.contains("loop")
    );
    let inverse: Vec<_> = pattern(Pattern::Qrss, 20_000)
        .iter()
        .map(|bit| !bit)
        .collect();
    assert!(text(&inverse).contains("QRSS, inverted"));
    let codes = text(&[repeat("11000", 15_440), repeat("100", 30_880)].concat());
    assert!(
        codes.contains("NIU loop up from 2.") && codes.contains("loop down from 13."),
        "{codes}"
    );
}

/// An HDLC frame, with these octets of FCS.
fn hdlc(octets: &[u8]) -> String {
    let bits: String = octets
        .iter()
        .map(|octet| format!("{:08b}", octet.reverse_bits()))
        .collect();
    [FLAG, &bits.replace("11111", "111110"), FLAG].concat()
}

#[test]
fn the_data_link_has_its_code_words_and_reports() {
    let mut report = [
        0x38, 0x01, 0x03, 0x00, 0x07, 0x40, 0x12, 0x00, 0x01, 0x01, 0x40, 0x90, 0xBC,
    ];
    let good = hdlc(&report);
    report[4] = 0x1F;
    let words = code_word("000111").repeat(10) + &code_word("110011").repeat(4);
    let link = [
        FLAG.repeat(9).as_str(),
        &good,
        &hdlc(&report),
        &good[..50],
        &words,
        &FLAG.repeat(4),
    ]
    .concat();
    let line = esf(&random_bits(1, 2 * 192 * link.len()), &link);
    let found = t1_on_both(&line);
    let words = [0, 1]
        .map(|at| &found["code_words"][at])
        .map(|word| json!([word["code"], word["name"], word["times"]]));
    assert_eq!(
        json!(words),
        json!([
            ["000111", "line loopback activate", 10],
            ["110011", null, 4]
        ])
    );
    let reports = &found["performance_reports"];
    assert_eq!(
        json!([
            reports["good"],
            reports["bad"],
            reports["reports"][0]["from"]
        ]),
        json!([1, 1, "customer"])
    );
    let seconds = reports["reports"][0]["last_four_seconds"]
        .as_array()
        .unwrap()
        .iter();
    let seconds = seconds.map(|second| {
        json!([
            second["number"],
            second["crc_errors"],
            second["code_violation"],
            second["severely_errored_framing"]
        ])
    });
    assert_eq!(
        Value::from_iter(seconds),
        json!([
            [3, "2-5", false, false],
            [2, "1", true, false],
            [1, "0", false, false],
            [0, "320 or more", false, true]
        ])
    );
    let table = text(&line);
    assert!(
        table.contains(
            "2-5 CRC errors; 1 CRC error, a code violation; clean; 320 or more CRC errors, severely"
        ),
        "{table}"
    );
}

fn seconds(report: &Value) -> Value {
    let keys = [
        "seconds",
        "errored_seconds",
        "severely_errored_seconds",
        "unavailable_seconds",
    ];
    json!(keys.map(|key| &report["performance"][key]))
}

#[test]
fn each_kind_of_line_has_its_rule_for_errored_seconds() {
    const SECOND: usize = 1_544_000;
    let payload = random_bits(1, 192 * 8000 * 21 / 10);
    // One CRC error in the first second, and one in every multiframe of the next.
    let mut line = esf(&payload, FLAG);
    (SECOND..2 * SECOND - 9000)
        .step_by(4632)
        .chain([100_000])
        .for_each(|at| line[at + 9] ^= true);
    assert_eq!(seconds(&t1(&line)), json!([3, 2, 1, 0]));

    // A violation in the first second, and a framing error in the next.
    let mut line = sf(&payload[..192 * 8400], SF);
    line[SECOND] ^= true;
    let mut symbols = Ds1Code::B8zs.encode(&line);
    let ones = 9000
        + line[9000..]
            .windows(6)
            .position(|six| six == [true; 6])
            .unwrap();
    symbols[ones + 3..]
        .iter_mut()
        .for_each(|symbol| *symbol = -*symbol);
    assert_eq!(
        seconds(&inspect("a.b8zs", &symbol_bytes(&symbols))),
        json!([2, 2, 1, 0])
    );

    for (errors, severe) in [(43, 0), (44, 1)] {
        let mut line = m23(60);
        (10..10 + errors).for_each(|frame| line[4760 * frame + 9] ^= true);
        assert_eq!(
            seconds(&inspect("a.ds3", &pack(&line))),
            json!([1, 1, severe, 0])
        );
    }
}
