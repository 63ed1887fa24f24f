//! `demo`, `encode`, `decode` and `loop`, with Rust alone.

mod manual;

use serde_json::json;
use videotrunk::system::ds3_video::engine::Engine;
use videotrunk_tests::media::*;
use videotrunk_tests::{Run, Scratch, for_each_engine, sound_samples, sound_snr};

pub fn with_clip(frames: usize) -> Scratch {
    let folder = Scratch::default();
    folder.write("clip.y4m", plain_y4m(frames));
    folder.write(
        "clip.wav",
        wav(&tones(sound_samples(frames), 32e3), 4, 32_000, 16, false),
    );
    folder
}

#[test]
fn the_demo_needs_no_other_program_and_both_engines_give_the_same() {
    let folder = Scratch::default();
    for arguments in ["", "--engine model -o other"] {
        let run = Run::of(
            folder
                .command(&format!("demo --frames 3 {arguments}"))
                .env("PATH", ""),
        );
        assert_eq!(run.status, Some(0), "{run:?}");
        assert!(run.stdout.contains(if arguments.is_empty() {
            "rtl engine"
        } else {
            "model engine"
        }));
    }
    for name in ["picture.y4m", "sound.wav", "before-and-after.png"] {
        assert!(
            folder.read(&format!("demo/{name}")) == folder.read(&format!("other/{name}")),
            "{name}"
        );
    }
    let pictures = Pictures::new(&folder.read("demo/picture.y4m"));
    assert!(pictures.frames.len() == 3 && pictures.frames[0] != pictures.frames[2]);
    let yellow = pictures.colour(1, 145.0 / 640.0, 110.0 / 480.0);
    assert!(
        (0..3).all(|i| (yellow[i] - f64::from(BARS[1][i])).abs() < 2.0),
        "{yellow:?}"
    );
    let sound = read_wav(&folder.read("demo/sound.wav"));
    let cycles = |c: usize| {
        sound
            .windows(2)
            .filter(|pair| pair[0][c] < -100 && pair[1][c] >= -100)
            .count()
    };
    assert_eq!([0, 1, 2, 3].map(cycles), [44, 55, 66, 88]);
    assert!(
        folder
            .read("demo/report.html")
            .starts_with(b"<!doctype html>")
    );
}

fn a_loop_keeps_every_frame_and_the_sound_in_step(engine: &dyn Engine) {
    let folder = with_clip(3);
    let summary = folder.json(&format!(
        "loop clip.y4m --audio clip.wav -o out.y4m --audio-out out.wav --ppm -20ppm --engine {}",
        engine.name()
    ));
    assert_eq!(
        (
            &summary["frames"],
            &summary["alarms"],
            &summary["parity_errors"]
        ),
        (&json!(3), &json!([]), &json!(0))
    );
    assert!(summary["psnr_db"].as_f64() > Some(40.0), "{summary}");
    let pictures = Pictures::new(&folder.read("out.y4m"));
    assert_eq!(pictures.numbers(), [0, 1, 2]);
    (0..3).for_each(|frame| pictures.assert_bars(frame, 1.5));
    let sound = read_wav(&folder.read("out.wav"));
    assert_eq!(sound.len(), 3203);
    assert!((0..4).all(|channel| sound_snr(&tones(3203, 32e3), &sound, channel) > 50.0));
}

fn a_line_file_decodes_to_what_a_loop_gives(engine: &dyn Engine) {
    let (folder, engine) = (with_clip(2), engine.name());
    folder.json("loop clip.y4m --audio clip.wav -o loop.pcm9 --audio-out loop.wav --engine model");
    // Each engine reads the other's line.
    for (line, coder, decoder) in [
        ("line.ds3", engine, "model"),
        ("LINE.B3ZS", "model", engine),
    ] {
        let sent = folder.json(&format!(
            "encode clip.y4m --audio clip.wav -o {line} --engine {coder}"
        ));
        let frames = sent["line_bits"].as_f64().unwrap() / 44.736e6 * 29.97;
        assert!(
            (3.0..3.1).contains(&frames),
            "two frames, a lead-in and a tail took {frames}"
        );
        folder.json(&format!(
            "decode {line} -o out.pcm9 --audio-out out.wav --engine {decoder}"
        ));
        assert!(folder.read("out.pcm9") == folder.read("loop.pcm9"));
        assert!(folder.read("out.wav") == folder.read("loop.wav"));
    }
}

fn a_job_stops_after_the_frames_that_it_is_told(engine: &dyn Engine) {
    let folder = with_clip(4);
    assert_eq!(
        folder.json("encode clip.y4m --audio clip.wav --frames 3 -o line.ds3 --engine model")["frames"],
        3
    );
    folder.json(&format!(
        "decode line.ds3 --frames 1 -o out.y4m --audio-out out.wav --engine {}",
        engine.name()
    ));
    assert_eq!(Pictures::new(&folder.read("out.y4m")).numbers(), [0]);
    let sound = read_wav(&folder.read("out.wav"));
    assert!(sound.len() == 1068 && sound_snr(&tones(1068, 32e3), &sound, 0) > 50.0);
}

fn a_line_with_no_picture_is_refused(engine: &dyn Engine) {
    let folder = Scratch::default();
    let mut random = fastrand::Rng::with_seed(1);
    for bytes in [
        vec![0; 100_000],
        vec![0xFF; 100_000],
        (0..100_000).map(|_| random.u8(..)).collect(),
    ] {
        folder.write("line.ds3", bytes);
        folder.refuses(
            &format!("decode line.ds3 -o out.y4m --engine {}", engine.name()),
            1,
            "no whole frame",
        );
    }
}

for_each_engine!(
    a_loop_keeps_every_frame_and_the_sound_in_step,
    a_line_file_decodes_to_what_a_loop_gives,
    a_job_stops_after_the_frames_that_it_is_told,
    a_line_with_no_picture_is_refused,
);

#[test]
fn a_loop_traces_both_ends() {
    let folder = with_clip(1);
    folder.json("loop clip.y4m -o out.pcm9 --vcd wave.vcd --vcd-cycles 1k..1100");
    for name in ["wave.vcd", "wave.decoder.vcd"] {
        assert!(
            String::from_utf8(folder.read(name))
                .unwrap()
                .contains("$enddefinitions")
        );
    }
    assert_eq!(folder.names().len(), 5);
}

#[test]
fn a_wrong_call_ends_with_2_and_a_bad_input_with_1() {
    let folder = with_clip(1);
    folder.write("empty.ds3", "");
    folder.write("bits.b3zs", [0, 1, 255, 7]);
    folder.write("clip.mp4", "not a film");
    for (arguments, status, cause) in [
        ("encode clip.y4m -o out.mp4", 2, ".ds3, .b3zs"),
        ("loop clip.y4m -o out.ds3", 2, "is a line"),
        ("loop clip.wav -o out.y4m", 2, "--audio"),
        ("loop clip.y4m -o out", 2, "needs an extension"),
        ("loop - -o out.y4m", 2, "--input-format"),
        ("loop clip.y4m -o - --output-format y4m --json", 2, "--json"),
        ("loop clip.y4m -o out.y4m --ber 2", 2, "from 0 to 1"),
        ("loop clip.y4m -o out.y4m --frames 0", 2, "at least 1"),
        ("loop clip.y4m -o out.y4m --ppm fast", 2, "not a number"),
        ("loop clip.y4m -o out.y4m --vcd wave.vcd", 2, "--engine rtl"),
        ("loop absent.y4m -o out.y4m", 1, "cannot read absent.y4m"),
        (
            "loop clip.y4m -o absent/out.y4m",
            1,
            "cannot write absent/out.y4m",
        ),
        ("decode empty.ds3 -o out.y4m", 1, "empty"),
        ("decode bits.b3zs -o out.y4m", 1, "byte 3 is 7"),
    ] {
        folder.refuses(&format!("{arguments} --engine model"), status, cause);
    }
    for arguments in ["loop clip.mp4 -o out.y4m", "loop clip.y4m -o out.mp4"] {
        Run::of(folder.command(arguments).env("PATH", "")).assert_refused(1, "install ffmpeg");
    }
    assert_eq!(folder.names().len(), 5);
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let folder = Scratch::default();
    for command in ["", "demo", "encode", "decode", "loop", "measure"] {
        assert!(
            folder
                .run(&format!("{command} --help"))
                .stdout
                .contains("Examples:\n"),
            "{command}"
        );
    }
    let script = "source <($VT completions bash); COMP_WORDS=(videotrunk loop --rep); COMP_CWORD=2; _videotrunk videotrunk --rep loop; echo $COMPREPLY";
    assert_eq!(folder.shell(script), "--report\n");
}

#[test]
fn pipes_carry_the_same_bytes_as_files() {
    let folder = with_clip(2);
    folder.shell(
        "$VT loop clip.y4m --audio clip.wav -o file.s16 --audio-out file.wav --engine model
         cat clip.y4m | $VT encode - --input-format y4m --audio <(cat clip.wav) -o - --output-format ds3 --engine model | tee line.ds3 |
             $VT decode - --input-format ds3 -o - --output-format s16 --engine model | cmp - file.s16
         $VT decode line.ds3 -o out.pcm9 --audio-out - --engine model | cmp -i 44 - file.wav",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_clip() {
    use std::io::Write;
    use std::process::Stdio;

    let folder = Scratch::default();
    let mut command = folder.command("loop - --input-format y4m -o /dev/null --output-format tbc --audio-out /dev/null --engine model --ber 1e-5 -q");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, clip) = (child.stdin.take().unwrap(), plain_y4m(30));
    let frames = &clip[clip.iter().position(|&byte| byte == b'\n').unwrap() + 1..];
    let peak = || -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        status
            .split("VmHWM:")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    input.write_all(&clip).unwrap();
    let short = peak();
    (1..10).for_each(|_| input.write_all(frames).unwrap());
    let long = peak();
    drop(input);
    assert!(child.wait().unwrap().success());
    // Keeping the frames, or the line, would add 250 MB. The queues may fill by up to 30.
    assert!(long < short + 40_000, "{short} kB, then {long} kB");
    eprintln!("peak memory: {short} kB after 30 frames, {long} kB after 300");
}
