//! Layouts, and sound that has no place.

use videotrunk_tests::films::*;
use videotrunk_tests::media::{read_wav, tones, wav, y4m};
use videotrunk_tests::{Scratch, for_each_ffmpeg};

use crate::assert_said;

fn dialogue_comes_out_on_both_sides(folder: &Scratch) {
    let video = flashing("64x48", NTSC, 0.2, 0.0..0.0);
    for (layout, codec, options) in [
        ("5.1", "ac3", "-o out.mkv"),
        ("5.1", "aac", "-o out.mp4 --system t1"),
        ("7.1", "flac", "-o out.mp4 --system h221"),
        ("3.0", "ac3", "-o out.mp4 --system ts"),
        ("4.0", "ac3", "-o out.avi"),
        // Matroska keeps no layout for PCM.
        ("5.1", "pcm_s16le", "-o out.ogv"),
        ("5.1", "ac3", "-o out.mp4 --audio centre.wav"),
        ("3.0", "ac3", "-o out.mkv --audio centre.wav"),
    ] {
        let sound = beeping(layout, "FC", 0.2, 0.1..0.2);
        ffmpeg(
            folder,
            &format!("{video} {sound} {H264} -c:a {codec} centre.mkv -map 1 centre.wav"),
        );
        looped(folder, &format!("centre.mkv {options}"));
        let heard = Heard::of(folder, &options[3..10]);
        for side in [0, 1] {
            assert_starts(
                &heard.beeps(side),
                &[0.1],
                FRAME,
                &format!("{layout} {codec} {options}"),
            );
        }
    }
}

fn the_surround_has_channels_3_and_4(folder: &Scratch) {
    let (video, sound) = (
        flashing("64x48", NTSC, 0.1, 0.0..0.0),
        beeping("7.1", "SR", 0.1, 0.0..0.1),
    );
    ffmpeg(
        folder,
        &format!("{video} {sound} {H264} -c:a flac side.mkv -map 1 side.wav"),
    );
    for audio in ["", "--audio side.wav"] {
        let summary = looped(
            folder,
            &format!("side.mkv {audio} -o out.y4m --audio-out out.wav"),
        );
        assert_said(
            &summary["notes"],
            "8 sound channels are mixed by their layout",
        );
        let sound = read_wav(&folder.read("out.wav"));
        let peaks = [0, 1, 2, 3].map(|channel| sound.iter().map(|all| all[channel] / 1000).max());
        // It shares that channel with the back right.
        assert_eq!(peaks, [0, 0, 0, 8].map(Some), "{audio}");
    }
}

fn four_channels_stay_apart(folder: &Scratch) {
    let source = tones(3203, 32e3);
    folder.write("in.y4m", y4m(16, 12, "F30000:1001", 3));
    folder.write("in.wav", wav(&source, 4, 32_000, 16, false));
    ffmpeg(folder, "-i in.wav in.flac");
    looped(folder, "in.y4m --audio in.flac -o quad.mkv");
    looped(folder, "quad.mkv -o out.y4m --audio-out out.wav");
    let sound = read_wav(&folder.read("out.wav"));
    let power = |sound: &[[i16; 4]], channel: usize, hertz: f64| {
        let term = |phase: f64| -> f64 {
            let wave = |n: usize| (std::f64::consts::TAU * hertz * n as f64 / 32e3 + phase).sin();
            (0..3000)
                .map(|n| f64::from(sound[n][channel]) * wave(n))
                .sum()
        };
        term(0.0).hypot(term(std::f64::consts::FRAC_PI_2)) / 1500.0 / 30_000.0
    };
    for (own, hertz) in [997.0, 1499.0, 3001.0, 7001.0].into_iter().enumerate() {
        let shares = [0, 1, 2, 3].map(|channel| power(&sound, channel, hertz));
        let is_apart =
            (0..4).all(|channel| (shares[channel] - f64::from(channel == own)).abs() < 0.15);
        assert!(is_apart, "{hertz} Hz: {shares:.2?}");
    }
}

fn the_layout_and_the_rate_may_change_on_the_way(folder: &Scratch) {
    let changes = [
        (
            "ac3",
            ("stereo", "FL+FR"),
            ("5.1", "FC"),
            48_000,
            &SYSTEMS[..],
        ),
        ("mp2", ("mono", "FC"), ("stereo", "FL+FR"), 32_000, &["ds3"]),
    ];
    for (codec, first, second, rate, systems) in changes {
        let [first, second] =
            [first, second].map(|(layout, speakers)| beeping(layout, speakers, 0.288, 0.1..0.2));
        ffmpeg(
            folder,
            &format!("{first} {second} -map 0 a.{codec} -map 1 -ar {rate} b.{codec}"),
        );
        folder.shell(&format!("cat a.{codec} b.{codec} >both.{codec}"));
        let video = flashing("64x48", NTSC, 0.6, 0.0..0.0);
        ffmpeg(
            folder,
            &format!("{video} -i both.{codec} {H262} -c:a copy both.ts"),
        );
        let jobs = systems
            .iter()
            .map(|system| format!("loop both.ts --system {system}"));
        for job in jobs.chain(["decode both.ts".into()]) {
            folder.json(&format!(
                "{job} -o out.y4m --audio-out out.wav --engine model"
            ));
            assert_starts(
                &Heard::of(folder, "out.wav").beeps(0),
                &[0.1, 0.4],
                FRAME,
                &format!("{codec} {job}"),
            );
        }
    }
}

fn nothing_is_dropped_without_a_word(folder: &Scratch) {
    let (video, sound) = (
        flashing("64x48", NTSC, 0.1, 0.0..0.0),
        beeping("mono", "FC", 0.1, 0.0..0.1),
    );
    folder.write("words.srt", "1\n00:00:00,000 --> 00:00:00,100\nHello\n");
    ffmpeg(
        folder,
        &format!(
            "{video} {sound} -i words.srt -map 0 -map 1 -map 1 -map 2 {H264} -c:a flac two.mkv"
        ),
    );
    for options in [
        "-o out.gif",
        "-o out.h264",
        "-o out.gif --system t1",
        "-o out.h264 --system ts",
    ] {
        let summary = looped(folder, &format!("two.mkv {options}"));
        for text in [
            "no place for the sound",
            "track 2 (flac sound)",
            "subtitle) is left out",
        ] {
            assert_said(&summary["notes"], text);
        }
    }
    ffmpeg(folder, &format!("-i two.mkv {H262} -c:a mp2 -sn both.ts"));
    let packets = folder.read("both.ts");
    let mute = packets.chunks(188).filter(|packet| packet[2] != 1);
    // ffmpeg cannot open a stream of only a few packets.
    folder.write("mute.ts", mute.collect::<Vec<_>>().concat().repeat(4));
    assert_said(&looped(folder, "mute.ts -o out.y4m")["warnings"], "sound");
    let notes = looped(folder, "two.mkv -o out.nut")["notes"].to_string();
    assert!(!notes.contains("no place"), "{notes}");
    assert_said(
        &folder.json("encode two.mkv -o out.ts --engine model")["notes"],
        "--mpeg-audio",
    );
}

for_each_ffmpeg!(
    dialogue_comes_out_on_both_sides,
    the_surround_has_channels_3_and_4,
    four_channels_stay_apart,
    the_layout_and_the_rate_may_change_on_the_way,
    nothing_is_dropped_without_a_word,
);
