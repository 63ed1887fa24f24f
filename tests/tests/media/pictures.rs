//! y4m in all its forms, and the NTSC that is made from it.

use std::f64::consts::{PI, TAU};

use videotrunk_tests::Scratch;
use videotrunk_tests::media::*;

use crate::assert_said;

fn through(bytes: Vec<u8>, options: &str) -> Pictures {
    let folder = Scratch::default();
    folder.write("in.y4m", bytes);
    folder.json(&format!("loop in.y4m -o out.y4m --engine model {options}"));
    Pictures::new(&folder.read("out.y4m"))
}

#[test]
fn every_layout_gives_the_same_picture() {
    let long = format!("C420 X{}", "note".repeat(2000));
    for (width, height, tags) in [
        (320, 240, ""),
        (320, 240, &long),
        (320, 240, "C420mpeg2"),
        (320, 240, "C422 It"),
        (320, 240, "C444 Ib"),
        (320, 240, "C420p10"),
        (320, 240, "C444p10"),
        (321, 241, "C420jpeg"),
        (1441, 1081, "C422p10"),
        (720, 480, "C420paldv A8:9"),
    ] {
        let pictures = through(y4m(width, height, &format!("F30000:1001 {tags}"), 2), "");
        assert_eq!(pictures.numbers(), [0, 1], "{tags}");
        pictures.assert_bars(1, 1.5);
    }
    let grey = through(y4m(320, 240, "F30000:1001 Cmono", 1), "").colour(0, 0.5, 0.4);
    assert_eq!(grey.map(f64::round), [112.0, 128.0, 128.0]);
    let full =
        through(y4m(320, 240, "F30000:1001 Cmono XCOLORRANGE=FULL", 1), "").colour(0, 0.07, 0.4);
    assert!(
        (full[0] - (16.0 + 180.0 * 219.0 / 255.0)).abs() < 1.0,
        "{full:?}"
    );
}

#[test]
fn other_rates_keep_their_duration() {
    let shown = |tags: &str, frames| {
        let pictures = through(y4m(64, 48, tags, frames), "");
        let number =
            |frame: &Vec<u8>, row: usize| (f64::from(frame[758 * row + 379]) - 40.0) / 12.0;
        let both = |frame| {
            [400, 401]
                .map(|row| format!("{:.0}", number(frame, row).abs()))
                .concat()
        };
        let frames: Vec<_> = pictures.frames.iter().map(both).collect();
        (frames.join(" "), pictures.header.contains(" It "))
    };
    // Each frame's two fields, and whether it is marked as interlaced.
    assert_eq!(
        shown("F24:1", 8),
        ("00 01 12 22 33 44 45 56 66 77".into(), true)
    );
    assert_eq!(shown("F25:1", 5), ("00 01 12 23 33 44".into(), true));
    assert_eq!(shown("F60:1", 8), ("01 23 45 67".into(), true));
    assert_eq!(shown("F30:1", 3), ("00 11 22".into(), false));
    assert_eq!(shown("F15:1", 2), ("00 00 11 11".into(), false));
    assert_eq!(shown("F240:1", 1).0, "00");
}

#[test]
fn a_clip_of_one_frame_keeps_its_colour() {
    let planes = [100, 100, 198].map(|level| [level; 16 * 12]);
    let clip = [
        b"YUV4MPEG2 W16 H12 F30000:1001 C444\nFRAME\n",
        planes.as_flattened(),
    ]
    .concat();
    let pictures = through(clip, "");
    for y in [0.02, 0.25, 0.5, 0.75, 0.98] {
        let [_, cb, cr] = pictures.colour(0, 0.5, y);
        assert!(
            (cb - 100.0).abs() < 1.5 && (cr - 198.0).abs() < 1.5,
            "{y}: {cb} {cr}"
        );
    }
}

#[test]
fn the_shape_is_kept_by_the_header_or_by_bars() {
    let wide = || y4m(320, 180, "F30000:1001 Ip", 1);
    let squeezed = through(wide(), "");
    // 758 x 480 with pels of 1280:1137 is 16:9.
    assert!(
        squeezed.header.contains(" Ip A1280:1137 "),
        "{}",
        squeezed.header
    );
    assert!(squeezed.colour(0, 0.07, 0.02)[0] > 170.0);

    let boxed = through(wide(), "--fit letterbox");
    assert!(boxed.header.contains(" A320:379 "), "{}", boxed.header);
    let lit = |pictures: &Pictures, x, y| pictures.colour(0, x, y)[0] > 30.0;
    assert_eq!(
        [0.11, 0.14, 0.86, 0.89].map(|y| lit(&boxed, 0.5, y)),
        [false, true, true, false]
    );
    let upright = through(y4m(180, 320, "F30000:1001", 1), "--fit letterbox");
    assert_eq!(
        [0.27, 0.31, 0.69, 0.73].map(|x| lit(&upright, x, 0.9)),
        [false, true, true, false]
    );
}

#[test]
fn the_earlier_field_of_an_interlaced_source_goes_first() {
    for (order, wanted) in [("It", [400, 141]), ("Ib", [141, 400])] {
        let mut bytes =
            format!("YUV4MPEG2 W4 H576 F30000:1001 {order} A192:1 Cmono\nFRAME\n").into_bytes();
        bytes.extend((0..4 * 576).map(|at| if at / 4 % 2 == 0 { 235 } else { 16 }));
        let frames = read_frames("in.y4m", bytes);
        assert_eq!([100, 363].map(|line| frames[0][line * 910 + 500]), wanted);
    }
}

#[test]
fn a_cut_file_gives_its_whole_frames_and_a_bad_one_is_refused() {
    let folder = Scratch::default();
    let whole = plain_y4m(3);
    folder.write("in.y4m", &whole[..whole.len() - 1]);
    let summary = folder.json("encode in.y4m -o out.ds3 --engine model");
    assert_eq!(summary["frames"], 2);
    assert_said(&summary["warnings"], "ends inside a frame");
    for (text, cause) in [
        (String::new(), "empty"),
        ("RIFF....WAVE".into(), "not a y4m"),
        ("YUV4MPEG2 W8 H8 F25:1\n".into(), "no whole frame"),
        ("YUV4MPEG2 H8\n".into(), "W tag"),
        ("YUV4MPEG2 W8 H8 F25:1 Crgb\n".into(), "C tag"),
        (
            "YUV4MPEG2 W99999 H8 F25:1\n".into(),
            "width and height is 1 to 8192",
        ),
        (
            "YUV4MPEG2 W8 H8 F1:999999\n".into(),
            "frames a second is 0.01 to 1000",
        ),
        (
            format!("YUV4MPEG2 X{}", "x".repeat(70_000)),
            "header in bytes is 0 to 65536",
        ),
    ] {
        folder.write("in.y4m", text);
        folder.refuses("encode in.y4m -o new.ds3 --engine model", 1, cause);
    }
}

#[test]
fn the_signal_has_the_timing_and_levels_of_rs_170a() {
    let frames = ntsc(2);
    let line = |frame: usize, number: usize| &frames[frame][(number - 1) * 910..][..910];
    let low = |pels: &[u16]| {
        (pels.iter().filter(|&&pel| pel < 64).count() as f64 / 14.318 * 10.0).round() / 10.0
    };
    assert_eq!(
        [line(0, 15)[16], line(0, 15)[20], line(0, 15)[24]],
        [120, 64, 8]
    );
    assert_eq!(
        [1, 4, 15, 263, 266, 272].map(|n| [low(&line(0, n)[..455]), low(&line(0, n)[455..])]),
        [
            [2.2, 2.2],
            [27.0, 27.0],
            [4.7, 0.0],
            [4.7, 2.2],
            [2.2, 27.0],
            [2.2, 0.0]
        ]
    );
    // 40 IRE of burst, which rises at the sync edge of line 10 in field I, and inverts with each line and frame.
    assert_eq!(
        [(0, 10), (0, 11), (1, 10), (0, 9)].map(|(frame, n)| line(frame, n)[113]),
        [176, 64, 64, 120]
    );
    assert_eq!(
        line(0, 10)[90..140]
            .iter()
            .filter(|&&pel| pel > 148)
            .count(),
        9
    );

    // The textbook's luma, chroma amplitude and phase for yellow, red and blue bars.
    for (bar, wanted) in [
        (1, [69.0, 31.0, 167.1]),
        (5, [28.2, 43.9, 103.5]),
        (6, [15.4, 31.0, -12.9]),
    ] {
        let at = (152 + 758 * (2 * bar + 1) / 14) / 4 * 4;
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| (f64::from(line(0, 101)[at + i]) - 120.0) / 2.8);
        let (u, v) = ((b - d) / 2.0, (a - c) / 2.0);
        let got = [(a + b + c + d) / 4.0, u.hypot(v), v.atan2(u).to_degrees()];
        assert!((0..3).all(|i| (got[i] - wanted[i]).abs() < 0.6), "{got:?}");
    }
}

#[test]
fn the_signal_is_limited_to_4_2_megahertz() {
    let response = |megahertz: f64| {
        let angle = |x: usize| TAU * megahertz / 14.318_18 * x as f64;
        let mut bytes = b"YUV4MPEG2 W758 H1 F30:1 A2:1137 Cmono\nFRAME\n".to_vec();
        bytes.extend((0..758).map(|x| (126.0 + 100.0 * angle(x).sin()).round() as u8));
        let frames = read_frames("sweep.y4m", bytes);
        let window = |x: usize| (PI * x as f64 / 758.0).sin().powi(2);
        let sum: f64 = (0..758)
            .map(|x| f64::from(frames[0][99 * 910 + 152 + x]) * angle(x).sin() * window(x))
            .sum();
        20.0 * (sum.abs() * 4.0 / 758.0 / (100.0 * 259.0 / 219.0)).log10()
    };
    assert!(
        response(1.0).abs() < 0.1 && response(4.2).abs() < 0.3,
        "{}",
        response(4.2)
    );
    assert!(
        response(6.0) < -45.0 && response(7.0) < -45.0,
        "{}",
        response(6.0)
    );
}
