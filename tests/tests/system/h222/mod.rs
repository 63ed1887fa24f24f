//! The transport stream, judged by ffmpeg, tstools and the dvb-conformance crate.

mod foreign;
mod library;

use std::time::Duration;

use dvb_conformance::{ConformanceMonitor, Priority};
use serde_json::Value;
use videotrunk_model::system::h222::Packet;
use videotrunk_test_support::bits::noise;
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::h262;
use videotrunk_tests::media::plain_y4m;

const FFMPEG: &str = "ffmpeg -nostdin -v error -y";
const OUTPUTS: &str =
    "-o out.m2v --audio-out out.g722 --data-out out.data --control-out out.control";
const FULL_LOAD: &str = "in.m2v --audio in.g722 --data in.data --control in.control";

/// The four streams at the specification's rates. Noise would be no G.722 to a decoder, but it is to a multiplexer.
fn streams(seconds: usize) -> Scratch {
    let folder = Scratch::default();
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i testsrc2=s=352x240:r=30000/1001:d={seconds} -c:v mpeg2video -bf 0 -flags +low_delay \
         -b:v 4575k -minrate 4575k -maxrate 4575k -bufsize 1200k -f mpeg2video in.m2v"
    ));
    folder.write("in.g722", noise(1, 8000 * seconds + 5));
    folder.write("in.data", noise(2, 8000 * seconds - 77));
    folder.write("in.control", noise(3, 750 * seconds - 3));
    folder
}

fn packets(bytes: &[u8]) -> Vec<Packet<'_>> {
    bytes.as_chunks().0.iter().map(Packet::parse).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn faults(folder: &Scratch, name: &str) -> Vec<String> {
    let report = folder.json(&format!("inspect {name}"));
    let faults = report["tr_101_290"].as_object().unwrap().iter();
    faults
        .filter(|fault| fault.1 != 0)
        .map(|fault| fault.0.clone())
        .collect()
}

#[track_caller]
fn assert_same(folder: &Scratch, extensions: &[&str]) {
    for extension in extensions {
        let [sent, received] =
            ["in", "out"].map(|name| folder.read(&format!("{name}.{extension}")));
        assert!(
            sent == received,
            "{extension}: {} bytes for {}",
            received.len(),
            sent.len()
        );
    }
}

/// Reads the PCRs without the product's parser, and gives how many wraps there were.
fn assert_conforms(folder: &Scratch, name: &str, rate: f64) -> usize {
    let (bytes, mut monitor, mut pcrs) = (folder.read(name), ConformanceMonitor::new(), vec![]);
    for (slot, packet) in bytes.chunks(188).enumerate() {
        let time = slot as f64 * 1504.0 / rate;
        for event in monitor.feed(packet, Duration::from_secs_f64(time)) {
            assert_eq!(event.priority, Priority::Third, "{event:?}");
        }
        if packet[3] & 0x20 != 0 && packet[4] > 0 && packet[5] & 0x10 != 0 {
            let field = packet[6..12]
                .iter()
                .fold(0, |field, &byte| field << 8 | u64::from(byte));
            pcrs.push((time, (field >> 15) * 300 + (field & 511)));
        }
    }
    for pair in pcrs.windows(2) {
        let ticks = (pair[1].1 + (300 << 33) - pcrs[0].1) % (300 << 33);
        assert!(
            (ticks as f64 / 27e6 - (pair[1].0 - pcrs[0].0)).abs() < 100e-9,
            "{pair:?}"
        );
        assert!(pair[1].0 - pair[0].0 < 0.04, "{pair:?}");
    }
    assert!(pcrs.last().unwrap().0 > bytes.len() as f64 * 8.0 / rate - 0.04);
    assert_eq!(faults(folder, name), [""; 0]);
    pcrs.windows(2).filter(|pair| pair[1].1 < pair[0].1).count()
}

fn full_load(engine: &str) {
    let folder = streams(4);
    folder.json(&format!("encode {FULL_LOAD} -o line.ts --engine {engine}"));
    assert_conforms(&folder, "line.ts", 5e6);
    let text = folder.shell("tsreport -b line.ts 2>&1");
    assert!(
        text.contains("prediction errors: min=0t, max=0t")
            && !text.contains("###")
            && !text.contains("!!!"),
        "{text}"
    );
    folder.shell(&format!(
        "{FFMPEG} -i line.ts -map 0:i:0x11 -c copy -f mpeg2video out.m2v -map 0:i:0x12 -c copy -f data out.g722"
    ));
    assert_same(&folder, &["m2v", "g722"]);
    for engine in ["rtl", "model"] {
        folder.json(&format!("decode line.ts {OUTPUTS} --engine {engine}"));
        assert_same(&folder, &["m2v", "g722", "data", "control"]);
    }

    // The two seconds from 1.5 s on, when every source is steady.
    folder.write(
        "middle.ts",
        &folder.read("line.ts")[4987 * 188..][..6649 * 188],
    );
    let figures = &folder.json("inspect middle.ts")["multiplex"];
    eprintln!("{engine}: {figures}");
    assert!((number(&figures["efficiency_percent"]) - 94.38).abs() < 0.1);
    for figures in [figures, &folder.json("inspect line.ts")["multiplex"]] {
        assert!(
            (8.2..9.0).contains(&number(&figures["sound_delay_ms"])),
            "{figures}"
        );
    }
    assert!((275.0..300.0).contains(&number(&figures["pes_packets_per_second"])));
    assert!((number(&figures["bit_rate"]) - 5e6).abs() < 1.0);
}

#[test]
#[ignore = "needs ffmpeg and tstools"]
fn the_rtl_meets_the_specifications_figures() {
    full_load("rtl");
}

#[test]
#[ignore = "needs ffmpeg and tstools"]
fn the_model_meets_the_specifications_figures() {
    full_load("model");
}

#[test]
#[ignore = "needs ffmpeg"]
fn pcrs_go_on_across_the_wrap_when_the_sound_ends_or_is_missing() {
    let folder = streams(1);
    folder.write("in.g722", noise(4, 1000));
    for (engine, sound) in [
        ("rtl", "--audio in.g722"),
        ("rtl", ""),
        ("model", "--audio in.g722"),
        ("model", ""),
    ] {
        let options = "--start-time 95443.2 --ts-rate 7.3M --pids 0x100,0x101,0x1FFE,600,0x20";
        folder.json(&format!(
            "encode in.m2v {sound} -o line.ts {options} --engine {engine}"
        ));
        assert_eq!(assert_conforms(&folder, "line.ts", 7.3e6), 1);
        let listed =
            folder.shell("ffprobe -v error -show_entries program_stream=id -of csv=p=0 line.ts");
        assert!(
            listed.contains("0x101")
                && listed.contains("0x1ffe") != sound.is_empty()
                && !listed.contains("0x20")
        );
        folder.json(&format!("decode line.ts -o out.m2v --engine {engine}"));
        assert_same(&folder, &["m2v"]);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_lost_or_errored_packet_costs_only_its_own_pes_packet() {
    let folder = streams(1);
    folder.json(&format!("encode {FULL_LOAD} -o line.ts --engine model"));
    let (line, video, sound) = (
        folder.read("line.ts"),
        folder.read("in.m2v"),
        folder.read("in.g722"),
    );
    let parsed = packets(&line);
    let start = |pid, n| {
        (0..parsed.len())
            .filter(|&at| parsed[at].pid == pid && parsed[at].unit_start)
            .nth(n)
            .unwrap()
    };
    let (errored, lost) = (start(0x11, 2), start(0x12, 50));
    let mut damaged = line.clone();
    damaged[188 * errored + 1] |= 0x80;
    damaged.drain(188 * lost..188 * (lost + 1));
    // A capture may start at any byte.
    folder.write("bad.ts", [&line[1000..1100], &damaged].concat());
    for engine in ["rtl", "model"] {
        let summary = folder.json(&format!("decode bad.ts {OUTPUTS} --engine {engine}"));
        assert_eq!(
            [&summary["transport_errors"], &summary["continuity_errors"]],
            [1, 2]
        );
        assert!(folder.read("out.m2v") == [&video[..2 * 4397], &video[3 * 4397..]].concat());
        assert!(folder.read("out.g722") == [&sound[..50 * 64], &sound[51 * 64..]].concat());
        assert_same(&folder, &["data", "control"]);
    }
    assert_eq!(
        faults(&folder, "bad.ts"),
        ["continuity", "pcr_accuracy", "transport"]
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn duplicates_lone_pcrs_and_nearly_full_payloads_are_no_errors() {
    let folder = streams(1);
    folder.json("encode in.m2v -o line.ts --engine model");
    let (line, video) = (folder.read("line.ts"), folder.read("in.m2v"));
    // The PAT, which has an adaptation field, the PMT, and then one PES packet of no stated length.
    let (mut odd, pes) = (
        line[..376].to_vec(),
        [&[0, 0, 1, 0xE0, 0, 0, 0x80, 0, 0], &video[..]].concat(),
    );
    let (mut rest, mut count) = (&pes[..], 0);
    while !rest.is_empty() {
        let payload = rest.split_off(..rest.len().min(181 + count % 4)).unwrap();
        let packet = Packet {
            pid: 0x11,
            unit_start: count == 0,
            counter: count as u8,
            payload,
            ..Packet::default()
        };
        odd.extend(packet.bytes().repeat(1 + usize::from(count % 7 == 0)));
        if count % 11 == 0 {
            odd.extend(
                Packet {
                    pcr: Some(0),
                    payload: &[],
                    unit_start: false,
                    ..packet
                }
                .bytes(),
            );
        }
        count += 1;
    }
    folder.write("odd.ts", odd);
    for engine in ["rtl", "model"] {
        assert_eq!(
            folder.json(&format!("decode odd.ts -o out.m2v --engine {engine}"))["continuity_errors"],
            0
        );
        assert_same(&folder, &["m2v"]);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn inspect_finds_bad_tables_and_lost_sync() {
    let folder = streams(1);
    folder.json(&format!("encode {FULL_LOAD} -o line.ts --engine model"));
    let mut line = folder.read("line.ts");
    for pat in line
        .chunks_mut(188)
        .filter(|packet| packet[1..3] == [0x40, 0])
        .skip(1)
    {
        pat[187] ^= 1;
    }
    folder.write("crc.ts", &line);
    assert_eq!(faults(&folder, "crc.ts"), ["crc", "pat"]);
    line.remove(100_000);
    folder.write("slip.ts", &line);
    assert!(faults(&folder, "slip.ts").contains(&"sync_loss".into()));
    for engine in ["rtl", "model"] {
        let summary = folder.json(&format!("decode slip.ts -o out.m2v --engine {engine}"));
        assert!(
            summary["sync_losses"] == 1 && number(&summary["crc_errors"]) >= 3.0,
            "{summary}"
        );
    }
}

/// A second of black and silence, with a flash and a beep from 0.5 s on.
fn clapper(folder: &Scratch) {
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i \"color=s=320x180:r=30000/1001:d=1,drawbox=c=white:t=fill:enable='gte(n,15)'\" \
         -f lavfi -i \"aevalsrc='gte(t,0.5005)*sin(5000*t)/2':s=48000:d=1\" in.mp4"
    ));
}

#[track_caller]
fn assert_lips_in_sync(folder: &Scratch, name: &str) {
    let time = |key: &str| {
        let text = folder.shell(&format!(
            "ffmpeg -nostdin -i {name} -vf blackdetect=d=0.1 -af silencedetect=n=-20dB:d=0.1 -f null - 2>&1 | grep -o '{key}: *[0-9.]*'"
        ));
        text.lines()
            .next()
            .unwrap()
            .split(':')
            .nth(1)
            .unwrap()
            .trim()
            .parse::<f64>()
            .unwrap()
    };
    let (flash, beep) = (time("black_end"), time("silence_end"));
    assert!(
        (flash - beep).abs() < 0.005 && (flash - 0.5).abs() < 0.04,
        "{name}: {flash} {beep}"
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_film_comes_out_with_its_sound_in_sync() {
    let folder = Scratch::default();
    clapper(&folder);
    assert_eq!(
        folder.json("loop in.mp4 -o out.mp4 --system ts")["frames"],
        30
    );
    assert_lips_in_sync(&folder, "out.mp4");
    folder.json("loop in.mp4 -o out.mp4 --system ts --engine model --dropout 0.1s:30ms --start-time 95443.2");
    assert_lips_in_sync(&folder, "out.mp4");
    folder.json("encode in.mp4 -o player.ts --mpeg-audio");
    assert_lips_in_sync(&folder, "player.ts");
    folder.json("decode player.ts -o out.mp4");
    assert_lips_in_sync(&folder, "out.mp4");
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpegs_streams_are_read_and_its_b_pictures_keep_their_times() {
    let folder = Scratch::default();
    clapper(&folder);
    folder.shell(&format!(
        "{FFMPEG} -i in.mp4 -c:v mpeg2video -bf 2 -c:a mp2 theirs.ts && {FFMPEG} -i theirs.ts -c copy -f mpeg2video in.m2v -c copy in.mp2"
    ));
    for engine in ["rtl", "model"] {
        folder.json(&format!(
            "decode theirs.ts -o out.m2v --audio-out out.mp2 --engine {engine}"
        ));
        assert_same(&folder, &["m2v", "mp2"]);
        folder.json(&format!(
            "encode in.m2v --audio in.mp4 --mpeg-audio -o ours.ts --engine {engine}"
        ));
        assert_lips_in_sync(&folder, "ours.ts");
    }
}

#[test]
fn bad_files_and_settings_are_refused() {
    let folder = Scratch::default();
    folder.write("noise.ts", noise(5, 50_000));
    folder.write("noise.m2v", noise(6, 50_000));
    folder.refuses("decode noise.ts -o out.m2v", 1, "no transport stream");
    folder.refuses("encode noise.m2v -o out.ts", 1, "not H.262");
    folder.refuses(
        "encode noise.m2v -o out.ts --pids 16,17,17,18,19",
        2,
        "five different",
    );
    folder.refuses("encode noise.m2v -o out.ts --ts-rate 1k", 2, "--ts-rate");
    folder.refuses("encode noise.m2v -o out.ds3 --mpeg-audio", 2, "--system ts");
    folder.refuses("decode noise.ts -o out", 2, "needs an extension");
    folder.refuses(
        "decode noise.ts -o out.m2v --vcd a.vcd --engine model",
        2,
        "--engine rtl",
    );
    folder.refuses(
        "loop noise.m2v -o out.m2v --system ts --control noise.ts --data-out noise.ts",
        2,
        "is an input",
    );
}

#[test]
fn both_ends_can_be_traced() {
    let folder = Scratch::default();
    folder.write("in.m2v", h262(2, 500));
    folder.json("loop in.m2v -o out.m2v --system ts --vcd a.vcd --vcd-cycles 500");
    assert_same(&folder, &["m2v"]);
    for (name, signal) in [("a.vcd", "video_ready"), ("a.decoder.vcd", "in_sync")] {
        let text = String::from_utf8(folder.read(name)).unwrap();
        assert!(
            text.contains(signal) && text.contains("#18518500\n"),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn pictures_can_be_piped_or_composite() {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(4));
    folder.shell(
        "$VT loop - --input-format y4m -o - --output-format y4m --system ts <in.y4m | cat >out.y4m
         $VT loop in.y4m -o out.tbc --system ts --engine model
         $VT loop out.tbc -o again.pcm9 --system ts --engine model",
    );
    for name in ["out.y4m", "out.tbc", "again.pcm9"] {
        let found = folder.json(&format!("measure psnr in.y4m {name}"));
        assert!(
            found["frames"] == 4 && number(&found["y_db"]) > 30.0,
            "{name}: {found}"
        );
    }
    folder.write("none.y4m", plain_y4m(0));
    folder.refuses("encode none.y4m -o none.ts", 1, "no whole frame");
}
