//! Colour, shape and names.

use videotrunk_tests::films::*;
use videotrunk_tests::{Run, Scratch, for_each_ffmpeg};

use crate::assert_said;

/// Y', Cb and Cr of a brown, and its R'G'B' by BT.709.
const BROWN: &str = "92:116:156";
const BROWN_709: [f64; 3] = [139.0, 76.0, 63.0];
const TAGS_709: &str = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709";

/// Checks the R'G'B' that a player shows, which takes untagged standard definition for BT.601.
#[track_caller]
fn assert_shown(folder: &Scratch, name: &str, wanted: [f64; 3], what: &str) {
    let (red, blue) = match probe(folder, name, "color_space").as_str() {
        "bt709" => (0.2126, 0.0722),
        _ => (0.299, 0.114),
    };
    let [y, cb, cr] = Seen::of(folder, name).levels(0.5, 0.5);
    let luma = (y - 16.0) * 255.0 / 219.0;
    let primary =
        |difference: f64, share: f64| luma + (difference - 128.0) * 255.0 / 112.0 * (1.0 - share);
    let (r, b) = (primary(cr, red), primary(cb, blue));
    let shown = [r, (luma - red * r - blue * b) / (1.0 - red - blue), b];
    let is_near = (0..3).all(|at| (shown[at] - wanted[at]).abs() < 3.5);
    assert!(is_near, "{what} {name}: {shown:.1?}");
}

fn every_output_shows_the_sources_colours(folder: &Scratch) {
    let patch = |size| pictures(size, NTSC, 0.1, BROWN);
    ffmpeg(
        folder,
        &format!(
            "{} -vf {TAGS_709},setsar=0 {H264} tagged.mp4",
            patch("160x120")
        ),
    );
    for (system, name) in [
        ("ds3", "out.mp4"),
        ("ds3", "out.avi"),
        ("ds3", "out.ogv"),
        ("t1", "out.mp4"),
        ("h221", "out.avi"),
        ("ts", "out.mkv"),
        ("ts", "out.y4m"),
    ] {
        looped(folder, &format!("tagged.mp4 -o {name} --system {system}"));
        assert_shown(folder, name, BROWN_709, system);
    }
    // A file that states no aspect has square pixels.
    for name in ["out.mp4", "out.mkv", "out.ogv"] {
        assert_eq!(probe(folder, name, "display_aspect_ratio"), "4:3", "{name}");
    }
    ffmpeg(folder, &format!("{} {H264} untagged.ts", patch("1280x720")));
    looped(folder, "untagged.ts -o out.mp4");
    assert_shown(folder, "out.mp4", BROWN_709, "loop");
    folder.json("decode untagged.ts -o out.mp4 --engine model");
    assert_shown(folder, "out.mp4", BROWN_709, "decode");
    // R'G'B' has no matrix, however large it is.
    ffmpeg(
        folder,
        "-f lavfi -i color=0x8B4C3F:s=1280x720,format=rgb24 -frames:v 1 large.png",
    );
    looped(folder, "large.png -o out.mp4");
    assert_shown(folder, "out.mp4", BROWN_709, "png");
}

fn the_matrix_and_the_shape_may_change_on_the_way(folder: &Scratch) {
    ffmpeg(
        folder,
        &format!(
            "{} {} -map 0 {H264} first.h264 -map 1 -vf {TAGS_709} {H264} second.h264",
            pictures("160x120", "25", 0.2, "235:128:128"),
            pictures("320x180", "25", 0.2, BROWN),
        ),
    );
    folder.shell("cat first.h264 second.h264 >both.h264");
    assert_eq!(looped(folder, "both.h264 -o out.y4m")["frames"], 12);
    assert_shown(folder, "out.y4m", BROWN_709, "the second part");
    assert!(
        Seen::of(folder, "out.y4m").levels(0.5, 0.08)[0] < 18.0,
        "it has bars"
    );
}

fn hdr_keeps_its_tags_and_is_warned_of(folder: &Scratch) {
    let tags = "setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=arib-std-b67";
    let patch = pictures("160x120", NTSC, 0.1, BROWN);
    ffmpeg(
        folder,
        &format!("{patch} -vf format=yuv420p10le,{tags} -c:v ffv1 hlg.mkv"),
    );
    for system in ["ds3", "t1", "ts"] {
        let summary = looped(folder, &format!("hlg.mkv -o out.mkv --system {system}"));
        assert_said(&summary["warnings"], "HLG");
        let tags = probe(folder, "out.mkv", "color_transfer,color_primaries");
        assert_eq!(tags, "arib-std-b67 bt2020", "{system}");
    }
}

fn what_is_transparent_is_black(folder: &Scratch) {
    let opacity = |x: usize, y: usize| (40..80).contains(&y) && (60..100).contains(&x);
    let pel = |at: usize| {
        if opacity(at % 160, at / 160) {
            [255; 4]
        } else {
            [0, 255, 0, 0]
        }
    };
    folder.write(
        "square.raw",
        (0..160 * 120).flat_map(pel).collect::<Vec<u8>>(),
    );
    ffmpeg(
        folder,
        "-f rawvideo -pix_fmt rgba -s 160x120 -i square.raw a.png -pix_fmt yuva444p -c:v ffv1 a.mkv",
    );
    for name in ["a.png", "a.mkv"] {
        looped(folder, &format!("{name} -o out.y4m"));
        let seen = Seen::of(folder, "out.y4m");
        for (x, luma) in [(0.1, 16.0), (0.365, 16.0), (0.5, 235.0)] {
            let levels = seen.levels(x, 0.5);
            let is_near = levels
                .iter()
                .zip([luma, 128.0, 128.0])
                .all(|(got, wanted)| (got - wanted).abs() < 12.0);
            assert!(is_near, "{name} at {x}: {levels:?}");
        }
    }
}

fn a_name_is_never_a_pattern(folder: &Scratch) {
    ffmpeg(
        folder,
        "-f lavfi -i color=white -f lavfi -i color=black -map 0 -frames:v 1 white.jpg -map 1 -frames:v 1 black.jpg -map 0 -t 0.04 white.mp4",
    );
    folder.shell("mkdir 1%d; cp black.jpg 501one.jpg; cp white.jpg 50%done.jpg; cp white.jpg 1%d/my%20dog.jpg; cp white.mp4 50%d.mp4");
    for (input, output) in [
        ("50%done.jpg", "1%d/%03d.png"),
        ("1%d/my%20dog.jpg", "%d.png"),
        ("50%d.mp4", "1%d/a.jpg"),
    ] {
        let run = Run::of(&mut folder.command(&format!("loop {input} -o {output} --engine model")));
        assert_eq!(run.status, Some(0), "{run:?}");
        let plain = format!("plain{}", &output[output.len() - 4..]);
        folder.write(&plain, folder.read(output));
        ffmpeg(folder, &format!("-i {plain} -pix_fmt yuv420p seen.y4m"));
        assert!(Seen::of(folder, "seen.y4m").fields()[0] > 230.0, "{input}");
    }
}

for_each_ffmpeg!(
    every_output_shows_the_sources_colours,
    the_matrix_and_the_shape_may_change_on_the_way,
    hdr_keeps_its_tags_and_is_warned_of,
    what_is_transparent_is_black,
    a_name_is_never_a_pattern,
);
