//! `board send` and `board receive`. The stand-in keeps real time, so `tests/run` runs these last, one at a time.

use std::io::Write;
use std::net::UdpSocket;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use serde_json::Value;
use videotrunk_tests::media::{read_wav, wav};
use videotrunk_tests::{Scratch, Served};

use super::link::status_when;

const HEADER: &[u8] = b"YUV4MPEG2 W8 H6 F30000:1001 Ip A1:1 C444\n";

/// A flat frame, whose level gives its number modulo 40, and whose colour shows a wrong subcarrier.
fn frame(number: usize) -> Vec<u8> {
    [
        &b"FRAME\n"[..],
        &[60 + 3 * (number % 40) as u8; 48],
        &[100; 48],
        &[160; 48],
    ]
    .concat()
}

fn film(frames: usize) -> Vec<u8> {
    [HEADER.to_vec()]
        .into_iter()
        .chain((0..frames).map(frame))
        .flatten()
        .collect()
}

/// For each frame of a recording, which of those it is. All its rows must have their colour.
fn numbers(y4m: &[u8]) -> Vec<Option<usize>> {
    let (header, frames) = y4m.split_at(y4m.iter().position(|&byte| byte == b'\n').unwrap() + 1);
    let size = |tag| {
        let mut words = str::from_utf8(header).unwrap().split(' ');
        words
            .find_map(|word| word.strip_prefix(tag)?.parse::<usize>().ok())
            .unwrap()
    };
    let (width, height) = (size('W'), size('H'));
    let length = 6 + frames[6..]
        .windows(6)
        .position(|bytes| bytes == b"FRAME\n")
        .unwrap_or(frames.len() - 6);
    assert_eq!(frames.len() % length, 0);
    let number = |frame: &[u8]| {
        let (luma, chroma) = frame[6..].split_at(width * height);
        let (cr, rows) = (&chroma[chroma.len() / 2..], [100, 101, 400, 401]);
        let has_colour = rows
            .iter()
            .all(|row| cr[(2 * row + 1) * cr.len() / height / 2].abs_diff(160) < 8);
        let level = usize::from(luma[240 * width + width / 2]);
        (has_colour && level > 57).then(|| (level - 59) / 3)
    };
    frames.chunks(length).map(number).collect()
}

struct Bench {
    folder: Scratch,
    board: Served,
}

impl Bench {
    fn new(engine: &str) -> Self {
        let folder = Scratch::default();
        let board = Served::new(&folder, &format!("-q --udp 127.0.0.1:0 --engine {engine}"));
        status_when(&folder, &board.port, |status| {
            status["self_test_passing"] == true
        });
        Self { folder, board }
    }

    fn line(&self, arguments: &str) -> String {
        format!("board {arguments} --port {}", self.board.port)
    }

    fn start(&self, arguments: &str) -> Child {
        let mut command = self
            .folder
            .command(&format!("--json {}", self.line(arguments)));
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.process_group(0).spawn().unwrap()
    }

    /// The same, once it has its stream.
    fn stream(&self, arguments: &str) -> Child {
        let (child, key) = (
            self.start(arguments),
            if arguments.starts_with("send") {
                "sending"
            } else {
                "receiving"
            },
        );
        status_when(&self.folder, &self.board.port, |status| {
            status["network"][key] != "none"
        });
        child
    }

    /// Waits until the board has decoded this many more frames.
    fn wait(&self, frames: u64) {
        let count = |status: &Value| status["counters"]["frames"].as_u64().unwrap();
        let start = count(&self.folder.json(&self.line("status")));
        status_when(&self.folder, &self.board.port, |status| {
            count(status) >= start + frames
        });
    }

    /// Signals its whole group, as a terminal does.
    fn signal(&self, child: &Child, signal: &str) {
        self.folder
            .shell(&format!("kill -{signal} -- -{}", child.id()));
    }

    fn interrupt(&self, child: Child) -> Value {
        self.signal(&child, "INT");
        summary(child)
    }
}

#[track_caller]
fn summary(child: Child) -> Value {
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The stand-in keeps real time, so a busy machine can spoil a run. It must then say so, and is tried again.
fn in_a_clean_run<T>(run: impl Fn() -> Option<T>) -> T {
    (0..8).find_map(|_| run()).expect("every run lost frames")
}

fn is_clean(summaries: &[&Value]) -> bool {
    summaries.iter().all(|summary| summary["lost_frames"] == 0)
}

fn every_frame_comes_once_with_its_sound(engine: &str, frames: usize) {
    let (video, sound) = in_a_clean_run(|| {
        let bench = Bench::new(engine);
        bench.folder.write("in.y4m", film(frames));
        // A click at the start of frame 2.
        let click: Vec<_> = (0..3000)
            .map(|at| [if (2135..2150).contains(&at) { 9000 } else { 0 }; 4])
            .collect();
        bench
            .folder
            .write("in.wav", wav(&click, 4, 32_000, 16, false));
        let receiver = bench.stream("receive -o out.y4m --audio-out out.wav");
        let sent = bench.folder.json(&bench.line("send in.y4m --audio in.wav"));
        bench.wait(4);
        let received = bench.interrupt(receiver);
        assert_eq!(
            received["notes"].to_string().contains("stand-in"),
            engine == "model"
        );
        let is_clean = is_clean(&[&sent, &received]) && sent["repeated_frames"] == 0;
        assert!(!is_clean || sent["frames"] == frames, "{sent}");
        is_clean.then(|| {
            (
                numbers(&bench.folder.read("out.y4m")),
                read_wav(&bench.folder.read("out.wav")),
            )
        })
    });
    // The first and the last are mixed with their neighbours, so the first can pass for the second.
    let second = video.iter().rposition(|&number| number == Some(1)).unwrap();
    assert!(video[..second - 1].iter().all(Option::is_none), "{video:?}");
    assert_eq!(
        video[second..][..frames - 2],
        (1..frames - 1).map(Some).collect::<Vec<_>>(),
        "{video:?}"
    );
    let click = sound.iter().position(|set| set[0] > 8000).unwrap() as f64;
    assert!(
        (click - (second + 1) as f64 * 1067.73).abs() < 64.0,
        "{click} for frame {second}"
    );
}

#[test]
#[ignore = "needs an idle machine"]
fn the_stand_in_carries_every_frame_once_with_its_sound() {
    every_frame_comes_once_with_its_sound("model", 30);
}

#[test]
#[ignore = "slow"]
fn so_does_the_gateware() {
    every_frame_comes_once_with_its_sound("rtl", 4);
}

#[test]
#[ignore = "needs an idle machine"]
fn a_film_of_odd_length_repeats_in_colour_and_keeps_others_out() {
    let video = in_a_clean_run(|| {
        let bench = Bench::new("model");
        bench.folder.write("in.y4m", film(5));
        let sender = bench.stream("send in.y4m --repeat");
        bench.wait(8);
        for command in [
            "send in.y4m",
            "set lip-sync=3",
            "set on-loss=black loopback=none",
        ] {
            bench
                .folder
                .refuses(&bench.line(command), 1, "in use by another program");
        }
        assert_eq!(
            bench.folder.json(&bench.line("status"))["settings"]["on_loss"],
            "freeze"
        );
        let received = bench
            .folder
            .json(&bench.line("receive -o out.y4m --frames 16"));
        let sent = bench.interrupt(sender);
        (is_clean(&[&sent, &received]) && sent["repeated_frames"] == 0)
            .then(|| numbers(&bench.folder.read("out.y4m")))
    });
    assert_eq!(
        video,
        (0..16)
            .map(|at| Some((video[0].unwrap() + at) % 5))
            .collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "needs ffmpeg, and an idle machine"]
fn a_still_repeats_with_no_gap() {
    in_a_clean_run(|| {
        let bench = Bench::new("model");
        bench
            .folder
            .shell("ffmpeg -v error -f lavfi -i color=red:s=64x48 -frames:v 1 still.png");
        let sent = bench
            .folder
            .json(&bench.line("send still.png --repeat --frames 30"));
        (is_clean(&[&sent]) && sent["repeated_frames"] == 0).then(|| assert_eq!(sent["frames"], 30))
    });
}

#[test]
#[ignore = "needs an idle machine"]
fn a_line_is_played_and_captured() {
    for extension in ["ds3", "b3zs"] {
        let (folder, captured) = in_a_clean_run(|| {
            let bench = Bench::new("model");
            bench.folder.write("in.y4m", film(6));
            bench
                .folder
                .json(&format!("encode in.y4m -o in.{extension} --engine model"));
            let receiver = bench.stream(&format!("receive -o out.{extension}"));
            let sent = bench
                .folder
                .json(&bench.line(&format!("send in.{extension}")));
            bench.wait(2);
            let received = bench.interrupt(receiver);
            is_clean(&[&sent, &received]).then(|| (bench.folder, format!("out.{extension}")))
        });
        folder.json(&format!("decode {captured} -o out.y4m --engine model"));
        let video = numbers(&folder.read("out.y4m"));
        assert!(
            video.windows(4).any(|run| run == [1, 2, 3, 4].map(Some)),
            "{video:?}"
        );
    }
}

#[test]
#[ignore = "needs an idle machine"]
fn a_long_stall_of_either_program_is_counted_and_the_stream_goes_on() {
    let bench = Bench::new("model");
    bench.folder.write("in.y4m", film(40));
    let (receiver, sender) = (
        bench.stream("receive -o out.y4m"),
        bench.stream("send in.y4m --repeat"),
    );
    for child in [&sender, &receiver] {
        bench.wait(8);
        bench.signal(child, "STOP");
        bench.wait(12);
        bench.signal(child, "CONT");
    }
    bench.wait(12);
    for summary in [bench.interrupt(receiver), bench.interrupt(sender)] {
        assert!(
            summary["lost_frames"].as_u64() >= Some(7) && summary["framing_errors"] == 0,
            "{summary}"
        );
        assert!(
            summary["warnings"].to_string().contains("frames"),
            "{summary}"
        );
    }
    let video = numbers(&bench.folder.read("out.y4m"));
    assert!(video.iter().rev().take(8).any(Option::is_some), "{video:?}");
}

/// Pipes four seconds of frames at `rate`, and gives the summary and what came out.
fn from_a_pipe(rate: f64) -> Option<(Value, Vec<Option<usize>>)> {
    let bench = Bench::new("model");
    let (receiver, mut sender) = (
        bench.stream("receive -o out.y4m"),
        bench.start("send - --input-format y4m"),
    );
    let (mut pipe, started) = (sender.stdin.take().unwrap(), Instant::now());
    pipe.write_all(HEADER).unwrap();
    for number in 0..120 {
        sleep(Duration::from_secs_f64(number as f64 / rate).saturating_sub(started.elapsed()));
        pipe.write_all(&frame(number)).unwrap();
    }
    drop(pipe);
    let (sent, received) = (summary(sender), bench.interrupt(receiver));
    let mut video = numbers(&bench.folder.read("out.y4m"));
    video = video.split_off(video.iter().position(|&number| number == Some(1))?);
    video.truncate(100);
    is_clean(&[&sent, &received]).then_some((sent, video))
}

#[test]
#[ignore = "needs an idle machine"]
fn a_source_on_its_own_clock_is_followed_by_whole_frames_and_any_other_loses_none() {
    for (rate, wanted_steps) in [(32.8, [1, 2].as_slice()), (28.0, &[0, 1]), (1e6, &[1])] {
        let video = in_a_clean_run(|| {
            let (sent, video) = from_a_pipe(rate)?;
            let changes = ["repeated_frames", "dropped_frames"].map(|key| sent[key] != 0);
            assert!(rate < 100.0 || !changes[1], "{sent}");
            (changes == [0, 2].map(|step| wanted_steps.contains(&step))).then_some(video)
        });
        let step = |pair: &[Option<usize>]| {
            (40 + pair[1].expect("it has its colour") - pair[0].unwrap()) % 40
        };
        // Several may be dropped at once, when the source is first known to keep its own time.
        let steps: Vec<_> = video.windows(2).map(step).collect();
        assert!(
            steps
                .iter()
                .all(|&step| step < 9 && wanted_steps.contains(&step.min(2))),
            "{rate}: {video:?}"
        );
    }
}

#[test]
#[ignore = "needs ffmpeg, and an idle machine"]
fn ctrl_c_and_a_pulled_cable_each_leave_a_playable_file() {
    let bench = Bench::new("model");
    let count = |name: &str| {
        format!(
            "ffprobe -v error -count_frames -select_streams v -show_entries stream=nb_read_frames -of csv=p=0 {name}"
        )
    };
    let receiver = bench.stream("receive -o stopped.mp4");
    bench.wait(10);
    // It comes twice, as from `timeout`.
    let twice = format!(
        "kill -INT {0}; sleep 0.02; kill -INT -- -{0} || true",
        receiver.id()
    );
    bench.folder.shell(&twice);
    let frames = summary(receiver)["frames"].to_string();
    assert_eq!(
        bench
            .folder
            .shell(&count("stopped.mp4"))
            .trim()
            .trim_end_matches(','),
        frames
    );

    let receiver = bench.stream("receive -o cut.mkv");
    bench.wait(45);
    drop(bench.board);
    let output = receiver.wait_with_output().unwrap();
    let (said, frames) = (
        String::from_utf8(output.stderr).unwrap(),
        bench.folder.shell(&count("cut.mkv")),
    );
    let kept = format!(
        "the {} frames before that are in cut.mkv",
        frames.trim().trim_end_matches(',')
    );
    assert!(
        output.status.code() == Some(1) && said.contains("does not answer") && said.contains(&kept),
        "{said}"
    );
    assert!(
        said.contains("buffer") && said.contains("alarms none  errors 0"),
        "{said}"
    );
    assert_eq!(bench.folder.names(), ["cut.mkv", "stopped.mp4"]);
}

/// Runs `work` with a port that leads to the board, but passes only 2,000 long datagrams a second.
fn through_a_slow_link(bench: &Bench, work: impl Fn(&str)) {
    let (near, is_done) = (
        UdpSocket::bind("127.0.0.1:0").unwrap(),
        AtomicBool::new(false),
    );
    near.set_nonblocking(true).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| {
            let (mut links, mut bytes) = (std::collections::HashMap::new(), [0; 2000]);
            let pace = |length| sleep(Duration::from_micros(if length > 1000 { 500 } else { 0 }));
            while !is_done.load(Ordering::Relaxed) {
                if let Ok((length, host)) = near.recv_from(&mut bytes) {
                    let far = links
                        .entry(host)
                        .or_insert_with(|| UdpSocket::bind("127.0.0.1:0").unwrap());
                    far.set_nonblocking(true).unwrap();
                    far.send_to(&bytes[..length], &bench.board.port[4..])
                        .unwrap();
                    pace(length);
                }
                for (host, far) in &links {
                    while let Ok(length) = far.recv(&mut bytes) {
                        near.send_to(&bytes[..length], host).unwrap();
                        pace(length);
                    }
                }
                sleep(Duration::from_micros(50));
            }
        });
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            work(&format!("udp:{}", near.local_addr().unwrap()))
        }));
        is_done.store(true, Ordering::Relaxed);
        outcome.unwrap();
    });
}

#[test]
#[ignore = "needs an idle machine"]
fn a_link_that_is_too_slow_is_named_with_the_way_round_it() {
    let bench = Bench::new("model");
    bench.folder.write("in.y4m", film(90));
    for command in ["send in.y4m", "receive -o out.y4m --frames 60"] {
        let refused = |port: &str| {
            let run = bench.folder.run(&format!("board {command} --port {port}"));
            run.assert_refused(1, "too slow for a live stream");
            run.assert_refused(1, "`videotrunk loop`");
        };
        refused("a-serial-port");
        through_a_slow_link(&bench, refused);
    }
}

#[test]
fn what_cannot_be_streamed_is_refused() {
    let bench = Bench::new("model");
    bench.folder.write("in.y4m", film(1));
    bench.folder.write("empty.ds3", "");
    for (command, status, cause) in [
        ("send none.y4m", 1, "cannot read none.y4m"),
        ("send empty.ds3", 1, "empty"),
        (
            "send - --input-format y4m --repeat",
            2,
            "--repeat needs files",
        ),
        ("send empty.ds3 --audio a.wav", 2, "takes no --audio"),
        (
            "receive -o a.ds3 --audio-out a.wav",
            2,
            "takes no --audio-out",
        ),
        ("bert", 1, "stand-in"),
        ("set payload=ais", 1, "stand-in"),
    ] {
        bench.folder.refuses(&bench.line(command), status, cause);
    }
    bench.folder.refuses(
        &format!("loop in.y4m -o out.y4m --port {}", bench.board.port),
        1,
        "stand-in",
    );
}
