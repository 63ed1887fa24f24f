//! `call`.

use serde_json::{Value, json};
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::h261;
use videotrunk_tests::media::{tones, wav};

use super::{CONNECTIONS, assert_carried, best_match, clip, sound};

const CALL: &str = "call a.h261 b.h261 --output-format h261";

fn streams() -> Scratch {
    let folder = Scratch::default();
    folder.write("a.h261", h261(40, 130));
    folder.write("b.h261", h261(25, 150));
    folder
}

/// A side's lines of the timeline, each as its phase and its event.
fn events(call: &Value, side: &str) -> Vec<String> {
    let text = |entry: &Value, key| entry[key].as_str().unwrap().to_owned();
    let entries = call["timeline"].as_array().unwrap().iter();
    let own = entries.filter(|entry| entry["side"] == side);
    own.map(|entry| text(entry, "phase") + " " + &text(entry, "event"))
        .collect()
}

#[track_caller]
fn assert_says(call: &Value, side: &str, parts: &[&str]) {
    let events = events(call, side);
    let mut rest = events.iter();
    for part in parts {
        assert!(
            rest.any(|event| event.contains(part)),
            "{part}: {events:#?}"
        );
    }
}

#[track_caller]
fn assert_each_saw_the_other(folder: &Scratch) {
    for (sent, got) in [("a", "answerer"), ("b", "caller")] {
        let got = folder.read(&format!("call/{got}.h261"));
        assert!(got.starts_with(&folder.read(&format!("{sent}.h261"))));
    }
}

#[test]
fn a_call_goes_through_its_phases_on_every_connection() {
    let folder = streams();
    let others = [
        "2x56 --skew -1.2s --delay 0.6s",
        "2x64 --skew 1.2s --sound g726-32",
        "1x64 --ber 3e-5 --delay 2s",
    ];
    for options in CONNECTIONS.into_iter().chain(others) {
        let [rtl, model] = ["rtl", "model"].map(|engine| {
            let call = folder.json(&format!("{CALL} --engine {engine} --connection {options}"));
            assert_each_saw_the_other(&folder);
            call
        });
        assert_eq!(rtl["timeline"], model["timeline"]);
        for (side, agrees) in [("caller", "B2 selects"), ("answerer", "B2 acknowledges")] {
            let setting = [
                "B1 channel 1 is in",
                "-line videophone",
                "has terminal",
                agrees,
            ];
            assert_eq!(rtl[side]["alarms"], json!([]), "{options}");
            assert_says(&rtl, side, &setting);
            assert_says(&rtl, side, &[agrees, "C sends", "D closes", "E releases"]);
        }
    }
}

#[test]
fn the_mode_is_the_best_that_both_have() {
    let folder = streams();
    let best = "--connection 2x64 --picture optional --frame-rate 30";
    for (options, mode) in [
        (best, "2x64, g722, cif at 30 Hz"),
        (
            &format!("{best} --answerer-picture required"),
            "g722, qcif at 30",
        ),
        (
            &format!("{best} --answerer-frame-rate 7.5"),
            "g722, cif at 7.5",
        ),
        (
            &format!("{best} --answerer-sound g726-32"),
            "g726-32, cif at 30",
        ),
        (
            "--connection 4x64 --answerer-sound g726-16",
            "4x64, g726-16",
        ),
        ("--sound g726-32", "1x64, g726-32, qcif at 10"),
    ] {
        assert_says(
            &folder.json(&format!("{CALL} {options}")),
            "caller",
            &[mode],
        );
        assert_each_saw_the_other(&folder);
    }
}

#[test]
fn a_second_channel_that_leads_elsewhere_is_left_out() {
    let folder = streams();
    for (options, event, port) in [
        ("--answerer wrong-number", "another terminal's", 1),
        ("--answerer one-line", "no line to answer", 1),
        ("--cut 2:0", "selects", 1),
        ("--cut 1:0.5s", "selects", 2),
    ] {
        let call = folder.json(&format!("{CALL} --connection 2x64 {options}"));
        let sends =
            format!("g726-16 on channel {port}, and video at 44.6 kbit/s on channel {port}");
        assert_says(&call, "caller", &[event, &sends, "E releases"]);
        assert_each_saw_the_other(&folder);
    }
}

#[test]
fn a_channel_is_left_for_a_loss_and_not_for_an_error_and_is_used_again() {
    let folder = streams();
    folder.write("a.h261", h261(250, 100));
    let call = format!("{CALL} --connection 2x56 --engine model");
    let noisy = folder.json(&format!("{call} --ber 1e-3"));
    let sends = events(&noisy, "caller")
        .into_iter()
        .filter(|event| event.starts_with("C "));
    assert_eq!(sends.count(), 1);
    // The A bits of a sub-multiframe in which both ends are sending.
    let wrong_bit = folder.json(&format!(
        "{call} --burst {}:1",
        (200.0 * 1280.0 + 663.0) / 56e3 + 0.01
    ));
    assert_eq!(wrong_bit["caller"]["crc_errors"], 2);
    assert_each_saw_the_other(&folder);

    // The first channel is back before the second, and for a time is used alone.
    let call = folder.json(&format!("{call} --skew 0.5s --dropout 5s:0.3s"));
    let steps = ["on both", "out of alignment", "in alignment", "E releases"];
    assert_says(&call, "caller", &steps);
    let sends = events(&call, "caller")
        .into_iter()
        .rfind(|event| event.starts_with("C sends"));
    assert!(sends.unwrap().contains("on both"));
    let (sent, got) = (folder.read("a.h261"), folder.read("call/answerer.h261"));
    assert!(got.windows(2000).any(|part| sent.ends_with(part)));
}

#[test]
fn a_call_that_cannot_be_made_says_why() {
    let folder = streams();
    folder.write("a.wav", wav(&tones(100, 8e3), 1, 8000, 16, false));
    for (options, status, cause) in [
        ("--ber 0.2 --connection 1x56", 1, "set no mode"),
        ("--ber 0.2", 1, "set no mode"),
        ("--cut 1:2s", 2, "two separate channels"),
        ("--answerer ulaw --connection 1x56", 2, "1x64"),
        ("--connection 2x64 --sound alaw", 2, "framed sound"),
        ("--audio -", 2, "pipe"),
        ("--answerer-audio none.wav", 1, "none.wav"),
    ] {
        folder.refuses(&format!("{CALL} {options}"), status, cause);
    }
    let call = folder.json(&format!("{CALL} --dropout 2.3s:60s"));
    assert_says(
        &call,
        "caller",
        &["C sends", "out of alignment", "gives up"],
    );
    assert_eq!(call["caller"]["alarms"], json!(["OOF"]));
    assert!(call["caller"]["warnings"].to_string().contains("lost"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_call_goes_on_when_either_channel_is_cut() {
    let folder = Scratch::default();
    clip(&folder, "a", 7, 400);
    clip(&folder, "b", 7, 900);
    for options in [
        "--cut 1:4s",
        "--cut 2:4s",
        "--skew 1s --cut 2:7s --sound g726-16",
        "--skew 1s --cut 1:7s",
        "--skew -1s --cut 1:7s",
    ] {
        let call = folder.json(&format!(
            "call a.mkv b.mkv --output-format y4m --connection 2x64 {options}"
        ));
        for (sent, side) in [("a.mkv", "answerer"), ("b.mkv", "caller")] {
            let cut = [
                "C sends",
                "out of alignment",
                "C sends g726-16",
                "E releases",
            ];
            assert_says(&call, side, &cut);
            let got = ["y4m", "wav"].map(|extension| format!("call/{side}.{extension}"));
            for seconds in [0.0, 6.0] {
                assert_carried(&folder, sent, [&got[0], &got[1]], seconds, options);
            }
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_videophone_falls_back_to_a_terminal_with_no_picture() {
    let folder = Scratch::default();
    clip(&folder, "a", 2, 400);
    clip(&folder, "b", 4, 900);
    for (answerer, coder) in [("alaw", "alaw"), ("ulaw", "ulaw"), ("audio", "g722")] {
        let call = folder.json(&format!(
            "call a.mkv b.mkv --answerer {answerer} -o {answerer}"
        ));
        assert_says(
            &call,
            "caller",
            &[&format!("falls back to {coder}"), "E hangs up"],
        );
        for (sent, side) in [("a.mkv", "answerer"), ("b.mkv", "caller")] {
            let got = sound(&folder, &format!("{answerer}/{side}.wav"));
            let start = got.iter().position(|sample| sample.abs() > 3000.0).unwrap();
            let (_, snr) = best_match(&sound(&folder, sent), &got[start..], 1.0, 200);
            assert!(snr > 25.0, "{answerer} {side}: {snr}");
        }
    }
}
