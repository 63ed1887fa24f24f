//! Films, through ffmpeg, judged by ffmpeg.

use videotrunk::system::ds3_video::engine::Engine;
use videotrunk_tests::media::*;
use videotrunk_tests::{Run, Scratch, for_each_engine};

use crate::assert_said;

const FFMPEG: &str = "ffmpeg -nostdin -v error -y";

fn probe(folder: &Scratch, name: &str, entries: &str) -> String {
    folder
        .shell(&format!(
            "ffprobe -v error -count_frames -show_entries stream={entries} -of csv=p=0 {name}"
        ))
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// Checks Y, U and V at quarter size, with ffmpeg's own filter.
#[track_caller]
fn assert_close(folder: &Scratch, source: &str, result: &str) {
    let small = "scale=160:120:flags=area,setsar=1,settb=1,setpts=N";
    let text = folder.shell(&format!("ffmpeg -nostdin -i {source} -i {result} -lavfi '[0]{small}[a];[1]{small}[b];[a][b]psnr' -f null - 2>&1 | grep -o 'PSNR y:.*'"));
    assert!(
        text.split(' ')
            .skip(1)
            .take(3)
            .all(|plane| plane[2..].parse::<f64>().unwrap() >= 35.0),
        "{text}"
    );
}

/// When the first channel first gets loud, in milliseconds.
fn onset(folder: &Scratch, name: &str) -> f64 {
    folder.shell(&format!(
        "{FFMPEG} -i {name} -af 'pan=mono|c0=c0' -ar 32000 -f s16le heard.raw"
    ));
    to_words(&folder.read("heard.raw"))
        .iter()
        .position(|&level| (level as i16).unsigned_abs() > 4000)
        .unwrap() as f64
        / 32.0
}

fn an_mp4_comes_back_with_its_sound(engine: &dyn Engine) {
    let folder = Scratch::default();
    folder.shell(&format!("{FFMPEG} -f lavfi -i testsrc2=640x480:30000/1001:0.2 -f lavfi -i 'aevalsrc=gte(t\\,0.1)*cos(6283*t)/2:s=44100:d=0.2' -pix_fmt yuv420p -crf 12 clip.mp4"));
    let summary = folder.json(&format!(
        "loop clip.mp4 -o out.mp4 --engine {}",
        engine.name()
    ));
    assert_eq!(summary["warnings"], serde_json::json!([]));
    assert_eq!(
        probe(
            &folder,
            "-select_streams v out.mp4",
            "display_aspect_ratio,r_frame_rate,nb_read_frames"
        ),
        "4:3,30000/1001,6"
    );
    assert_close(&folder, "clip.mp4", "out.mp4");
    assert!((onset(&folder, "out.mp4") - 100.0).abs() < 1.0);
    assert_eq!(folder.names(), ["clip.mp4", "heard.raw", "out.mp4"]);
}

for_each_engine!(
    #[ignore = "needs ffmpeg"]
    an_mp4_comes_back_with_its_sound
);

#[test]
#[ignore = "needs ffmpeg"]
fn a_phone_film_keeps_its_shape_duration_and_colours() {
    let folder = Scratch::default();
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i smptehdbars=1280x720:60:0.2 -colorspace bt709 -pix_fmt yuv420p flat.mp4
         {FFMPEG} -i flat.mp4 -c copy -metadata:s:v rotate=90 phone.mov"
    ));
    folder.json("loop phone.mov -o out.mp4 --engine model");
    assert_eq!(
        probe(
            &folder,
            "-select_streams v out.mp4",
            "display_aspect_ratio,color_space,nb_read_frames"
        ),
        "9:16,bt709,6"
    );
    assert_close(&folder, "phone.mov", "out.mp4");

    // In NTSC itself the colours are BT.601's.
    folder.json("loop flat.mp4 -o out.y4m --engine model");
    let green = Pictures::new(&folder.read("out.y4m")).colour(1, 0.5, 0.3);
    assert!(
        (0..3).all(|i| (green[i] - f64::from(BARS[3][i])).abs() < 2.0),
        "{green:?}"
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn tracks_that_start_apart_stay_in_step() {
    let folder = Scratch::default();
    for (video, sound, wanted) in [(0.0, 0.05, 150.0), (0.067, 0.0, 33.0)] {
        folder.shell(&format!(
            "{FFMPEG} -itsoffset {video} -f lavfi -i testsrc2=160x120:30000/1001:0.3 -itsoffset {sound} -f lavfi -i 'aevalsrc=gte(t\\,0.1)/2:s=48000:d=0.3' -c:a pcm_s16le clip.mkv"
        ));
        assert_eq!(
            folder.json("loop clip.mkv -o out.y4m --audio-out out.flac --engine model")["frames"],
            9
        );
        let heard = onset(&folder, "out.flac");
        assert!((heard - wanted).abs() < 1.0, "{heard} ms");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn other_containers_get_the_sound_that_they_can_hold() {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(3));
    folder.write("in.wav", wav(&tones(3203, 32e3), 4, 32_000, 16, false));
    for (name, streams) in [
        ("out.mp4", "video audio,4"),
        ("out.mkv", "video audio,4"),
        ("out.avi", "video audio,2"),
        ("out.gif", "video"),
    ] {
        let summary = folder.json(&format!(
            "loop in.y4m --audio in.wav -o {name} --engine model"
        ));
        assert_eq!(
            probe(&folder, name, "codec_type,channels"),
            streams,
            "{name}"
        );
        if streams.ends_with('2') {
            assert_said(&summary["warnings"], "only sound channels 1 and 2");
        }
    }
    folder.shell(&format!(
        "{FFMPEG} -i in.wav -c:a pcm_alaw alaw.wav; {FFMPEG} -i in.y4m -frames 1 still.png"
    ));
    assert_eq!(
        folder
            .json("loop still.png --audio alaw.wav -o out.y4m --audio-out out.wav --engine model")
            ["frames"],
        3
    );
    assert!(
        videotrunk_tests::sound_snr(&tones(3203, 32e3), &read_wav(&folder.read("out.wav")), 3)
            > 30.0
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_name_is_only_ever_a_name() {
    let folder = Scratch::default();
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i testsrc2=160x120:30000/1001:0.03 -f lavfi -i sine=d=0.03 clip.mp4"
    ));
    for name in [
        "CLIP.MP4",
        "a b: é.mp4",
        "-y.mp4",
        "concat:clip.mp4",
        "pipe:0.mp4",
        "100%d.mp4",
    ] {
        folder.write(name, folder.read("clip.mp4"));
        let output = format!("{name}.mkv");
        let run = Run::of(folder.command("loop --engine model").args([
            &format!("--output={output}"),
            "--",
            name,
        ]));
        assert_eq!(run.status, Some(0), "{run:?}");
        assert!(folder.read(&output).starts_with(b"\x1A\x45\xDF\xA3"));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_ffmpeg_cannot_do_is_one_clear_sentence() {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(3));
    folder.write("text.mp4", "not a film");
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i sine=d=0.1 sound.flac; {FFMPEG} -i in.y4m mute.mp4"
    ));
    folder.refuses(
        "loop text.mp4 -o out.y4m --engine model",
        1,
        "cannot read text.mp4: ffmpeg says",
    );
    folder.refuses("loop sound.flac -o out.y4m --engine model", 1, "no video");
    folder.refuses(
        "loop in.y4m --audio mute.mp4 -o out.y4m --engine model",
        1,
        "no sound",
    );
    folder.refuses(
        "loop in.y4m -o out.nonsense --engine model",
        1,
        "cannot write out.nonsense: ffmpeg says",
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_pipes_in_and_out() {
    let folder = Scratch::default();
    folder.shell(&format!(
        "{FFMPEG} -f lavfi -i testsrc2=640x480:30000/1001:0.1 -pix_fmt yuv420p -f yuv4mpegpipe - | tee in.y4m |
             $VT loop - --input-format y4m -o - --output-format y4m --engine model --audio-out out.wav \
                 --audio <({FFMPEG} -f lavfi -i 'aevalsrc=gte(t\\,0.05)/2:s=48000:d=0.1' -c:a pcm_s24le -f wav -) |
             {FFMPEG} -f yuv4mpegpipe -i - -c:v ffv1 out.mkv"
    ));
    assert_close(&folder, "in.y4m", "out.mkv");
    assert!((onset(&folder, "out.wav") - 50.0).abs() < 0.1);
}
