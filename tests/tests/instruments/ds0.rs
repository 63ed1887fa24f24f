//! The DS0s of a DS1, in `inspect` and `demux`.

use std::f64::consts::TAU;

use serde_json::json;
use videotrunk_model::system::g711::Law;
use videotrunk_test_support::bits::{pack, unpack};
use videotrunk_test_support::trunk::*;
use videotrunk_tests::Scratch;

use super::inspect::{assert_near, inspect};

/// The frame from which every signalling bit is inverted.
const TURN: usize = 480;

/// Frames in which DS0 n holds 304 + 100 n Hz with a peak of 8000, and signals the low `width` bits of n.
pub fn tones(frames: usize, width: usize) -> Vec<u8> {
    let octet = |at: usize| {
        let (frame, number) = (at / 24, at % 24 + 1);
        let phase = TAU * (304 + 100 * number) as f64 * frame as f64 / 8000.0;
        let octet = Law::Mu.encode((8000.0 * phase.sin()) as i16);
        let robbed = (number >> (width - 1 - frame / 6 % width) & 1 == 1) != (frame >= TURN);
        if frame % 6 == 5 {
            octet & 0xFE | u8::from(robbed)
        } else {
            octet
        }
    };
    (0..24 * frames).map(octet).collect()
}

fn samples(folder: &Scratch, name: &str) -> Vec<i16> {
    let reader = hound::WavReader::open(folder.path(name)).unwrap();
    assert_eq!(
        (reader.spec().channels, reader.spec().sample_rate),
        (1, 8000)
    );
    reader.into_samples().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_tone(samples: &[i16], hertz: f64) {
    let part = |wave: fn(f64) -> f64| {
        let products = samples
            .iter()
            .zip(0..)
            .map(|(&x, at)| f64::from(x) * wave(TAU * hertz * f64::from(at) / 8000.0));
        2.0 * products.sum::<f64>() / samples.len() as f64
    };
    let peak = part(f64::sin).hypot(part(f64::cos));
    assert!(
        samples.len() > 600 && (peak - 8000.0).abs() < 80.0,
        "{peak} in {}",
        samples.len()
    );
}

#[test]
fn each_has_its_level_its_signalling_and_its_sound() {
    let folder = Scratch::default();
    for (width, line) in [
        (4, esf(&unpack(&tones(1200, 4)), FLAG)),
        (2, sf(&unpack(&tones(1200, 2)), SF)),
    ] {
        folder.write("a.t1", pack(&line[1001..]));
        let report = folder.json("inspect a.t1");
        for (ds0, number) in report["ds0s"].as_array().unwrap().iter().zip(1_usize..) {
            let words = [number, !number].map(|word| format!("{:0width$b}", word % (1 << width)));
            let changes = ds0["signalling"].as_array().unwrap();
            assert_eq!(
                json!(
                    changes
                        .iter()
                        .map(|change| &change["bits"])
                        .collect::<Vec<_>>()
                ),
                json!(words)
            );
            assert_near(&changes[1]["seconds"], TURN as f64 / 8000.0, 0.003);
            assert_near(&ds0["rms_dbfs"], -12.25, 0.15);
        }
        folder.json("demux a.t1 --ds0 1,7,24 -o {}.wav");
        for number in [1, 7, 24] {
            assert_tone(
                &samples(&folder, &format!("{number}.wav")),
                f64::from(304 + 100 * number),
            );
        }
    }
    folder.json("mux a.t1 --tributary 9 --c-bit -o a.ds3");
    folder.json("demux a.ds3 --tributary 9 --ds0 7 -o nine.wav");
    assert_tone(&samples(&folder, "nine.wav")[..1000], 1004.0);

    let data = inspect("a.t1", &pack(&esf(&random_bits(1, 192 * 600), FLAG)));
    assert!(
        (0..24)
            .all(|at| data["ds0s"][at]["signalling"].is_null()
                && data["ds0s"][at]["number"] == at + 1)
    );
}

#[test]
fn slots_with_no_f_bit_are_a_signal_of_their_own() {
    let folder = Scratch::default();
    for (busy, turn) in [
        (12, u8::from as fn(u8) -> u8),
        (24, u8::reverse_bits),
        (7, |octet| !octet),
    ] {
        let octets = tones(800, 4).into_iter().enumerate();
        let octets = octets.map(|(at, octet)| turn(if at % 24 < busy { octet } else { 0xFF }));
        folder.write("a.t1", octets.collect::<Vec<_>>());
        let report = folder.json("inspect a.t1");
        assert_eq!(
            json!([report["signal"], report["alarms"], report["seconds"]]),
            json!(["slots", [], 0.1])
        );
        assert_eq!(report["ds0s"][23]["rms_dbfs"].is_null(), busy < 24);
        folder.json("demux a.t1 --ds0 7 -o a.wav");
        assert_tone(&samples(&folder, "a.wav"), 1004.0);
    }
    folder.refuses("decode a.t1 -o a.h261", 1, "no F bit");
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_sound_is_what_ffmpeg_makes_of_the_octets() {
    let folder = Scratch::default();
    folder.write(
        "a.t1",
        (0..=255).flat_map(|octet| [octet; 24]).collect::<Vec<u8>>(),
    );
    folder.write("a.ul", (0..=255).collect::<Vec<u8>>());
    folder.json("demux a.t1 --packing slots --no-invert --bit-order msb --ds0 3 -o ours.wav");
    folder.shell("ffmpeg -v error -f mulaw -ar 8000 -i a.ul theirs.wav");
    assert_eq!(samples(&folder, "ours.wav"), samples(&folder, "theirs.wav"));
}

#[test]
fn a_break_is_silent_and_keeps_time() {
    let (folder, mut line) = (Scratch::default(), esf(&unpack(&tones(2400, 4)), FLAG));
    let take = |line: &[bool]| {
        folder.write("a.t1", pack(line));
        let warnings = folder.json("demux a.t1 --ds0 7 -o a.wav")["warnings"].to_string();
        (samples(&folder, "a.wav"), warnings)
    };
    let (whole, _) = take(&line);
    line[200_000..220_000].fill(false);
    let (broken, warnings) = take(&line);
    assert!(warnings.contains("samples are silent") && broken.len() == whole.len());
    assert!(broken[1500..] == whole[1500..] && broken[1000..1050] == [0; 50]);
}

#[test]
fn bad_calls_and_lines_are_refused() {
    let folder = Scratch::default();
    folder.write("a.t1", pack(&random_bits(1, 50_000)));
    folder.json("mux a.t1 -o a.ds3");
    let before = folder.names();
    for (call, status, cause) in [
        ("a.t1 --ds0 25 -o x.wav", 2, "1 to 24"),
        ("a.t1 --ds0 1 -o x.t1", 2, ".wav"),
        ("a.t1 --ds0 1,2 -o x.wav", 2, "{}"),
        ("a.t1 --ds0 1 -t 3 -o x.wav", 2, "no --tributary"),
        ("a.t1 -t 3 -o x.t1", 2, "--ds0"),
        ("a.ds3 --ds0 1 -o x.wav", 2, "--tributary"),
        ("a.t1 --ds0 1 -o x.wav", 1, "no DS1 frame"),
        ("a.ds3 --ds0 1 -t 2 -o x.wav", 1, "DS1 2 has no DS1 frame"),
    ] {
        folder.refuses(&format!("demux {call}"), status, cause);
    }
    assert_eq!(folder.names(), before);
}
