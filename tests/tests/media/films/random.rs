//! Films of random make, each part of which has a flash and a beep together.

use fastrand::Rng;
use videotrunk_tests::films::*;
use videotrunk_tests::{Scratch, for_each_ffmpeg};

/// `FILMS=FIRST..END` in the environment tries other seeds.
const SEEDS: std::ops::Range<u64> = 0..15;

/// An extension, its video and sound codecs, and whether two such files can be joined with `cat`.
const CONTAINERS: [(&str, &[&str], &[&str], bool); 9] = [
    ("ts", &["mpeg2video"], &["mp2", "ac3"], true),
    ("ts", &["libx264"], &["aac", "ac3"], true),
    ("ts", &["mpeg2video", "libx264"], &["eac3", "mp2"], true),
    ("m2ts", &["libx264"], &["ac3"], true),
    ("vob", &["mpeg2video"], &["ac3", "mp2"], true),
    ("mp4", &["libx264", "mpeg4"], &["aac"], false),
    (
        "mkv",
        &["libx264", "mpeg2video"],
        &["flac", "libopus"],
        false,
    ),
    ("mov", &["libx264"], &["pcm_s16le", "aac"], false),
    ("avi", &["mpeg4"], &["pcm_s16le"], false),
];
const RATES: [(u32, u32); 7] = [
    (24_000, 1001),
    (24, 1),
    (25, 1),
    (30_000, 1001),
    (30, 1),
    (50, 1),
    (60_000, 1001),
];
const SIZES: [&str; 4] = ["64x48", "176x144", "128x72", "96x96"];
const LAYOUTS: [(&str, &str); 3] = [("mono", "FC"), ("stereo", "FL+FR"), ("5.1", "FC")];
/// Frames from one whole picture to the next.
const GROUP: usize = 6;

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// A file's bytes and length, and what it is.
fn part(
    folder: &Scratch,
    random: &mut Rng,
    name: &str,
    [video, sound]: [&str; 2],
    [is_first, is_last]: [bool; 2],
) -> (Vec<u8>, f64, String) {
    let (over, under) = pick(random, &RATES);
    let period = f64::from(under) / f64::from(over);
    let frames = |seconds: f64| (seconds / period).round() * period;
    let (flash, seconds) = (
        frames(0.3 + 0.15 * random.f64()),
        frames(0.65 + 0.2 * random.f64()),
    );
    let (layout, speakers) = pick(random, &LAYOUTS[..if sound == "mp2" { 2 } else { 3 }]);
    let fields = match pick(random, &["prog", "tff", "bff"]) {
        "prog" => String::new(),
        order => format!("-vf setfield={order} -flags +ilme+ildct"),
    };
    // Only a broadcast has its clock start anywhere, and AVI cannot say that pictures are reordered.
    let start = if name.ends_with("ts") {
        // After a clock has wrapped, the next part would seem to follow a pause.
        pick(random, &[0, 0, 100, 5000, if is_last { 95_442 } else { 0 }])
    } else {
        0
    };
    let reordered = if name.ends_with("avi") {
        0
    } else {
        pick(random, &[0, 2])
    };
    // The sound may stop early.
    let sound_seconds = seconds - pick(random, &[0.0, 0.0, 0.08]);
    let recipe = format!(
        "{} {} {fields} -c:v {video} -q:v 4 -bf {reordered} -g {GROUP} -sc_threshold {} -c:a {sound} \
         -output_ts_offset {start} {name}",
        flashing(
            pick(random, &SIZES),
            &format!("{over}/{under}"),
            seconds - 1e-4,
            flash..flash + 0.1
        ),
        beeping(layout, speakers, sound_seconds, flash..flash + 0.1),
        if video == "libx264" { 0 } else { 1 << 30 },
    );
    ffmpeg(folder, &recipe);
    let bytes = folder.read(name);
    if !(is_first && name.ends_with(".ts") && reordered == 0 && random.u8(..4) > 0) {
        return (bytes, seconds, recipe);
    }
    let lost = random.usize(1..GROUP);
    let recipe = format!("{recipe}, less {lost} pictures");
    (
        cut(&bytes, lost).into(),
        seconds - GROUP as f64 * period,
        recipe,
    )
}

fn try_film(folder: &Scratch, seed: u64) {
    let mut random = Rng::with_seed(seed);
    let (extension, videos, sounds, joins) = CONTAINERS[seed as usize % CONTAINERS.len()];
    let (name, codecs) = (
        format!("film.{extension}"),
        [pick(&mut random, videos), pick(&mut random, sounds)],
    );
    let count = if joins { random.usize(1..=3) } else { 1 };
    let (mut bytes, mut seconds, mut what) = (Vec::new(), 0.0, format!("seed {seed}"));
    for number in 0..count {
        let made = part(
            folder,
            &mut random,
            &name,
            codecs,
            [number == 0, number + 1 == count],
        );
        bytes.extend(made.0);
        seconds += made.1;
        what += &format!("\n{}", made.2);
    }
    folder.write(&name, bytes);
    let job = match SYSTEMS.get(seed as usize % 5) {
        Some(&"h221") => format!("loop {name} --system h221 --connection 2x64 --frame-rate 30"),
        Some(system) => format!("loop {name} --system {system}"),
        None if extension.ends_with("ts") => format!("decode {name}"),
        None => format!("loop {name}"),
    };
    let what = format!("{what}\n{job}");
    folder.json(&format!(
        "{job} -o out.y4m --audio-out out.wav --engine model"
    ));
    let seen = Seen::of(folder, "out.y4m");
    assert_in_sync(&seen, &Heard::of(folder, "out.wav"), count, &what);
    // `decode` shows its first good picture in place of those before it.
    let is_padded = job.starts_with("decode") && what.contains("less");
    let most = if is_padded {
        GROUP as f64 / seen.rate
    } else {
        0.0
    };
    let error = seen.seconds() - seconds;
    let frame = FRAME.max(seen.rate.recip());
    assert!(
        (-frame..=most + frame).contains(&error),
        "{what}\n{error:.3} s too long"
    );
}

fn the_length_is_right_and_the_lips_are_in_sync(folder: &Scratch) {
    let seeds = std::env::var("FILMS").map_or(SEEDS, |seeds| {
        let (first, end) = seeds.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    });
    seeds.for_each(|seed| try_film(folder, seed));
}

for_each_ffmpeg!(the_length_is_right_and_the_lips_are_in_sync);
