//! The host's own driver against the gateware's RTL, over a serial port and over FrontPanel.

use std::io::{Read, Write};
use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};
use videotrunk_tests::media::{to_bytes, wav};
use videotrunk_tests::{Run, Scratch, Served};

use videotrunk_test_support::source::harsh;
use videotrunk_test_support::wire;

fn with_frontpanel(folder: &Scratch, arguments: &str) -> Command {
    let name = format!(
        "{}videotrunk_frontpanel_mock{}",
        env::consts::DLL_PREFIX,
        env::consts::DLL_SUFFIX
    );
    let mut command = folder.command(arguments);
    command.env(
        "VIDEOTRUNK_FRONTPANEL",
        env::current_exe().unwrap().with_file_name(name),
    );
    command
}

fn succeeds(mut command: Command) -> String {
    let run = Run::of(&mut command);
    assert_eq!(run.status, Some(0), "{run:?}");
    run.stdout
}

pub fn with_source() -> Scratch {
    let (folder, source) = (Scratch::default(), harsh(1));
    folder.write("in.pcm9", to_bytes(&source.frames[0]));
    folder.write("in.wav", wav(&source.sound, 4, 32_000, 16, false));
    folder
}

/// Runs `job` on the simulator and on a board, and compares the files with these extensions.
pub fn assert_equals_rtl(
    folder: &Scratch,
    job: &str,
    extensions: &[&str],
    on_board: impl Fn(&str) -> Command,
) {
    let summary: Value = serde_json::from_str(&succeeds(on_board(&format!(
        "--json {}",
        job.replace("OUT", "board")
    ))))
    .unwrap();
    assert_eq!(summary["engine"], "board");
    folder.json(&job.replace("OUT", "rtl"));
    for extension in extensions {
        let [board, rtl] = ["board", "rtl"].map(|stem| folder.read(&format!("{stem}.{extension}")));
        assert!(
            board == rtl && !rtl.is_empty(),
            "{job}: the .{extension} files differ"
        );
    }
}

pub const LOOP: &str = "loop in.pcm9 --audio in.wav -o OUT.pcm9 --audio-out OUT.wav";

#[test]
#[ignore = "slow"]
fn a_frame_through_a_damaged_serial_link_equals_the_simulators() {
    let folder = with_source();
    let served = Served::new(&folder, "--damage 1e-4");
    let port = &served.port;
    assert_equals_rtl(&folder, LOOP, &["pcm9", "wav"], |job| {
        folder.command(&format!("{job} --port {port}"))
    });
    let status = folder.json(&format!("board status --port {port}"));
    assert!(
        status["counters"]["link_errors"].as_u64().unwrap() > 100,
        "{status}"
    );
    assert_eq!(status["streaming"], false);
}

#[test]
fn a_frame_through_a_damaged_frontpanel_link_equals_the_simulators() {
    let folder = with_source();
    assert_equals_rtl(&folder, LOOP, &["pcm9", "wav"], |job| {
        with_frontpanel(&folder, &format!("{job} --port frontpanel:NOISY"))
    });
}

#[test]
fn a_boards_line_is_the_simulators_to_the_bit() {
    let folder = with_source();
    let on_board = |job: &str| with_frontpanel(&folder, &format!("{job} --port frontpanel"));
    let encode =
        "encode in.pcm9 --audio in.wav -o OUT.ds3 --ppm 20 --lip-sync 10 --block-rule example";
    assert_equals_rtl(&folder, encode, &["ds3"], on_board);
    assert_equals_rtl(
        &folder,
        "decode rtl.ds3 -o OUT.pcm9 --audio-out OUT.wav",
        &["pcm9", "wav"],
        on_board,
    );
}

/// The status, once it is as wanted. The virtual board runs far slower than a real one.
pub fn status_when(folder: &Scratch, port: &str, wanted: impl Fn(&Value) -> bool) -> Value {
    let statuses = (0..600).map(|_| folder.json(&format!("board status --port {port}")));
    statuses
        .into_iter()
        .find(wanted)
        .expect("the board never got there")
}

#[test]
fn a_fresh_board_tests_itself_and_obeys_its_settings() {
    let folder = Scratch::default();
    let served = Served::new(&folder, "");
    let port = &served.port;
    let status = status_when(&folder, port, |status| status["self_test_passing"] == true);
    assert_eq!(
        (&status["ends"], &status["alarms"]),
        (&json!(["coder", "decoder"]), &json!([]))
    );
    assert!(
        (status["tx_clock_mhz"].as_f64().unwrap() - 44.736).abs() < 0.03,
        "{status}"
    );

    folder.refuses(
        &format!("board set payload=ais loopback=sideways --port {port}"),
        2,
        "loopback takes local|none",
    );
    folder.refuses(
        &format!("board set colour=red --port {port}"),
        2,
        "there is no setting colour",
    );
    folder.refuses(
        &format!("board set lip-sync=256 --port {port}"),
        2,
        "0..255",
    );
    let status = folder.json(&format!(
        "board set tx-clock=oscillator loopback=none lip_sync=3 --port {port}"
    ));
    assert_eq!(
        (
            &status["settings"]["payload"],
            &status["settings"]["lip_sync"]
        ),
        (&json!("codec"), &json!("3"))
    );
    assert!(
        (status["rx_clock_mhz"].as_f64().unwrap() - 44.736).abs() < 0.03,
        "{status}"
    );

    for pattern in ["prbs15", "prbs23", "qrss", "prbs11 --invert", "3-in-24"] {
        let result = folder.json(&format!(
            "board bert --pattern {pattern} --seconds 0.3 --inject 5 --port {port}"
        ));
        assert!(
            result["errors"] == 5 && result["bits"].as_u64().unwrap() > 1000,
            "{result}"
        );
    }
    folder.json(&format!("board set payload=ais --port {port}"));
    status_when(&folder, port, |status| status["alarms"] == json!(["AIS"]));
    folder.json(&format!(
        "board set payload=codec video-source=adc --port {port}"
    ));
    status_when(&folder, port, |status| {
        status["alarms"] == json!(["VIDEO_LOSS"])
    });
    let status = folder.json(&format!(
        "board set adc-mode=genlock adc-gain=4000 --port {port}"
    ));
    assert_eq!(
        (&status["input"]["problem"], &status["settings"]["adc_gain"]),
        (&json!("no-signal"), &json!("4000"))
    );
    let text = folder.run(&format!("board status --port {port}")).stdout;
    assert!(text.contains("no sync, so black is sent"), "{text}");
}

#[test]
fn a_pulled_cable_ends_the_job_and_leaves_no_file() {
    let folder = with_source();
    let before = folder.names();
    let job = "encode in.pcm9 -o out.ds3 --port frontpanel:PULLED";
    Run::of(&mut with_frontpanel(&folder, job)).assert_refused(1, "check the cable");

    let served = Served::new(&folder, "");
    let mut job = folder.command(&format!("encode in.pcm9 -o out.ds3 --port {}", served.port));
    let job = thread::spawn(move || Run::of(&mut job));
    while folder.names() == before && !job.is_finished() {
        thread::sleep(Duration::from_millis(10));
    }
    thread::sleep(Duration::from_millis(300));
    drop(served);
    job.join().unwrap().assert_refused(1, "was lost");
    assert_eq!(folder.names(), before);
}

/// A pseudo-terminal's path, and its other side.
fn terminal() -> (String, TTYPort) {
    let (master, slave) = TTYPort::pair().unwrap();
    (slave.name().unwrap(), master)
}

#[test]
fn what_is_no_board_gets_a_message_with_a_remedy() {
    let folder = Scratch::default();
    folder.refuses("board status --port nowhere", 1, "plug the board in");
    let (path, _silent) = terminal();
    let held = serialport::new(&path, 9600).open().unwrap();
    folder.refuses(
        &format!("board status --port {path}"),
        1,
        "close any other program",
    );
    drop(held);
    folder.refuses(&format!("board status --port {path}"), 1, "does not answer");

    let run = |arguments| Run::of(&mut with_frontpanel(&folder, arguments));
    run("board status --port frontpanel:BLANK").assert_refused(1, "has no gateware");
    run("board status --port frontpanel:OTHER").assert_refused(1, "no such device");
    Run::of(
        folder
            .command("board status --port frontpanel")
            .env("VIDEOTRUNK_FRONTPANEL", folder.path("none.so")),
    )
    .assert_refused(1, "install the FrontPanel SDK");
}

#[test]
fn gateware_of_another_protocol_version_is_refused() {
    let (path, mut board) = terminal();
    let folder = Scratch::default();
    let mut host = folder.command(&format!("board status --port {path}"));
    let host = thread::spawn(move || Run::of(&mut host));
    let mut request = Vec::new();
    while !host.is_finished() {
        let mut byte = [0];
        if board.read_exact(&mut byte).is_err() {
            thread::sleep(Duration::from_millis(5));
        } else if byte != [wire::FLAG] {
            request.push(byte[0]);
        } else if !request.is_empty() {
            let header = &wire::unescape(std::mem::take(&mut request))[..6];
            let mut answer = [header, b"VTRK", &[2, 0, 0, 0]].concat();
            answer.resize(6 + usize::from(header[4]), 0);
            board.write_all(&wire::frame(answer)).unwrap();
        }
    }
    host.join()
        .unwrap()
        .assert_refused(1, "speaks protocol version 2");
}

#[test]
fn an_xem6010_is_listed_and_loaded_through_frontpanel() {
    let folder = Scratch::default();
    assert!(succeeds(with_frontpanel(&folder, "board list")).contains("frontpanel:BLANK"));
    folder.write("good.bit", [0xFF, 0xAA, 0x99, 0x55, 0x66]);
    folder.write("bad.bit", "text");
    succeeds(with_frontpanel(
        &folder,
        "board flash good.bit --port frontpanel:BLANK",
    ));
    Run::of(&mut with_frontpanel(
        &folder,
        "board flash bad.bit --port frontpanel:BLANK",
    ))
    .assert_refused(1, "not a bitstream");
}
