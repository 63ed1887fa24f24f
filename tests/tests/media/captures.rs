//! Raw captures of composite video, as a cxadc card or an ADC module saves them.

use std::f64::consts::TAU;

use serde_json::json;
use videotrunk_test_support::analog::{Adc, hacktv_samples, progressive};
use videotrunk_tests::Scratch;
use videotrunk_tests::media::{Pictures, ntsc, to_bytes};
use videotrunk_types::ntsc::{FRAME_PELS, LINE_PELS};

/// The tests' own scene, from 100 lines into its first frame.
fn signal(frames: usize) -> Vec<f32> {
    let levels = ntsc(frames).concat().into_iter().map(f32::from);
    levels.skip(100 * LINE_PELS).collect()
}

fn bytes(codes: &[u16]) -> Vec<u8> {
    codes.iter().map(|code| (code >> 4) as u8).collect()
}

fn words(codes: &[u16], word: impl Fn(u16) -> u16) -> Vec<u8> {
    to_bytes(&Vec::from_iter(codes.iter().map(|&code| word(code))))
}

/// Sends a capture round the loop, and gives its pictures and the summary.
fn through(folder: &Scratch, arguments: &str) -> (Pictures, serde_json::Value) {
    let summary = folder.json(&format!("loop {arguments} -o out.y4m --engine model"));
    (Pictures::new(&folder.read("out.y4m")), summary)
}

#[test]
fn both_engines_make_the_same_picture_of_a_capture() {
    let folder = Scratch::default();
    let adc = Adc {
        ppm: 200.0,
        ..Adc::new(28.636e6, 8)
    };
    folder.write("in.u8", bytes(&adc.capture(&signal(3))));
    let (pictures, summary) = through(&folder, "in.u8 --sample-rate 28.636M");
    assert_eq!(
        (pictures.numbers(), &summary["warnings"]),
        (vec![1, 2], &json!([]))
    );
    assert!(
        summary["notes"]
            .to_string()
            .contains("the 425 lines in which")
    );
    pictures.assert_bars(1, 5.0);
    folder.json("encode in.u8 --sample-rate 28636kHz -o line.ds3");
    folder.json("decode line.ds3 -o rtl.y4m --engine model");
    assert!(folder.read("rtl.y4m") == folder.read("out.y4m"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_way_of_saving_a_capture_gives_its_picture() {
    let (folder, signal) = (Scratch::default(), signal(3));
    let capture = |rate| Adc::new(rate, 10).capture(&signal);
    folder.write("a.u16", words(&capture(14.318e6), |code| code << 4));
    folder.write("b.s16", words(&capture(40e6), |code| code << 4 ^ 0x8000));
    // Ten bits that were not scaled, from a module that inverts.
    folder.write(
        "c.u16",
        words(&capture(17.898e6), |code| 1023 - (code >> 2)),
    );
    // cxadc's scripts put kilohertz in a FLAC's header.
    folder.shell("ffmpeg -v error -f s16le -ar 40000 -i b.s16 d.flac");
    for arguments in [
        "a.u16 --sample-rate 14.318M",
        "b.s16 --sample-rate 40e6",
        "c.u16 --sample-rate 17.898MHz",
        "d.flac --sample-rate 40MSps",
    ] {
        let (pictures, summary) = through(&folder, arguments);
        assert_eq!(
            (pictures.numbers(), &summary["warnings"]),
            (vec![1, 2], &json!([])),
            "{arguments}"
        );
        pictures.assert_bars(1, 5.0);
    }
    folder.shell(
        "$VT loop - --input-format s16 --sample-rate 40M -o piped.y4m --engine model < b.s16",
    );
    assert!(folder.read("piped.y4m") == folder.read("out.y4m"));
    folder.refuses("loop d.flac -o x.y4m", 2, "--sample-rate 40M");
    folder.refuses("loop b.s16 -o x.y4m", 1, "give --sample-rate 40M");
}

#[test]
fn a_consoles_fields_keep_their_colour() {
    let folder = Scratch::default();
    let levels: Vec<_> = ntsc(4).concat().into_iter().map(f32::from).collect();
    let adc = Adc {
        ppm: -730.0,
        ..Adc::new(28.636e6, 8)
    };
    folder.write("in.u8", bytes(&adc.capture(&progressive(&levels))));
    let (pictures, summary) = through(&folder, "in.u8 --sample-rate 28.636M");
    let warnings = summary["warnings"].to_string();
    assert!(
        warnings.contains("not interlaced") && warnings.contains("ppm fast"),
        "{warnings}"
    );
    assert_eq!(pictures.frames.len(), 3);
    (0..3).for_each(|frame| pictures.assert_bars(frame, 6.0));
}

#[test]
fn black_stands_for_a_gap_in_a_capture() {
    let (folder, mut signal) = (Scratch::default(), signal(6));
    signal[2 * FRAME_PELS..][..FRAME_PELS / 2].fill(120.0);
    folder.write("in.u8", bytes(&Adc::new(20e6, 8).capture(&signal)));
    let (pictures, summary) = through(&folder, "in.u8 --sample-rate 20M");
    assert!(
        summary["warnings"]
            .to_string()
            .contains("sync is lost or jumps in frame 1")
    );
    let numbers = pictures.numbers();
    assert_eq!((numbers.len(), numbers[0], numbers[4]), (5, 1, 5));
}

#[test]
#[ignore = "needs hacktv"]
fn a_capture_that_cannot_be_used_is_refused_with_the_cause() {
    let folder = Scratch::default();
    let hacktv = |mode: &str, rate, count| {
        let samples = hacktv_samples(&format!("-m {mode} test:colourbars"), rate, count);
        Vec::from_iter(samples.iter().map(|sample| (80 + sample / 256) as u8))
    };
    folder.write("ntsc.u8", hacktv("ntsc", 28_636_364, 2_000_000));
    folder.write("short.u8", hacktv("ntsc", 28_636_364, 900_000));
    folder.write("pal.u8", hacktv("pal", 40_000_000, 2_600_000));
    let mut phase = 0.0;
    let carrier = |level: &f32| {
        phase += TAU * (3.4e6 + 1e6 * f64::from(level - 8.0) / 392.0) / 28.636e6;
        [(128.0 + 90.0 * phase.sin()) as u8; 1]
    };
    folder.write(
        "tape.u8",
        Vec::from_iter(signal(2).iter().flat_map(carrier)),
    );
    folder.write(
        "noise.u8",
        Vec::from_iter((0..300_000).map(|_| fastrand::u8(..))),
    );
    folder.write("flat.u16", [7; 5001]);
    folder.write("empty.u8", []);
    folder.write("in.y4m", videotrunk_tests::media::plain_y4m(1));
    for (arguments, status, cause) in [
        ("ntsc.u8", 2, "its lines fit --sample-rate 28.636M"),
        (
            "ntsc.u8 --sample-rate 40M",
            1,
            "they fit --sample-rate 28.636M",
        ),
        (
            "ntsc.u8 --sample-rate 28.636",
            1,
            "they fit --sample-rate 28.636M",
        ),
        ("ntsc.u8 --sample-rate 0", 2, "--sample-rate"),
        ("short.u8 --sample-rate 28.636M", 1, "no whole frame"),
        (
            "pal.u8 --sample-rate 40M",
            1,
            "PAL or SECAM, at about 40.0 MS/s",
        ),
        ("tape.u8 --sample-rate 28.636M", 1, "FM signal"),
        ("noise.u8 --sample-rate 28.636M", 1, "no video sync"),
        ("flat.u16 --sample-rate 28.636M", 1, "no video sync"),
        ("empty.u8 --sample-rate 28.636M", 1, "it is empty"),
        ("in.y4m --sample-rate 28.636M", 2, "is for a raw capture"),
    ] {
        folder.refuses(
            &format!("encode {arguments} -o line.ds3 --engine model"),
            status,
            cause,
        );
    }
}
