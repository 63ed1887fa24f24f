//! `encode`, `decode`, `loop` and `inspect`.

use serde_json::json;
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::h261;
use videotrunk_tests::media::wav;

use super::{CONNECTIONS, assert_carried, clip};
use crate::system::assert_padded;

const INPUTS: &str = "a.h261 --data data --application application --control control";
const OUTPUTS: &str =
    "-o b.h261 --data-out data.out --application-out application.out --control-out control.out";

fn streams() -> Scratch {
    let (folder, mut random) = (Scratch::default(), fastrand::Rng::with_seed(1));
    folder.write("a.h261", h261(40, 130));
    let sounds = ["a.g722", "a.alaw", "a.ulaw"].map(|name| (name, 9001));
    for (name, bytes) in [("data", 501), ("application", 300), ("control", 70)]
        .into_iter()
        .chain(sounds)
    {
        folder.write(name, (0..bytes).map(|_| random.u8(..)).collect::<Vec<_>>());
    }
    folder
}

#[track_caller]
fn assert_all_came_back(folder: &Scratch) {
    assert_padded(folder, "a.h261", "b.h261", 0);
    assert_padded(folder, "data", "data.out", 0xFF);
    assert_padded(folder, "application", "application.out", 0xFF);
    assert_eq!(folder.read("control"), folder.read("control.out"));
}

#[test]
fn every_stream_comes_back_on_every_connection_and_the_engines_agree() {
    let usual = CONNECTIONS.map(|connection| format!("--connection {connection}"));
    let others = [
        "--sound g726-32",
        "--connection 2x64 --sound g726-16 --data-rate 2400 --no-crc",
        "--connection 6x64 --sound g726-16 --data-rate 50k",
        "--connection 3x64 --sound ulaw",
    ];
    for options in usual.iter().map(String::as_str).chain(others) {
        let folder = streams();
        let [rtl, model] = ["rtl", "model"].map(|engine| {
            let options = format!("{options} --engine {engine}");
            let sent = folder.json(&format!("encode {INPUTS} -o a.h221 {options}"));
            let got = folder.json(&format!("decode a.h221 {OUTPUTS} --engine {engine}"));
            assert_all_came_back(&folder);
            let found = ["frames", "alarms", "crc_errors", "warnings"].map(|key| &got[key]);
            assert_eq!(json!(found), json!([40, [], 0, []]), "{options}");
            let files = sent["outputs"].as_array().unwrap().iter();
            let lines = files.map(|name| folder.read(name.as_str().unwrap()));
            lines.collect::<Vec<_>>()
        });
        assert!(rtl == model, "{options}");
    }
}

#[test]
fn coded_sound_is_exact_in_the_bits_that_its_mode_carries() {
    let folder = streams();
    for (extension, options, mask) in [
        ("alaw", "", 0xFF),
        ("ulaw", "--skew -1s", 0xFF),
        ("g722", "--sound g722-unframed", 0xFF),
        ("g722", "--data data", 0xFE),
        ("g722", "--data data --data-rate 14400", 0xFC),
    ] {
        folder.json(&format!(
            "loop a.h261 --system h221 --audio a.{extension} -o b.h261 --audio-out b.{extension} {options}"
        ));
        let [sent, got] = ["a", "b"].map(|name| folder.read(&format!("{name}.{extension}")));
        let masked = |octets: &[u8]| octets.iter().map(|octet| octet & mask).collect::<Vec<_>>();
        assert!(masked(&got).starts_with(&masked(&sent)), "{options}");
        // While the data lasts, the bits that it takes are zeros.
        assert_eq!(got[..1000], masked(&sent)[..1000]);
    }
}

#[test]
fn two_files_may_be_crossed_and_start_at_any_bit_and_over_a_second_apart() {
    let folder = streams();
    for (connection, skew) in [("2x56", "1.2s"), ("2x64", "-1.2s"), ("2x64", "1s")] {
        let options = format!("--connection {connection} --sound g726-16 --skew {skew}");
        folder.json(&format!("encode {INPUTS} -o a.h221 {options} --slip 0:-3"));
        folder.json(&format!("decode a.2.h221 --second-line a.h221 {OUTPUTS}"));
        assert_all_came_back(&folder);
    }
}

#[test]
fn a_capture_that_starts_late_finds_its_mode() {
    let folder = streams();
    folder.write("a.h261", h261(120, 130));
    folder.json("encode a.h261 -o a.h221 --connection 1x56");
    folder.write("late.h221", &folder.read("a.h221")[12_345..]);
    assert_eq!(
        folder.json("decode late.h221 -o b.h261")["notes"],
        json!([])
    );
    let got = folder.read("b.h261");
    let sent = folder.read("a.h261");
    assert!(sent.windows(5000).any(|part| part == &got[..5000]));
}

#[test]
fn the_video_is_exact_at_an_error_ratio_of_1e_4() {
    let folder = streams();
    folder.write("a.h261", h261(200, 130));
    let summary = folder.json("loop a.h261 -o b.h261 --system h221 --ber 1e-4 --vcd a.vcd");
    assert!(summary["corrected_bits"].as_u64() > Some(10), "{summary}");
    assert!(summary["crc_errors"].as_u64() > Some(10), "{summary}");
    assert_padded(&folder, "a.h261", "b.h261", 0);
    for trace in ["a.vcd", "a.decoder.vcd"] {
        assert!(
            String::from_utf8(folder.read(trace))
                .unwrap()
                .contains("bas")
        );
    }
}

#[test]
fn inspect_names_the_mode_and_the_allocations() {
    let folder = streams();
    folder.json("encode a.h261 --audio a.alaw --data data -o a.h221 --connection 4x64");
    let [first, second] = ["a", "a.2"].map(|name| folder.json(&format!("inspect {name}.h221")));
    for (report, number, carries) in [(&first, 1, "A-law, unframed"), (&second, 2, "video, data")] {
        let found = ["system", "framing_errors", "parity_errors", "alarms"].map(|key| &report[key]);
        assert_eq!(json!(found), json!(["h221", 0, 0, []]));
        let contents = &report["videophone"];
        assert_eq!(contents["mode"], "4x64, alaw, qcif at 15 Hz");
        assert_eq!(contents["channel_number"], number);
        assert!(contents["allocations"].to_string().contains(carries));
        assert_eq!(report["locked_at_bit"].as_u64().unwrap() % 1280, 0);
    }
    assert_eq!(first["seconds"], second["seconds"]);
    folder.json("encode a.h261 -o b.h221 --burst 1s:1 --dropout 1.5s:0.1s");
    let report = folder.json("inspect b.h221");
    assert_eq!(report["alarms"], json!(["OOF"]));
    assert!(report["parity_errors"].as_u64() > Some(0));
}

#[test]
fn what_cannot_be_done_is_refused() {
    let folder = streams();
    folder.write("fast.h261", h261(100, 2000));
    folder.write("noise.h221", folder.read("a.alaw"));
    folder.json("encode a.h261 -o two.h221 --connection 2x56");
    folder.shell("cp two.h221 lone.h221; ln -s two.2.h221 link.h261");
    for (arguments, status, cause) in [
        (
            "encode a.h261 -o a.h221 --connection 1x64 --sound g722",
            2,
            "needs another",
        ),
        (
            "encode a.h261 -o a.h221 --connection 2x56 --sound g722",
            2,
            "only for g726-16",
        ),
        (
            "encode a.h261 -o a.h221 --skew 1s",
            2,
            "two separate channels",
        ),
        (
            "encode a.h261 -o a.h221 --data data --data-rate 15k",
            2,
            "room for 14400",
        ),
        (
            "encode a.h261 -o - --output-format h221 --sound g722",
            2,
            "--second-line",
        ),
        ("encode a.h261 -o a.t1 --no-crc", 2, "--system h221"),
        (
            "encode fast.h261 -o a.h221",
            1,
            "the line has room for 45 kbit/s",
        ),
        ("decode noise.h221 -o b.h261", 1, "no H.221 frame"),
        ("decode lone.h221 -o b.h261", 1, "lone.2.h221"),
        ("decode two.h221 -o link.h261", 2, "is an input"),
        ("decode two.h221 -o b.h261 --audio-out b.g722", 2, "g726-16"),
    ] {
        folder.refuses(arguments, status, cause);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_odd_count_of_samples_at_full_scale_is_coded_as_by_ffmpeg() {
    let folder = streams();
    let square = (0..4001).map(|n| [if n % 36 < 18 { i16::MAX } else { i16::MIN }; 4]);
    folder.write(
        "a.wav",
        wav(&square.collect::<Vec<_>>(), 1, 16_000, 16, false),
    );
    folder.shell("ffmpeg -v error -i a.wav -af apad=pad_len=99 theirs.g722");
    folder.json(
        "loop a.h261 --system h221 --audio a.wav --sound g722-unframed -o b.h261 --audio-out b.g722",
    );
    let theirs = folder.read("theirs.g722");
    assert_eq!(theirs.len(), 2050);
    assert!(folder.read("b.g722").starts_with(&theirs));
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_connection_carries_a_clip_with_its_sound() {
    let folder = Scratch::default();
    clip(&folder, "a", 2, 400);
    let others = [
        "2x64 --skew 1s",
        "2x64 --skew 1s --sound g726-32",
        "2x64 --skew -1s --sound alaw",
        "6x64 --sound g726-16",
    ];
    for options in CONNECTIONS.into_iter().chain(others) {
        let summary = folder.json(&format!(
            "loop a.mkv --system h221 -o b.y4m --audio-out b.wav --connection {options}"
        ));
        assert_eq!(summary["frames"], 60);
        assert_carried(&folder, "a.mkv", ["b.y4m", "b.wav"], 1.0, options);
    }
    folder.json("loop a.mkv --system h221 -o b.mp4 --report a.html --dropout 1.5s:0.1s");
    let page = String::from_utf8(folder.read("a.html")).unwrap();
    for part in ["Difference", ">dropouts<", ">errors seen<", ">OOF<"] {
        assert!(page.contains(part), "{part}");
    }
}
