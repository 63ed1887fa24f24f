//! The T1 videoconference.

use serde_json::json;
use videotrunk_model::line::code::Ds1Code;
use videotrunk_test_support::bits::{noise, unpack};
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::h261;
use videotrunk_tests::media::wav;

use crate::system::assert_padded;

const INPUTS: &str = "a.h261 --audio a.alaw --ts2 ts2 --ts16 ts16 --ts16-at 0.1s --ts17 ts17 --ts17-at 130ms --message message";
const OUTPUTS: &str = "-o b.h261 --audio-out b.alaw --ts2-out ts2.out --ts16-out ts16.out --ts17-out ts17.out --message-out message.out";

fn folder(pictures: u8) -> Scratch {
    let folder = Scratch::default();
    folder.write("a.h261", h261(pictures, 5000));
    folder.write("a.alaw", [vec![0xD5; 300], noise(1, 3000)].concat());
    for (name, bytes) in [
        ("ts2", 700),
        ("ts16", 1024),
        ("ts17", 1001),
        ("message", 150),
    ] {
        folder.write(name, noise(bytes as u64, bytes));
    }
    folder
}

#[track_caller]
fn assert_all_came_back(folder: &Scratch) {
    assert_padded(folder, "a.h261", "b.h261", 0);
    assert_padded(folder, "a.alaw", "b.alaw", 0xD5);
    assert_padded(folder, "message", "message.out", 0);
    for slot in ["ts2", "ts16", "ts17"] {
        assert_padded(folder, slot, &format!("{slot}.out"), 0xFF);
    }
}

#[test]
fn every_stream_comes_back_from_every_line_and_the_engines_agree() {
    let folder = folder(12);
    for format in ["t1", "b8zs", "ami"] {
        for engine in ["rtl", "model"] {
            let sent = folder.json(&format!(
                "encode {INPUTS} -o {engine}.{format} --engine {engine}"
            ));
            let summary = folder.json(&format!(
                "decode {engine}.{format} {OUTPUTS} --engine {engine}"
            ));
            assert_all_came_back(&folder);
            let found = [
                &sent["scrambler_errors"],
                &summary["frames"],
                &summary["alarms"],
                &summary["corrected_bits"],
            ];
            assert_eq!(json!(found), json!([0, 12, [], 0]));
        }
        assert!(folder.read(&format!("rtl.{format}")) == folder.read(&format!("model.{format}")));
    }
    let bits = unpack(&folder.read("rtl.t1"));
    for (name, code) in [("rtl.ami", Ds1Code::Ami), ("rtl.b8zs", Ds1Code::B8zs)] {
        let symbols: Vec<_> = folder.read(name).into_iter().map(u8::cast_signed).collect();
        assert!(code.encode(&bits).starts_with(&symbols), "{name}");
    }
}

#[test]
fn inspect_names_the_conference_and_each_change() {
    let folder = folder(12);
    folder.json(&format!("encode {INPUTS} --signal fast_update -o a.b8zs"));
    let report = folder.json("inspect a.b8zs");
    let found = [
        "system",
        "signal",
        "framing_errors",
        "code_violations",
        "alarms",
    ]
    .map(|key| &report[key]);
    assert_eq!(json!(found), json!(["t1", "h130", 0, 0, []]));
    assert_eq!(report["locked_at_bit"].as_u64().unwrap() % 193, 0);
    let changes = report["conference"]["changes"].as_array().unwrap();
    let rates: Vec<_> = changes
        .iter()
        .map(|change| change["video_rate"].as_u64().unwrap() / 1000)
        .collect();
    assert_eq!(rates, [1440, 1408, 1344, 1280, 1312, 1376, 1440]);
    assert!(changes[0]["conditions"].to_string().contains("fast_update"));
    assert_eq!(report["conference"]["octets"]["ts16"], 1024);
}

#[test]
fn the_video_is_exact_at_an_error_ratio_of_1e_5_and_50_ppm() {
    let folder = folder(90);
    for options in ["--ppm 50", "--ppm -50", "--engine model --ppm 50"] {
        let summary = folder.json(&format!(
            "loop a.h261 -o b.h261 --system t1 --ber 1e-5 --seed 2 {options}"
        ));
        assert!(
            summary["corrected_bits"].as_u64().unwrap() > 30,
            "{summary}"
        );
        assert_padded(&folder, "a.h261", "b.h261", 0);
    }
}

#[test]
fn a_damaged_line_gives_both_engines_the_same_streams() {
    let folder = folder(30);
    let results = ["rtl", "model"].map(|engine| {
        let faults = "--b8zs --ber 1e-4 --slip 0.3s:-1 --dropout 0.6s:20ms --report a.html";
        let summary = folder.json(&format!(
            "loop {INPUTS} {OUTPUTS} --system t1 --engine {engine} {faults}"
        ));
        assert_eq!(
            json!([&summary["alarms"], &summary["frames"]]),
            json!([["OOF", "LOS"], 30])
        );
        let counts = [
            "framing_errors",
            "multiframe_errors",
            "corrected_bits",
            "code_violations",
        ];
        (
            counts.map(|key| summary[key].clone()),
            ["b.h261", "b.alaw", "ts16.out"].map(|name| folder.read(name)),
        )
    });
    assert_eq!(results[0].0, results[1].0);
    assert!(results[0].1 == results[1].1);
}

#[test]
fn a_late_capture_starts_at_a_picture() {
    let folder = folder(12);
    folder.shell("$VT encode a.h261 -o - --output-format ami | tail -c +200003 | $VT decode - --input-format ami -o b.h261");
    let (sent, got) = (folder.read("a.h261"), folder.read("b.h261"));
    assert!((1..6).any(|lost| got.starts_with(&sent[lost * 5004..])));
}

#[test]
fn the_line_can_be_a_tributary_of_the_m13() {
    let folder = folder(9);
    folder.json(&format!("encode {INPUTS} -o a.b8zs"));
    folder.json("mux a.b8zs a.b8zs --tributary 5,28 --ppm 50,-50 -o line.ds3");
    folder.json("demux line.ds3 --tributary 5,28 -o out{}.t1");
    for number in [5, 28] {
        folder.json(&format!("decode out{number}.t1 {OUTPUTS}"));
        assert_padded(&folder, "a.h261", "b.h261", 0);
        assert_padded(&folder, "ts17", "ts17.out", 0xFF);
        assert!(folder.read("b.alaw").starts_with(&folder.read("a.alaw")));
    }
}

#[test]
fn stereo_is_mixed_with_a_note() {
    let folder = folder(3);
    folder.write(
        "a.wav",
        wav(&[[8000, -2000, 0, 0]; 800], 2, 8000, 16, false),
    );
    let summary = folder.json("loop a.h261 --audio a.wav -o b.h261 --audio-out b.wav --system t1");
    assert_eq!(
        summary["notes"],
        json!(["a.wav: its left and right are mixed to one sound channel"])
    );
    let mut reader = hound::WavReader::open(folder.path("b.wav")).unwrap();
    let middle: i16 = reader.samples().nth(400).unwrap().unwrap();
    // A-law's steps are 128 apart here.
    assert!(middle.abs_diff(3000) <= 64, "{middle}");
}

#[test]
fn both_ends_can_be_traced() {
    let folder = folder(1);
    folder.json("loop a.h261 -o b.h261 --system t1 --vcd a.vcd --vcd-cycles 500");
    for (name, signal) in [
        ("a.vcd", "scrambler_error"),
        ("a.decoder.vcd", "video_locked"),
    ] {
        assert!(
            String::from_utf8(folder.read(name))
                .unwrap()
                .contains(signal)
        );
    }
}

#[test]
fn bad_calls_and_files_are_refused() {
    let folder = folder(1);
    folder.write("fast.h261", h261(30, 8338));
    folder.write("text.h261", "this is no picture");
    folder.write("noise.t1", noise(1, 30_000));
    folder.write("empty.t1", "");
    for (call, status, cause) in [
        (
            "encode fast.h261 -o x.t1",
            1,
            "2000 kbit/s, and the line has room for 1384 kbit/s",
        ),
        ("encode text.h261 -o x.t1", 1, "no picture start code"),
        (
            "encode a.h261 --ts16 absent -o x.t1",
            1,
            "cannot read absent",
        ),
        (
            "encode - --input-format h261 --ts16 - -o x.t1",
            2,
            "only one input",
        ),
        ("decode noise.t1 -o x.h261", 1, "no H.130"),
        ("decode empty.t1 -o x.h261", 1, "empty"),
        ("loop a.h261 -o x.h261 --ts16 ts16", 2, "--system t1"),
        (
            "loop a.h261 -o x.h261 --system t1 --ts2 ts2 --ts2-out ts2",
            2,
            "is an input",
        ),
        (
            "loop a.h261 -o x.h261 --system t1 --port board",
            2,
            "--port",
        ),
    ] {
        folder.refuses(call, status, cause);
    }
}

/// The frames in `name`, and their PSNR against a.mp4.
fn judge(folder: &Scratch, name: &str) -> (u32, f64) {
    let frames = format!(
        "ffprobe -v error -select_streams v -count_frames -show_entries stream=nb_read_frames -of csv=p=0 {name}"
    );
    let psnr = format!(
        r"ffmpeg -i {name} -i a.mp4 -lavfi '[1]scale=352:288[b];[0][b]psnr' -f null - 2>&1 | sed -n 's/.*PSNR y:\([0-9.]*\).*/\1/p'"
    );
    (
        folder.shell(&frames).trim().parse().unwrap(),
        folder.shell(&psnr).trim().parse().unwrap(),
    )
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_mp4_comes_out_with_its_length_shape_and_sound() {
    let folder = Scratch::default();
    folder.shell("ffmpeg -v error -f lavfi -i testsrc2=s=480x270:r=30000/1001 -f lavfi -i sine=1000 -t 1.5 -preset ultrafast a.mp4");
    folder.json("loop a.mp4 -o b.mp4 --audio-out b.wav --system t1 --ber 1e-5");
    let (frames, psnr) = judge(&folder, "b.mp4");
    eprintln!("{psnr:.1} dB");
    assert!(frames == 45 && psnr > 33.0, "{frames} frames at {psnr} dB");
    let streams = folder.shell(
        "ffprobe -v error -show_entries stream=codec_type,display_aspect_ratio -of csv=p=0 b.mp4",
    );
    assert_eq!(streams, "video,16:9\naudio\n");
    folder.shell("ffmpeg -v error -i b.mp4 -ar 8000 track.wav");
    for name in ["b.wav", "track.wav"] {
        let mut reader = hound::WavReader::open(folder.path(name)).unwrap();
        let samples: Vec<i16> = reader.samples().map(Result::unwrap).collect();
        let ideal = |n: usize| 4096.0 * (std::f64::consts::TAU * n as f64 / 8.0).sin();
        let error: f64 = (1000..11_000)
            .map(|n| (f64::from(samples[n]) - ideal(n)).powi(2))
            .sum();
        assert!(
            (12_012..12_200).contains(&samples.len()) && (error / 1e4).sqrt() < 300.0,
            "{name}"
        );
    }

    // An outage leaves a still picture, and the same length.
    folder.json("encode a.mp4 --fit anamorphic -o a.t1");
    for (options, name) in [("", "c.y4m"), ("--dropout 0.3s:0.4s", "d.y4m")] {
        folder.json(&format!("decode a.t1 -o {name} {options}"));
        assert_eq!(judge(&folder, name).0, 45);
    }
    folder.json("decode a.t1 -o e.pcm9 --frames 3");
    assert_eq!(folder.read("e.pcm9").len(), 3 * 910 * 525 * 2);
}
