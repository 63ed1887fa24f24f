//! Transport streams from other equipment.

use serde_json::{Value, json};
use videotrunk_model::system::h222::Packet;
use videotrunk_test_support::bits::noise;
use videotrunk_tests::conference::{good_line, h262, section};
use videotrunk_tests::films::*;
use videotrunk_tests::{Scratch, for_each_ffmpeg};

use crate::assert_said;

const PMT_PID: u16 = 0x10;

/// Decodes a line of our own with other `bytes`, on both engines, and checks that nothing is lost.
#[track_caller]
fn assert_decodes_alike(name: &str, bytes: &[u8], what: &str) -> Value {
    let (folder, mut summary) = (Scratch::default(), Value::Null);
    folder.write("plain.ts", good_line("ts"));
    folder.write(name, bytes);
    let outputs = |stem: &str| format!("-o {stem}.m2v --audio-out {stem}.g722");
    folder.json(&format!(
        "decode plain.ts {} --engine model",
        outputs("plain")
    ));
    for engine in ["rtl", "model"] {
        summary = folder.json(&format!(
            "decode {name} {} --engine {engine}",
            outputs("odd")
        ));
        for extension in ["m2v", "g722"] {
            let [plain, odd] =
                ["plain", "odd"].map(|stem| folder.read(&format!("{stem}.{extension}")));
            assert!(plain == odd, "{what} on {engine}: {extension}");
        }
        assert_eq!(
            [&summary["crc_errors"], &summary["continuity_errors"]],
            [0, 0],
            "{what} on {engine}"
        );
    }
    let found = folder.json(&format!("inspect {name}"));
    assert_eq!(
        [
            &found["tr_101_290"]["crc"],
            &found["tr_101_290"]["sync_byte"]
        ],
        [0, 0],
        "{what}"
    );
    let carries = found["multiplex"]["pids"].to_string();
    assert!(
        carries.contains("video") && carries.contains("sound"),
        "{what}: {carries}"
    );
    summary
}

/// Our own line, with the sections that `sections` makes of each PMT packed end to end.
fn with_sections(sections: &dyn Fn(&[u8]) -> Vec<Vec<u8>>) -> Vec<u8> {
    let (mut line, mut counter) = (Vec::new(), 0);
    for bytes in good_line("ts").as_chunks().0 {
        let packet = Packet::parse(bytes);
        if packet.pid != PMT_PID {
            line.extend(bytes);
            continue;
        }
        let (sections, mut starts) = (sections(&packet.payload[1..]), vec![0]);
        for section in &sections[..sections.len() - 1] {
            starts.push(starts[starts.len() - 1] + section.len());
        }
        let (all, mut at) = (sections.concat(), 0);
        while at < all.len() {
            let start = starts
                .iter()
                .find(|&&start| (at..at + 183).contains(&start));
            let mut payload = Vec::from_iter(start.map(|start| (start - at) as u8));
            let count = 184 - payload.len();
            payload.extend(all[at..].iter().chain(&[0xFF; 184]).take(count));
            (at, counter) = (at + count, counter + 1);
            line.extend(
                Packet {
                    unit_start: start.is_some(),
                    counter,
                    payload: &payload,
                    ..packet
                }
                .bytes(),
            );
        }
    }
    line
}

#[test]
fn a_pmt_is_found_among_other_sections() {
    let private = |length: usize| section(0x80, &vec![0xC1; length]);
    let without_crc = |length: u8| [vec![0x81, 0x70, length], vec![2; length.into()]].concat();
    let other_program = section(2, b"\0\x07\xC1\0\0\xE1\0\xF0\0\x02\xE1\0\xF0\0");
    for (what, before, after) in [
        ("after one", vec![private(9)], vec![]),
        (
            "after short ones",
            vec![without_crc(0), without_crc(3), without_crc(20)],
            vec![],
        ),
        (
            "between another program's",
            vec![other_program.clone()],
            vec![other_program.clone()],
        ),
        ("after the end of a long one", vec![private(200)], vec![]),
        (
            "ending before a pointer",
            vec![private(160)],
            vec![private(9)],
        ),
    ] {
        let line = with_sections(&|pmt| [before.clone(), vec![pmt.into()], after.clone()].concat());
        assert_decodes_alike("odd.ts", &line, what);
    }
}

#[test]
fn the_first_packet_after_a_join_is_no_duplicate() {
    let (folder, first) = (Scratch::default(), good_line("ts"));
    let is_video = |packet: &[u8]| packet[2] == 0x11;
    let counters: Vec<_> = first
        .chunks(188)
        .filter(|packet| is_video(packet))
        .map(|packet| packet[3] & 15)
        .collect();
    let mut second = first.clone();
    for packet in second.chunks_mut(188).filter(|packet| is_video(packet)) {
        packet[3] =
            packet[3] & 0xF0 | (packet[3] + counters[counters.len() - 1] - counters[0]) & 15;
    }
    folder.write("joined.ts", [first, second].concat());
    for engine in ["rtl", "model"] {
        folder.json(&format!("decode joined.ts -o out.m2v --engine {engine}"));
        assert!(
            folder.read("out.m2v") == h262(2, 1500).repeat(2),
            "{engine}"
        );
    }
}

#[test]
fn packets_may_have_192_or_204_bytes() {
    let line = good_line("ts");
    for (name, before, after) in [
        ("a.m2ts", 4, 0),
        ("a.MTS", 4, 0),
        ("a.ts", 0, 16),
        ("a.ts", 0, 20),
    ] {
        // A capture may start inside a packet, and a time stamp may look like a sync byte.
        let mut bytes = vec![0; 77];
        for packet in line.chunks(188) {
            bytes.extend([&[0x47, 0, 0, 0][..before], packet, &noise(1, after)].concat());
        }
        let summary = assert_decodes_alike(name, &bytes, name);
        assert_said(
            &summary["notes"],
            &format!("have {} bytes", 188 + before + after),
        );
    }
}

fn clapper(seconds: f64) -> String {
    let flash = seconds - 0.2..seconds;
    format!(
        "{} {}",
        flashing("64x48", "25", seconds, flash.clone()),
        beeping("stereo", "FL+FR", seconds, flash)
    )
}

#[track_caller]
fn decoded(folder: &Scratch, name: &str, engine: &str) -> (Value, Seen, Heard) {
    let summary = folder.json(&format!(
        "decode {name} -o out.y4m --audio-out out.wav --engine {engine}"
    ));
    (
        summary,
        Seen::of(folder, "out.y4m"),
        Heard::of(folder, "out.wav"),
    )
}

fn other_codecs_are_played(folder: &Scratch) {
    for (name, video, sound, engine) in [
        ("a.ts", "mpeg2video", "ac3", "rtl"),
        ("a.ts", "libx264", "aac", "rtl"),
        ("a.ts", "libx264", "mp2", "model"),
        ("a.ts", "mpeg4", "libopus", "model"),
        (
            "a.ts",
            "libx265 -x265-params log-level=0",
            "eac3 -mpegts_flags system_b",
            "model",
        ),
        // Here ffmpeg lists MPEG audio as private data.
        ("a.m2ts", "mpeg2video", "mp2", "model"),
    ] {
        ffmpeg(
            folder,
            &format!("{} -c:v {video} -c:a {sound} {name}", clapper(0.6)),
        );
        let (summary, seen, heard) = decoded(folder, name, engine);
        let what = format!("{video} {sound}: {summary}");
        assert!(
            seen.frames.len() == 15 && summary["frames"] == 15 && summary["warnings"] == json!([]),
            "{what}"
        );
        assert_in_sync(&seen, &heard, 1, &what);
    }
    ffmpeg(folder, &format!("{} {H264} -c:a ac3 a.ts", clapper(0.2)));
    folder.refuses("decode a.ts -o new.m2v --engine model", 2, "video is H.264");
    folder.refuses(
        "decode a.ts -o new.y4m --audio-out new.mp2 --engine model",
        2,
        "sound is AC-3",
    );
}

fn what_is_left_out_is_named(folder: &Scratch) {
    folder.write("noise.bin", noise(1, 4000));
    let inputs = format!("{} -f data -i noise.bin {H262}", clapper(0.6));
    ffmpeg(
        folder,
        &format!("{inputs} -map 0 -map 2 -map 1 -map 1 -c:d copy -c:a:0 mp2 -c:a:1 ac3 a.ts"),
    );
    for engine in ["rtl", "model"] {
        let (summary, seen, heard) = decoded(folder, "a.ts", engine);
        assert_in_sync(&seen, &heard, 1, engine);
        assert_said(
            &summary["warnings"],
            "type 0x06 track of program 1, on PID 0x0101",
        );
        assert_said(
            &summary["warnings"],
            "AC-3 sound of program 1, on PID 0x0103",
        );
    }
    // The first program is a radio station.
    let (radio, programs) = (
        beeping("mono", "FC", 0.6, 0.0..0.6),
        "-program st=0 -program st=1:st=2",
    );
    ffmpeg(
        folder,
        &format!(
            "{} {radio} -map 2 -map 0 -map 1 {H262} -c:a mp2 {programs} a.ts",
            clapper(0.6)
        ),
    );
    let (summary, seen, heard) = decoded(folder, "a.ts", "rtl");
    assert_in_sync(&seen, &heard, 1, "the second program");
    assert_said(&summary["warnings"], "MPEG sound of program 1");
    looped(folder, "a.ts -o out.y4m --audio-out out.wav");
    assert_in_sync(
        &Seen::of(folder, "out.y4m"),
        &Heard::of(folder, "out.wav"),
        1,
        "as a film",
    );
    ffmpeg(folder, &format!("{radio} -c:a mp2 a.ts"));
    folder.refuses(
        "decode a.ts -o new.y4m --engine model",
        1,
        "none of its programs has any video",
    );
}

fn slides_and_late_sound_keep_their_times(folder: &Scratch) {
    for (apart, reordered) in [(1, 0), (1, 2), (12, 0)] {
        let seconds = f64::from(5 * apart) + 0.1;
        let slides = pictures(
            "16x16",
            "25",
            seconds,
            &format!("16+200*mod(floor(T/{apart})\\,2):128:128"),
        );
        let sound = beeping("mono", "FC", seconds, 0.0..0.0).replace("48000", "16000");
        let select = format!("-vf 'select=not(mod(n\\,{}))' -fps_mode vfr", 25 * apart);
        ffmpeg(
            folder,
            &format!("{slides} {sound} {select} {H262} -bf {reordered} -c:a mp2 -b:a 32k a.ts"),
        );
        let (summary, seen, _) = decoded(folder, "a.ts", "model");
        assert_starts(
            &seen.flashes(),
            &[1, 3, 5].map(|slide| f64::from(slide * apart)),
            0.001,
            &summary.to_string(),
        );
    }
    for (late, codec) in [(9.0, "mp2"), (14.0, "ac3")] {
        let (video, sound) = (
            flashing("16x16", "25", late + 1.0, 0.0..0.0),
            beeping("mono", "FC", 0.5, 0.0..0.5),
        );
        ffmpeg(
            folder,
            &format!("{video} -itsoffset {late} {sound} {H262} -c:a {codec} a.ts"),
        );
        assert_starts(
            &decoded(folder, "a.ts", "model").2.beeps(0),
            &[late],
            0.015,
            codec,
        );
    }
}

for_each_ffmpeg!(
    other_codecs_are_played,
    what_is_left_out_is_named,
    slides_and_late_sound_keep_their_times
);
