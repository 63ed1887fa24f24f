//! `inspect`.

use serde_json::{Value, json};
use videotrunk_model::line::code::{B3zsEncoder, Ds1Code};
use videotrunk_model::line::ds1::sf_bit;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_model::line::prbs::Prbs;
use videotrunk_model::system::ds3_video::xbit::frame_packet;
use videotrunk_test_support::bits::pack;
use videotrunk_tests::Scratch;

use super::engines::on_both;
use super::{esf, m13, noise, symbol_bytes};

const FRAME: usize = 4760;
const BLOCK: usize = 85;

pub(super) fn inspect(name: &str, bytes: &[u8]) -> Value {
    let scratch = Scratch::default();
    scratch.write(name, bytes);
    scratch.json(&format!("inspect {name}"))
}

/// The same where the standards' numbers are stated, which the cores must meet too.
pub(super) fn inspect_on_both(name: &str, bytes: &[u8]) -> Value {
    serde_json::from_str(&on_both(
        &[(name, bytes)],
        &format!("inspect {name} --json"),
    ))
    .unwrap()
}

/// M-frames with a payload of noise.
pub(super) fn m23(frames: usize) -> Vec<bool> {
    let ds2s: Vec<_> = (0..7).map(|seed| noise(seed, 672 * frames)).collect();
    Multiplex::M23.multiplex(&ds2s, &[0.0; 7])
}

#[track_caller]
pub(super) fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!(
        (value.as_f64().unwrap() - expected).abs() <= tolerance,
        "{value} is not {expected}"
    );
}

#[test]
fn planted_errors_are_counted_in_bits_and_in_symbols() {
    let mut line = m23(200);
    for at in [
        10 * FRAME + BLOCK,
        20 * FRAME + 3 * BLOCK,
        30 * FRAME + 40 * BLOCK,
        40 * FRAME + 1,
        50 * FRAME + 99,
    ] {
        line[at] ^= true;
    }
    let bytes = pack(&line[1001..]);
    let (mut encoder, mut symbols) = (B3zsEncoder::default(), vec![]);
    encoder.push(&bytes, &mut symbols);
    // Swapping the rails in the middle of a run of ones is one violation, and then one V that does not alternate.
    let run = 5000
        + line[6001..]
            .windows(6)
            .position(|six| six == [true; 6])
            .unwrap();
    symbols[run + 3..]
        .iter_mut()
        .for_each(|symbol| *symbol = -*symbol);
    for (report, violations) in [
        (inspect_on_both("a.ds3", &bytes), json!(null)),
        (inspect_on_both("a.b3zs", &symbol_bytes(&symbols)), json!(2)),
    ] {
        let counts = [
            "system",
            "signal",
            "framing_errors",
            "parity_errors",
            "code_violations",
            "alarms",
        ]
        .map(|key| &report[key]);
        assert_eq!(json!(counts), json!(["ds3", "m23", 3, 2, violations, []]));
        assert_eq!(
            (report["locked_at_bit"].as_u64().unwrap() + 1001) % FRAME as u64,
            0
        );
        assert_near(&report["m_frames"]["stuffing_ratios"][6], 0.3906, 0.01);
    }
}

#[test]
fn alarms_have_their_times() {
    let mut line = m23(150);
    line[20 * FRAME..25 * FRAME].fill(false);
    for (at, bit) in line
        .iter_mut()
        .enumerate()
        .take(90 * FRAME)
        .skip(50 * FRAME)
    {
        match (at % FRAME / BLOCK, at % BLOCK) {
            (block, 0) if [2, 4, 6].contains(&(block % 8)) => *bit = false,
            (_, 0) => {}
            (_, place) => *bit = place % 2 == 1,
        }
    }
    (120..130).for_each(|frame| {
        [0, 8]
            .into_iter()
            .for_each(|block| line[frame * FRAME + block * BLOCK] = false)
    });
    let report = inspect_on_both("a.ds3", &pack(&line));
    assert_eq!(report["alarms"], json!(["LOS", "OOF", "AIS", "RAI"]));
    let frames = [
        (20.0, 25.0, 0.1),
        (20.0, 28.0, 1.1),
        (68.3, 108.3, 0.1),
        (123.1, 133.1, 0.1),
    ];
    for (spell, (start, end, slack)) in report["alarm_spells"]
        .as_array()
        .unwrap()
        .iter()
        .zip(frames)
    {
        let seconds = FRAME as f64 / 44.736e6;
        assert_near(&spell["start"], start * seconds, slack * seconds);
        assert_near(&spell["end"], end * seconds, slack * seconds);
    }
}

#[test]
fn x_bit_packets_are_shown_by_name_and_are_no_alarm() {
    let mut database = [&b"DE07"[..], &[0; 32]].concat();
    (database[4], database[4 + 29]) = (1 << 6, 1 << 2);
    let mut damaged = frame_packet(&[0xF0, 0]);
    damaged[20] ^= true;
    let x_bits = [
        vec![true; 9],
        frame_packet(&[0xF0, 1]),
        damaged,
        frame_packet(&database),
        vec![true; 9],
    ]
    .concat();
    let mut line = m23(x_bits.len());
    for (frame, &bit) in line.chunks_mut(FRAME).zip(&x_bits) {
        (frame[0], frame[8 * BLOCK]) = (bit, bit);
    }
    let report = inspect_on_both("a.ds3", &pack(&line));
    let found = &report["x_bits"];
    assert_eq!(
        json!([
            report["alarms"],
            found["good_packets"],
            found["bad_packets"]
        ]),
        json!([[], 2, 1])
    );
    assert_eq!(found["packets"][0]["request"], true);
    assert_eq!(found["packets"][1]["name"], "DE07");
    assert_eq!(
        found["packets"][1]["points"],
        json!(["No_video", "DS3_fail_alarm"])
    );
}

#[test]
fn each_ds1_of_an_m13_is_described() {
    let mut ds1s = vec![vec![true; 193 * 800]; 28];
    ds1s[2] = esf(800);
    ds1s[27] = Prbs::Fifteen.bits().take(193 * 800).collect();
    ds1s[27][99_999] ^= true;
    let mut ppm = [0.0; 28];
    (ppm[2], ppm[27]) = (130.0, -80.0);
    let report = inspect("a.ds3", &pack(&m13(&ds1s, &ppm)));
    assert_eq!(report["signal"], "m13");
    let found = &report["tributaries"]["ds1"];
    assert_eq!(
        json!([0, 2, 27].map(|at| &found[at]["signal"])),
        json!(["ais", "esf", "pattern"])
    );
    assert_eq!(
        json!([found[2]["pattern"]["name"], found[27]["pattern"]["errors"]]),
        json!(["QRSS", 1])
    );
    (0..28).for_each(|at| assert_near(&found[at]["offset_ppm"], ppm[at], 12.0));
}

#[test]
fn a_video_line_has_its_slots_and_sound_levels() {
    let scratch = Scratch::default();
    scratch.write(
        "in.y4m",
        videotrunk_tests::media::y4m(64, 48, "F30000:1001", 4),
    );
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: 32_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut sound = hound::WavWriter::create(scratch.path("in.wav"), spec).unwrap();
    for at in 0..8000 {
        let tone = (std::f64::consts::TAU * f64::from(at) / 32.0).sin();
        [16_384.0, 1638.4]
            .into_iter()
            .for_each(|peak| sound.write_sample((peak * tone) as i16).unwrap());
    }
    sound.finalize().unwrap();
    scratch.json("encode in.y4m --audio in.wav --engine model -o line.ds3");
    let report = scratch.json("inspect line.ds3");
    assert_eq!(
        json!([report["signal"], report["alarms"]]),
        json!(["video", []])
    );
    let slots = ["sof", "sync", "video", "vidaux"]
        .map(|format| report["time_slots"][format].as_f64().unwrap());
    assert_near(
        &json!(slots.iter().sum::<f64>()),
        report["seconds"].as_f64().unwrap() * 15_734.27,
        15.0,
    );
    // 24 words of six bits in each VIDAUX slot carry the DS1.
    assert_near(
        &json!(slots[3] * 144.0 / report["seconds"].as_f64().unwrap()),
        1.544e6,
        0.03e6,
    );
    let channels = &report["sound"]["channels"];
    assert_near(&channels[0]["peak_dbfs"], -6.0, 0.3);
    assert_near(&channels[1]["peak_dbfs"], -26.0, 0.3);
    assert_near(&channels[0]["rms_dbfs"], -6.5, 1.0);
    assert!(scratch.run("inspect line.ds3").stdout.contains("VIDAUX"));
}

#[test]
fn a_ds1_is_told_by_its_frame() {
    let mut line = esf(480);
    line[193 * 203] ^= true;
    line[193 * 300 + 5] ^= true;
    let report = inspect("a.b8zs", &symbol_bytes(&Ds1Code::B8zs.encode(&line[50..])));
    let found = [
        "system",
        "signal",
        "framing_errors",
        "parity_errors",
        "code_violations",
        "alarms",
    ]
    .map(|key| &report[key]);
    assert_eq!(json!(found), json!(["t1", "esf", 1, 1, 0, []]));
    assert_eq!(report["pattern"]["errors"], 1);

    line.chunks_mut(193)
        .enumerate()
        .for_each(|(number, frame)| frame[0] = sf_bit(number));
    assert_eq!(inspect("a.t1", &pack(&line))["signal"], "sf");
    assert_eq!(
        inspect("a.t1", &[0xFF; 4000])["alarms"],
        json!(["OOF", "AIS"])
    );
    assert_eq!(
        inspect("a.ami", &[0; 4000])["alarms"],
        json!(["OOF", "LOS"])
    );
}

#[test]
fn noise_is_reported_as_unknown_and_bad_files_are_refused() {
    let scratch = Scratch::default();
    scratch.write("noise.ds3", pack(&noise(1, 500_000)));
    let run = scratch.run("inspect noise.ds3 --json");
    assert_eq!(run.status, Some(1));
    assert_eq!(
        serde_json::from_str::<Value>(&run.stdout).unwrap()["alarms"],
        json!(["OOF"])
    );
    scratch.write("empty.ds3", []);
    scratch.write("bad.b3zs", [1, 0, 7]);
    scratch.refuses("inspect empty.ds3", 1, "empty");
    scratch.refuses("inspect bad.b3zs", 1, "byte 2");
    scratch.refuses("inspect absent.t1", 1, "cannot read");
    scratch.refuses("inspect film.mp4", 2, ".b8zs");
}
