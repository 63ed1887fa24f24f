//! Prints the two tables of `docs/bad-lines.md`: quality against error ratio, and recovery times.
//!
//!     cargo run -p videotrunk-tests --example damage -- demo/picture.y4m [model]

use videotrunk::line::{Fault, Impairments, LineKind};
use videotrunk::system::ds3_video::Settings;
use videotrunk::system::ds3_video::engine::{Alarm, Engine, Frame, Model, Rtl, SoundSample};
use videotrunk_tests::damage::{FIRST_SOF, FRAME_SECONDS, impaired, with_fault};
use videotrunk_tests::media::{read_frames, tones};
use videotrunk_tests::{codec_psnr, decode, encode, sound_samples, sound_snr};

/// Places in a frame at which each fault is tried.
const PLACES: u32 = 7;

/// `sound` with each 3 ms moved by up to half a millisecond, to where it best matches `clean`. After a
/// loss, the hardware's sound may come back that far from its old place.
fn realigned(sound: &[SoundSample], clean: &[SoundSample]) -> Vec<SoundSample> {
    let block = |(number, wanted): (usize, &[SoundSample])| {
        let start = 96 * number;
        let trials = (start.saturating_sub(16)..=start + 16).chain([start]);
        let matches = |run: &&[SoundSample]| run.iter().zip(wanted).filter(|(a, b)| a == b).count();
        trials
            .filter_map(|from| sound.get(from..from + 96))
            .max_by_key(matches)
            .unwrap()
            .to_vec()
    };
    clean[..clean.len() - 16]
        .chunks_exact(96)
        .enumerate()
        .flat_map(block)
        .collect()
}

fn quality(engine: &dyn Engine, frames: &[Frame]) {
    let (settings, sound) = (
        Settings::default(),
        tones(sound_samples(frames.len()), 32e3),
    );
    let line = encode(&Model, &settings, LineKind::Symbols, frames, &sound);
    let clean = decode(&Model, &settings, &line).0;
    println!(
        "| error ratio | errored M-frames | picture PSNR, dB | sound SNR, dB | frames concealed |\n|---|---|---|---|---|"
    );
    for error_ratio in [0.0, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3] {
        let mut impairments = Impairments::default();
        (impairments.error_ratio, impairments.seed) = (error_ratio, 1);
        let (decoded, report) = decode(engine, &settings, &impaired(&line, &impairments));
        let snr = (0..4)
            .map(|channel| sound_snr(&sound, &realigned(&decoded.sound, &clean.sound), channel))
            .fold(f64::MAX, f64::min);
        let psnr = codec_psnr(frames, &decoded.frames);
        println!(
            "| {error_ratio:.0e} | {} | {psnr:.1} | {snr:.1} | {} |",
            report.parity_errors, report.concealed_frames
        );
    }
}

fn recovery(engine: &dyn Engine, frames: &[Frame]) {
    let settings = Settings::default();
    let line = encode(
        &Model,
        &settings,
        LineKind::Symbols,
        frames,
        &tones(sound_samples(frames.len()), 32e3),
    );
    let clean = decode(&Model, &settings, &line).0;
    println!(
        "\n| fault | DS3 frame | time slots | sound exact | picture exact |\n|---|---|---|---|---|"
    );
    for (name, fault, seconds) in [
        ("a slip of one bit", Fault::Slip(1), 0.0),
        (
            "a burst of 10,000 bits",
            Fault::Burst(10_000),
            1e4 / 44.736e6,
        ),
        ("a dropout of 20 ms", Fault::Dropout(0.02), 0.02),
    ] {
        let mut worst = [0.0_f64; 4];
        for at in (0..PLACES).map(|place| 1.0 + f64::from(place) / f64::from(PLACES)) {
            let (decoded, report) = decode(engine, &settings, &with_fault(&line, fault, at));
            let cleared = |alarm| {
                report
                    .alarms
                    .iter()
                    .filter(|event| event.alarm == alarm)
                    .map(|event| event.end.unwrap_or(f64::MAX))
                    .fold(0.0, f64::max)
            };
            let sound = realigned(&decoded.sound, &clean.sound)
                .iter()
                .zip(&clean.sound)
                .rposition(|(got, wanted)| got != wanted)
                .map_or(0, |last| last + 1);
            let picture = decoded
                .frames
                .iter()
                .zip(&clean.frames)
                .rposition(|(got, wanted)| got != wanted)
                .map_or(0, |last| last + 1);
            let on_the_line = [
                FIRST_SOF + sound as f64 / 32e3 + FRAME_SECONDS * 256.0 / 525.0,
                FIRST_SOF + picture as f64 * FRAME_SECONDS,
            ];
            let times = [cleared(Alarm::Oof), cleared(Alarm::SlotLoss)]
                .into_iter()
                .chain(on_the_line);
            for (worst, time) in worst.iter_mut().zip(times) {
                *worst = worst.max(1e3 * (time - FIRST_SOF - at * FRAME_SECONDS - seconds));
            }
        }
        println!(
            "| {name} | {} |",
            worst.map(|ms| format!("{ms:.1} ms")).join(" | ")
        );
    }
}

fn main() {
    let mut arguments = std::env::args().skip(1);
    let path = arguments
        .next()
        .expect("name a .y4m of an even number of frames, at least six");
    let engine: &dyn Engine = if arguments.next().as_deref() == Some("model") {
        &Model
    } else {
        &Rtl
    };
    let frames = read_frames(&path, std::fs::read(&path).expect("the file can be read"));
    quality(engine, &frames.repeat(2));
    recovery(engine, &frames[..6]);
}
