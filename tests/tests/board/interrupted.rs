//! A program that is stopped leaves the board usable, and on its line.

use std::fs::{self, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use videotrunk_registers::{Register, register};
use videotrunk_test_support::source::harsh;
use videotrunk_test_support::wire;
use videotrunk_tests::media::to_bytes;
use videotrunk_tests::{Scratch, Served};

/// Reads a register as the program would not: without first putting the board back.
fn peek(port: &str, register: Register) -> u32 {
    let value = ask(port, register);
    // A child that another test is starting shares the port's lock until it has started.
    let file = fs::File::open(port).unwrap();
    file.lock().and_then(|()| file.unlock()).unwrap();
    value
}

fn ask(port: &str, register: Register) -> u32 {
    let port = serialport::new(port, 0).timeout(Duration::from_secs(2));
    let mut port = port.open().unwrap();
    let [low, high] = (4 * u16::from(register.address)).to_le_bytes();
    let header = [0x80, 0xA7, low, high, 4, 0];
    for _ in 0..20 {
        port.write_all(&wire::frame(header.into())).unwrap();
        let (mut frame, mut byte) = (Vec::new(), [0]);
        while port.read_exact(&mut byte).is_ok() {
            if byte != [wire::FLAG] {
                frame.extend(byte);
            } else if let Some(answer) =
                wire::unescape(std::mem::take(&mut frame)).strip_prefix(&header)
            {
                return u32::from_le_bytes(*answer.first_chunk().unwrap());
            }
        }
    }
    panic!("the board does not answer");
}

/// Sends `signal` to `job` after it has run for `pause`.
fn stop(folder: &Scratch, job: &str, pause: Duration, signal: &str) -> Option<i32> {
    let mut job = folder.command(job).stderr(Stdio::null()).spawn().unwrap();
    sleep(pause);
    folder.shell(&format!("kill -{signal} {}", job.id()));
    job.wait().unwrap().code()
}

/// Stops `job` in each way, and checks that `register` goes back to `before`.
fn assert_put_back(job: &str, register: Register, before: &str) {
    let folder = Scratch::default();
    folder.write("in.pcm9", to_bytes(&harsh(1).frames[0]).repeat(20));
    let served = Served::new(&folder, "");
    let (port, before) = (&served.port, register.code(before) as u32);
    let job = format!("{job} --port {port}");
    folder.json(&format!("board set payload=qrss --port {port}"));

    // A kill shows how long the job needs, on this machine, to take the board.
    let mut pauses = (0..7).map(|doubled| Duration::from_millis(300 << doubled));
    let takes_it = |&pause: &Duration| {
        assert_eq!(stop(&folder, &job, pause, "KILL"), None);
        peek(port, register) != before
    };
    let pause = pauses.find(takes_it).expect("the job takes the board");
    folder.json(&format!("board status --port {port}"));
    assert_eq!(peek(port, register), before);

    for signal in ["INT", "TERM"] {
        assert_eq!(stop(&folder, &job, 2 * pause, signal), Some(130));
        assert_eq!(peek(port, register), before, "{signal}");
    }
}

#[test]
fn a_stopped_bert_gives_the_payload_back() {
    assert_put_back("board bert --seconds 1000", register::payload, "qrss");
}

#[test]
fn a_stopped_stream_puts_the_board_on_its_line() {
    assert_put_back("encode in.pcm9 -o out.ds3", register::coder_stream, "off");
}

#[test]
fn the_virtual_board_has_one_user_and_is_free_once_that_is_killed() {
    let folder = Scratch::default();
    let served = Served::new(&folder, "");
    let status = format!("board status --port {}", served.port);
    let mut watch = folder.command(&format!("{status} --watch"));
    let mut watch = watch.stdout(Stdio::piped()).spawn().unwrap();
    watch.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    folder.refuses(&status, 1, "close any other program");
    watch.kill().unwrap();
    watch.wait().unwrap();

    let mut open = Command::new("sh");
    open.args(["-c", &format!(": <{}", served.port)])
        .current_dir("/");
    // Root may open even an exclusive port.
    if fs::metadata(&served.port).unwrap().uid() == 0 {
        fs::set_permissions(&served.port, Permissions::from_mode(0o666)).unwrap();
        open.uid(65_534);
    }
    assert!(open.status().unwrap().success());
}
