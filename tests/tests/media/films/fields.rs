//! Rates, field orders, and how the result is marked.

use videotrunk_tests::films::*;
use videotrunk_tests::{Scratch, for_each_ffmpeg};

use crate::assert_said;

/// Six frames whose fields are numbered from `first`, as brightness.
fn interlaced(size: &str, rate: &str, order: &str, first: usize) -> String {
    let later = if order == "tff" {
        "mod(Y\\,2)"
    } else {
        "1-mod(Y\\,2)"
    };
    let input = pictures(
        size,
        rate,
        1.0,
        &format!("32+8*({first}+2*N+{later}):128:128"),
    );
    format!("{input} -frames:v 6 -vf setfield={order} -flags +ilme+ildct -aspect 4:3")
}

/// The number that each field of a file shows.
fn numbers(seen: &Seen) -> Vec<usize> {
    let number = |luma: f64| ((luma - 32.0) / 8.0).round() as usize;
    seen.fields().into_iter().map(number).collect()
}

fn fields_keep_their_order_at_any_rate(folder: &Scratch) {
    ffmpeg(
        folder,
        &format!("{} {H262} pal.ts", interlaced("64x576", "25", "tff", 0)),
    );
    ffmpeg(
        folder,
        &format!(
            "{} {H264} -qp 1 pal.mkv",
            interlaced("64x1080", "25", "bff", 0)
        ),
    );
    for (name, system) in [("pal.ts", "ds3"), ("pal.mkv", "ds3"), ("pal.mkv", "ts")] {
        looped(folder, &format!("{name} -o out.y4m --system {system}"));
        let seen = Seen::of(folder, "out.y4m");
        assert_eq!(
            numbers(&seen),
            [0, 1, 1, 2, 3, 4, 5, 6, 6, 7, 8, 9, 10, 11],
            "{name} {system}"
        );
        assert!(seen.header.contains(" It "), "{}", seen.header);
    }
    // H.261 has no fields, so each of its frames shows one.
    looped(folder, "pal.ts -o out.y4m --system t1");
    let seen = Seen::of(folder, "out.y4m");
    assert_eq!(numbers(&seen), [0, 0, 2, 2, 4, 4, 5, 5, 7, 7, 9, 9, 10, 10]);
    assert!(seen.header.contains(" Ip "), "{}", seen.header);
}

fn the_field_order_may_change_and_the_result_is_marked(folder: &Scratch) {
    for (name, order, first) in [("top", "tff", 0), ("bottom", "bff", 12)] {
        ffmpeg(
            folder,
            &format!(
                "{} {H262} {name}.m2v",
                interlaced("64x480", NTSC, order, first)
            ),
        );
    }
    folder.shell("cat top.m2v bottom.m2v >both.m2v");
    for (name, system) in [
        ("out.mp4", "ds3"),
        ("out.mkv", "ds3"),
        ("out.mpg", "ds3"),
        ("out.mp4", "ts"),
    ] {
        looped(folder, &format!("both.m2v -o {name} --system {system}"));
        assert_eq!(probe(folder, name, "field_order"), "tt", "{name} {system}");
        assert_eq!(
            numbers(&Seen::of(folder, name)),
            Vec::from_iter(0..24),
            "{name} {system}"
        );
    }
    assert_said(
        &looped(folder, "top.m2v -o out.flv --frames 1")["notes"],
        "interlaced",
    );
}

fn film_gets_3_2_pulldown_where_the_output_has_fields(folder: &Scratch) {
    let film = pictures("64x48", "24000/1001", 0.33, "32+8*N:128:128");
    ffmpeg(folder, &format!("{film} {H264} -qp 1 film.mkv"));
    let pulled = [0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 5, 6, 6, 6, 7, 7];
    for system in ["ds3", "ts"] {
        looped(folder, &format!("film.mkv -o out.y4m --system {system}"));
        let seen = Seen::of(folder, "out.y4m");
        assert!(
            numbers(&seen) == pulled && seen.header.contains(" It "),
            "{system}: {:?}",
            numbers(&seen)
        );
    }
    looped(folder, "film.mkv -o out.ogv");
    let whole = numbers(&Seen::of(folder, "out.ogv"));
    assert!(
        whole.chunks(2).all(|frame| frame[0] == frame[1]) && whole.ends_with(&[7]),
        "{whole:?}"
    );
}

for_each_ffmpeg!(
    fields_keep_their_order_at_any_rate,
    the_field_order_may_change_and_the_result_is_marked,
    film_gets_3_2_pulldown_where_the_output_has_fields,
);
