//! Captures as people save them.

use serde_json::{Value, json};
use videotrunk_model::line::code::{B3zsEncoder, Ds1Code};
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_test_support::bits::{pack, unpack};
use videotrunk_test_support::trunk::*;
use videotrunk_tests::Scratch;
use videotrunk_tests::analyser::{Channel, Probe, session};
use videotrunk_types::Pattern;

use crate::instruments::ds0::tones;

const DS1: f64 = 1.544e6;
const DS3: f64 = 44.736e6;

/// An ESF with 2^15-1 and three wrong bits, from the middle of a frame.
fn ds1() -> Vec<bool> {
    let mut line = esf(&pattern(Pattern::Prbs15, 192 * 240), FLAG).split_off(1000);
    [30_000, 35_000, 40_000]
        .iter()
        .for_each(|&at| line[at] ^= true);
    line
}

/// A DS3 with one wrong payload bit.
fn ds3() -> Vec<bool> {
    let ds2s: Vec<_> = (0..7).map(|seed| random_bits(seed, 672 * 10)).collect();
    let mut line = Multiplex::M23.multiplex(&ds2s, &[0.0; 7]).split_off(1000);
    line[30_000] ^= true;
    line
}

/// Checks that `call` finds the line of `ds1` or `ds3`, in one way, and says `how`.
#[track_caller]
fn assert_read(folder: &Scratch, call: &str, system: &str, how: &str) {
    let report = folder.json(&format!("inspect {call}"));
    let (reading, pattern) = (&report["reading"], &report["pattern"]);
    let found = json!([
        report["signal"],
        report["alarms"],
        report["parity_errors"],
        pattern["errors"],
        pattern["inverted"],
        reading["also_fits"]
    ]);
    let expected = match system {
        "t1" => json!(["esf", [], 3, 3, false, []]),
        _ => json!(["m23", [], 1, null, null, []]),
    };
    assert_eq!(found, expected, "{call}: {reading}");
    assert!(
        report["code_violations"].as_u64().unwrap_or(0) == 0,
        "{call}"
    );
    assert!(
        reading["description"].as_str().unwrap().contains(how),
        "{call}: {reading}"
    );
}

fn turned(bits: &[bool], reverse: bool, mask: u8) -> Vec<u8> {
    let turn = |byte: u8| if reverse { byte.reverse_bits() } else { byte } ^ mask;
    pack(bits).into_iter().map(turn).collect()
}

fn digits(bits: &[bool]) -> String {
    bits.iter()
        .map(|&bit| if bit { '1' } else { '0' })
        .collect()
}

#[test]
fn bits_are_read_in_any_order_polarity_and_packing() {
    let folder = Scratch::default();
    for (system, line) in [("t1", ds1()), ("ds3", ds3())] {
        let text = digits(&line);
        let rows = text
            .as_bytes()
            .chunks(61)
            .flat_map(|row| [row, b" \r\n"].concat());
        let wide = format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for (format, bytes, how) in [
            (system, turned(&line, false, 0), "MSB first"),
            (system, turned(&line, true, 0), "LSB first"),
            (system, turned(&line, false, 0xFF), "MSB first, inverted"),
            ("bin", turned(&line, true, 0xFF), "LSB first, inverted"),
            (
                system,
                line.iter().map(|&bit| u8::from(!bit)).collect(),
                "a bit a byte, inverted",
            ),
            (system, text.clone().into_bytes(), "ASCII"),
            ("txt", rows.collect(), "ASCII"),
            ("txt", wide, "ASCII"),
        ] {
            folder.write(&format!("a.{format}"), bytes);
            assert_read(&folder, &format!("a.{format}"), system, how);
        }
    }
}

#[test]
fn the_reading_is_found_after_a_long_alarm_and_through_errors() {
    let folder = Scratch::default();
    let line = spoil(esf(&random_bits(1, 192 * 800), FLAG), 1e-3, 1);
    folder.write(
        "a.t1",
        turned(&[vec![true; 400_000], line].concat(), true, 0xFF),
    );
    let report = folder.json("inspect a.t1");
    assert_eq!(
        json!([report["signal"], report["alarms"]]),
        json!(["esf", ["AIS", "OOF"]])
    );
}

#[test]
fn an_inverted_sf_is_told_by_its_payload_or_both_readings_are_named() {
    let folder = Scratch::default();
    let reading = |payload: &[bool], mask: u8, flags: &str| {
        folder.write("a.t1", turned(&sf(payload, SF), false, mask));
        let report = folder.json(&format!("inspect a.t1 {flags}"));
        let is_inverted = report["reading"]["description"]
            .to_string()
            .contains("inverted");
        json!([
            report["signal"],
            is_inverted,
            report["reading"]["also_fits"]
        ])
    };
    let (noise, sound) = (random_bits(1, 192 * 600), unpack(&tones(600, 2)));
    assert_eq!(reading(&sound, 0, ""), json!(["sf", false, []]));
    assert_eq!(reading(&sound, 0xFF, ""), json!(["sf", true, []]));
    assert_eq!(
        reading(&noise, 0xFF, ""),
        json!(["sf", false, ["--invert"]])
    );
    assert_eq!(reading(&noise, 0xFF, "--invert"), json!(["sf", true, []]));
    assert_eq!(
        reading(&sound, 0xFF, "--no-invert"),
        json!(["sf", false, []])
    );
}

fn clock(_: usize, phase: f64) -> bool {
    phase >= 0.5
}

fn b3zs(line: &[bool]) -> Vec<i8> {
    let mut symbols = vec![];
    B3zsEncoder::default().push(&pack(line), &mut symbols);
    symbols
}

#[test]
fn any_wiring_is_found_in_any_container() {
    let (folder, line) = (Scratch::default(), ds1());
    let [b8zs, ami] = [Ds1Code::B8zs, Ds1Code::Ami].map(|code| code.encode(&line));
    let data: Channel = &|at, _| line[at];
    let (unused, frame_pulse): (Channel, Channel) = (&|_, _| true, &|at, _| at % 193 == 0);
    let (positive, negative): (Channel, Channel) = (&|at, _| b8zs[at] > 0, &|at, _| b8zs[at] < 0);
    let half = |sign: i8| {
        let ami = &ami;
        move |at: usize, phase: f64| ami[at] == sign && phase < 0.5
    };
    let (half_positive, half_negative) = (half(1), half(-1));
    let wirings: [(&[Channel], f64, &str); 8] = [
        (
            &[unused, data, frame_pulse, &clock],
            0.0,
            "on D1, at the rising edge of D3",
        ),
        (
            &[&|_, phase| phase < 0.5, &|at, _| !line[at]],
            0.0,
            "on D1, inverted, at the falling edge of D0",
        ),
        (
            &[negative, &clock, positive],
            20.0,
            "in B8ZS on the rails D0 and D2, at the rising",
        ),
        (
            &[&clock, &half_positive, &half_negative],
            0.0,
            "in AMI on the rails D1 and D2, just after the falling",
        ),
        (
            &[&half_positive, unused, &half_negative],
            130.0,
            "in AMI on the rails D0 and D2, with a recovered",
        ),
        (
            &[&|at, phase| !half_positive(at, phase), &|at, phase| {
                !half_negative(at, phase)
            }],
            -130.0,
            "with low pulses",
        ),
        (
            &[positive, negative],
            -130.0,
            "in B8ZS on the rails D0 and D1, with a recovered",
        ),
        (&[data], 130.0, "on D0, with a recovered"),
    ];
    for (number, (channels, ppm, how)) in wirings.into_iter().enumerate() {
        let probe = Probe::new(channels, line.len(), DS1 * (1.0 + ppm * 1e-6), 10e6);
        let (name, bytes) = match number % 4 {
            0 => ("a.sr", probe.sigrok()),
            1 => ("a.vcd", probe.vcd().into_bytes()),
            2 => ("a.csv", probe.csv_of_changes().into_bytes()),
            _ => ("a.csv", probe.csv_of_samples().into_bytes()),
        };
        folder.write(name, bytes);
        assert_read(&folder, name, "t1", how);
    }

    let (line, symbols) = (ds3(), b3zs(&ds3()));
    let rail = |sign: i8| {
        let symbols = &symbols;
        move |at: usize, phase: f64| symbols[at] == sign && phase < 0.5
    };
    let probe = Probe::new(&[&rail(1), &rail(-1)], symbols.len(), DS3 * 1.00002, 250e6);
    folder.write("a.sr", probe.sigrok());
    assert_read(&folder, "a.sr", "ds3", "in B3ZS");
    // A simulator's clock may have any rate.
    folder.write(
        "a.vcd",
        Probe::new(&[&clock, &|at, _| line[at]], line.len(), 1e6, 2e6).vcd(),
    );
    assert_read(&folder, "a.vcd", "ds3", "a DS3 on D1");
}

#[test]
fn a_table_may_come_from_a_spreadsheet_or_have_no_rate() {
    let (folder, line) = (Scratch::default(), ds1());
    let symbols = Ds1Code::B8zs.encode(&line);
    let probe = Probe::new(
        &[&|at, _| symbols[at] > 0, &|at, _| symbols[at] < 0],
        line.len(),
        DS1,
        8e6,
    );
    let table = probe
        .csv_of_changes()
        .replace(',', ";")
        .replace('.', ",")
        .replace('\n', "\r\n");
    folder.write(
        "a.csv",
        probe
            .csv_of_changes()
            .replace('\n', ",a note\n")
            .replace("D0,D1", "0,1"),
    );
    assert_read(&folder, "a.csv", "t1", "the rails 0 and 1");
    folder.write("a.csv", format!("\u{FEFF}Span 7\r\n\r\n{table};;\r\n"));
    assert_read(&folder, "a.csv", "t1", "D0 and D1");
    folder.write(
        "a.csv",
        probe.csv_of_samples().split_once("logic\n").unwrap().1,
    );
    assert_read(&folder, "a.csv", "t1", "column 1 and column 2");
}

#[test]
fn two_lines_in_a_trace_are_both_named_and_flags_choose() {
    let (folder, line) = (Scratch::default(), ds1());
    let other = esf(&random_bits(1, 192 * 240), FLAG).split_off(1000);
    let probe = Probe::new(
        &[&clock, &|at, _| other[at], &|at, _| line[at]],
        line.len(),
        DS1,
        5e6,
    );
    folder.write("a.sr", probe.sigrok());
    assert_eq!(
        folder.json("inspect a.sr")["reading"]["also_fits"],
        json!(["--data-channel 'D2'"])
    );
    assert_read(
        &folder,
        "a.sr --data-channel d2 --clock-channel D0 --clock-edge rising --line ds1",
        "t1",
        "on D2",
    );
    assert_read(
        &folder,
        "a.sr --data-channel D2 --clock-channel none",
        "t1",
        "recovered",
    );
    let piped = folder.shell("cat a.sr | $VT inspect - --input-format sr --data-channel D2 --json");
    assert_eq!(
        serde_json::from_str::<Value>(&piped).unwrap()["pattern"]["errors"],
        3
    );
}

#[test]
fn ais_needs_no_frame_to_be_found_in_a_trace() {
    let folder = Scratch::default();
    let rail = |odd: usize| move |at: usize, phase: f64| at % 2 == odd && phase < 0.5;
    let wirings: [&[Channel]; 2] = [
        &[&|_, _| false, &clock, &|_, _| true],
        &[&rail(0), &rail(1)],
    ];
    for channels in wirings {
        folder.write("a.sr", Probe::new(channels, 20_000, DS1, 12e6).sigrok());
        let report = folder.json("inspect a.sr");
        assert_eq!(
            json!([report["system"], report["signal"]]),
            json!(["t1", "ais"])
        );
    }
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigroks_own_files_are_read() {
    let (folder, line) = (Scratch::default(), ds1());
    folder.write(
        "raw",
        Probe::new(&[&|at, _| line[at], &clock], line.len(), DS1, 6e6).samples,
    );
    folder.shell("sigrok-cli -I binary:numchannels=8:samplerate=6000000 -i raw -o a.sr");
    folder.shell("sigrok-cli -i a.sr -O vcd -o a.vcd && sigrok-cli -i a.sr -O csv -o a.csv");
    for name in ["a.sr", "a.vcd", "a.csv"] {
        assert_read(&folder, name, "t1", "on 0, at the rising edge of 1");
    }
}

#[test]
fn decode_and_demux_read_captures_too() {
    let (folder, systems) = crate::system::clips();
    for [system, input, output] in systems
        .into_iter()
        .filter(|system| ["ds3", "t1"].contains(&system[0]))
    {
        folder.json(&format!(
            "encode in.{input} -o a.{system} --frames 2 --engine model"
        ));
        folder.write(
            "b.bin",
            turned(&unpack(&folder.read(&format!("a.{system}"))), true, 0xFF),
        );
        let decode = |line: &str| {
            let summary = folder.json(&format!("decode {line} -o out.{output} --engine model"));
            (
                folder.read(&format!("out.{output}")),
                summary["notes"].to_string(),
            )
        };
        let (plain, capture) = (decode(&format!("a.{system}")), decode("b.bin"));
        assert!(
            plain.0 == capture.0 && !plain.1.contains("read as"),
            "{system}"
        );
        assert!(capture.1.contains("LSB first, inverted"), "{}", capture.1);
    }
    folder.json("mux --pattern 3=qrss --seconds 0.004 -o a.ds3");
    folder.write("a.txt", digits(&unpack(&folder.read("a.ds3"))));
    folder.shell(
        "$VT demux a.ds3 -t 3 -o one.t1 && $VT demux a.txt -t 3 -o two.t1 && cmp one.t1 two.t1",
    );
}

#[test]
fn bad_captures_and_calls_are_refused() {
    let folder = Scratch::default();
    let probe = Probe::new(&[&clock, &|at, _| at % 3 == 0], 100, DS1, 6e6);
    let (metadata, zip) = (probe.sigrok_metadata(), probe.sigrok());
    // Every part says that it unpacks to nearly 4 GiB.
    let mut bomb = zip.clone();
    for at in
        (0..zip.len()).filter(|&at| zip[at..].starts_with(b"PK\x01\x02") && zip[at + 46] == b'l')
    {
        bomb[at + 27] = 0xFE;
    }
    let rails = Probe::new(
        &[&|at, _| at % 4 == 0, &|at, _| at % 4 == 1],
        100,
        DS1,
        12e6,
    )
    .vcd();
    for (name, bytes, cause) in [
        ("a.txt", b"0101\n01x1".to_vec(), "line 2 has 'x'"),
        (
            "a.csv",
            probe
                .csv_of_changes()
                .replace("-0.0010000000", "n/a")
                .into_bytes(),
            "line 2: \"n/a\" is not a time",
        ),
        (
            "a.vcd",
            Probe::new(&[&clock], 100, DS1, 6e6).vcd().into_bytes(),
            "no clock and data",
        ),
        ("a.txt", b"0101".to_vec(), "fewer than eight bits"),
        (
            "a.t1",
            [[0, 1].repeat(40_000), vec![7]].concat(),
            "byte 80000 is 7",
        ),
        (
            "a.csv",
            b"name,age\nAnn,31\n".to_vec(),
            "no column of 0 and 1",
        ),
        (
            "a.csv",
            b"a,b\n0,1\n0,1\n".to_vec(),
            "no clock and data, and no two rails, among its channels: a, b",
        ),
        (
            "a.csv",
            b"Time,a\n1,0\n3,1\n2,0\n4,1\n".to_vec(),
            "line 4: its time goes back",
        ),
        (
            "a.csv",
            (probe.csv_of_samples() + "0,high\n0,1\n").into_bytes(),
            "\"high\" is not 0 or 1",
        ),
        (
            "a.csv",
            [b"0,1\n1,0\n0,0\n".to_vec(), vec![b'1'; 2 << 20]].concat(),
            "the limit on the size of a row",
        ),
        ("a.vcd", b"hello".to_vec(), "not a valid VCD"),
        (
            "a.vcd",
            [b"$comment ".to_vec(), vec![b'a'; 2 << 20]].concat(),
            "the limit on the size of a row",
        ),
        (
            "a.vcd",
            (rails + "#900000000000000000 1!\n").into_bytes(),
            "no clock and no pulse",
        ),
        (
            "a.sr",
            zip[..zip.len() - 30].to_vec(),
            "not a whole sigrok session",
        ),
        (
            "a.sr",
            session(metadata.as_bytes(), &[]),
            "it has no logic-1-1",
        ),
        (
            "a.sr",
            session(b"unitsize=9000", &[b"a"]),
            "the limit on the bytes in a sample",
        ),
        ("a.sr", session(&vec![b' '; 2 << 20], &[b"a"]), "metadata"),
        ("a.sr", bomb, "the limit on the unpacked size"),
    ] {
        folder.write(name, bytes);
        folder.refuses(&format!("inspect {name}"), 1, cause);
    }
    folder.write("a.sr", zip);
    for (call, cause) in [
        (
            "a.sr --data-channel D5",
            "no channel called D5: it has D0, D1",
        ),
        ("a.sr --bit-order lsb", "for a file of bits"),
        ("a.t1 --clock-edge rising", "for a logic analyser's file"),
        ("a.t1 --line ds3", "must be a DS1"),
        ("a.b8zs --invert", "only one way"),
    ] {
        folder.refuses(&format!("inspect {call}"), 2, cause);
    }
}
