//! The program against the gateware with Ethernet: over loopback, and through Linux's own stack.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{TryRecvError, channel};
use std::thread;

use serde_json::{Value, json};
use videotrunk_sim::board::NetworkBoard;
use videotrunk_tests::{Scratch, Served};

use super::link::{LOOP, assert_equals_rtl, status_when, with_source};

#[test]
#[ignore = "slow"]
fn a_loop_over_a_bad_network_equals_the_simulators() {
    let folder = with_source();
    let served = Served::new(&folder, "--udp 127.0.0.1:0 --damage 0.01");
    let on_board = |job: &str| folder.command(&format!("{job} --port {}", served.port));
    assert_equals_rtl(&folder, LOOP, &["pcm9", "wav"], on_board);
}

#[test]
#[ignore = "slow"]
fn a_line_made_with_the_store_in_sdram_is_the_simulators_to_the_bit() {
    let folder = with_source();
    let served = Served::new(&folder, "--udp 127.0.0.1:0");
    let on_board = |job: &str| folder.command(&format!("{job} --port {}", served.port));
    let encode = "encode in.pcm9 --audio in.wav -o OUT.ds3 --sound-ppm 90 --lip-sync 10";
    assert_equals_rtl(&folder, encode, &["ds3"], on_board);
    assert_equals_rtl(
        &folder,
        "decode rtl.ds3 -o OUT.pcm9 --audio-out OUT.wav",
        &["pcm9", "wav"],
        on_board,
    );
    let status = folder.json(&format!("board status --port {}", served.port));
    assert_eq!(
        (&status["streaming"], &status["settings"]["lip_sync"]),
        (&json!(false), &json!("65"))
    );
}

#[test]
fn the_status_shows_the_link_and_the_memory_and_what_to_do() {
    let folder = Scratch::default();
    let served = Served::new(&folder, "--udp 127.0.0.1:0");
    let port = &served.port;
    let status = status_when(&folder, port, |status| {
        status["self_test_passing"] == true && status["network"]["memory_test"] == "passing"
    });
    assert_eq!(
        (
            &status["network"]["link_mbit"],
            &status["counters"]["bad_frames"]
        ),
        (&json!(1000), &json!(0))
    );
    assert_eq!(
        folder.json(&format!(
            "board bert --seconds 0.3 --inject 2 --port {port}"
        ))["errors"],
        2
    );

    folder.json(&format!(
        "board set address=10.1.2.3 rgmii-delay=80 sdram-capture=2 --port {port}"
    ));
    let status = status_when(&folder, port, |status| {
        status["network"]["memory_test"] == "failing"
    });
    assert_eq!(
        (
            &status["network"]["address"],
            &status["settings"]["rgmii_delay"]
        ),
        (&json!("10.1.2.3"), &json!("80"))
    );
    folder.refuses(
        &format!("board set address=224.0.0.1 --port {port}"),
        2,
        "A.B.C.D",
    );
}

#[test]
fn a_wrong_port_and_a_silent_one_are_named() {
    let folder = Scratch::default();
    for port in ["udp:", "udp:127.0.0.1:x", "udp:127.0.0.1:0"] {
        folder.refuses(
            &format!("board status --port {port}"),
            2,
            "is not udp:HOST[:PORT]",
        );
    }
    let silent = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let at = silent.local_addr().unwrap();
    folder.refuses(
        &format!("board receive -o a.y4m --port udp:{at}"),
        1,
        "does not answer",
    );
    folder.refuses(&format!("board serve --udp {at}"), 1, "cannot listen");
    folder.refuses("board serve --engine model", 2, "required");
}

#[test]
#[ignore = "needs a network namespace, a TAP device, Python, ip and ping"]
fn linux_finds_the_board_pings_it_and_records_from_it() {
    let folder = Scratch::default();
    folder.write("tap.py", include_str!("tap.py"));
    let script = "ping -q -c 2 -i 0.2 -W 30 -s 1472 192.168.45.45
        ip neighbour >neighbours
        $0 --json board list --network >list.json
        $0 -q board receive -o line.ds3 --frames 1 --port udp:192.168.45.45
        $0 --json board set address=192.168.45.46 --port udp:192.168.45.45 >status.json";
    let mut linux = Command::new("unshare");
    linux.args([
        "--net",
        "--map-root-user",
        "python3",
        "tap.py",
        "sh",
        "-ec",
        script,
    ]);
    linux
        .arg(folder.command("").get_program())
        .current_dir(folder.path(""));
    let mut linux = linux
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut to_linux, mut from_linux) =
        (linux.stdin.take().unwrap(), linux.stdout.take().unwrap());
    let (sender, frames) = channel();
    thread::spawn(move || {
        let mut length = [0; 2];
        while from_linux.read_exact(&mut length).is_ok() {
            let mut frame = vec![0; u16::from_be_bytes(length).into()];
            from_linux.read_exact(&mut frame).unwrap();
            sender.send(frame).unwrap();
        }
    });
    let mut board = NetworkBoard::default();
    loop {
        match frames.try_recv() {
            Ok(frame) => board.wire.send(&frame),
            Err(TryRecvError::Empty) => board.run(1000).unwrap(),
            Err(TryRecvError::Disconnected) => break,
        }
        while let Some(frame) = board.wire.take() {
            // Linux may have finished.
            let _ = to_linux.write_all(&[&(frame.len() as u16).to_be_bytes(), &frame[..]].concat());
        }
    }
    assert!(linux.wait().unwrap().success());

    assert!(
        String::from_utf8(folder.read("neighbours"))
            .unwrap()
            .contains("02:56:c0:a8:2d:2d")
    );
    let [list, status] = ["list.json", "status.json"]
        .map(|name| serde_json::from_slice::<Value>(&folder.read(name)).unwrap());
    assert!(
        list["ports"]
            .as_array()
            .unwrap()
            .iter()
            .any(|port| port["port"] == "udp:192.168.45.45"),
        "{list}"
    );
    assert_eq!(folder.json("inspect line.ds3")["signal"], "video");
    assert_eq!(
        (
            &status["network"]["address"],
            &status["counters"]["bad_checksums"]
        ),
        (&json!("192.168.45.46"), &json!(0))
    );
}
