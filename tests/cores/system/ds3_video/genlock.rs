//! The front end for an ordinary camera, on hacktv's signals through a model of a cheap ADC.

use std::f64::consts::TAU;
use std::process::Command;
use std::sync::LazyLock;

use crate::board::ds3_video::gateware::through_the_model;
use crate::cores::Genlock;
use crate::harness::{Random, Run, equivalent_run, with_room};
use videotrunk_model::system::ds3_video::genlock as model;
use videotrunk_sim::ds3_video::GenlockBench;
use videotrunk_test_support::analog::*;
use videotrunk_test_support::source::{Source, sound_samples};
use videotrunk_types::genlock::{Pel, ratio};
use videotrunk_types::ntsc::{FRAME_PELS, Frame, LINE_PELS, SAMPLE_RATE, black_frame};

static BARS: LazyLock<Vec<f32>> = LazyLock::new(|| hacktv("test:colourbars", 4));
static GREY_BARS: LazyLock<Vec<f32>> = LazyLock::new(|| hacktv("--nocolour test:colourbars", 4));

/// A picture as soft as a cheap camera's, with and without its colour. On a sharp one the codec's own
/// noise, which differs for the least change of input, would hide the front end's.
static SCENE: LazyLock<[Vec<f32>; 2]> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let film = folder.path().join("soft.mkv");
    let arguments = "-v error -f lavfi -i mandelbrot=720x480:30000/1001 -frames 8 -vf format=yuv444p,gblur=3 -c:v ffv1";
    let made = Command::new("ffmpeg")
        .args(arguments.split(' '))
        .arg(&film)
        .status();
    assert!(made.unwrap().success());
    ["", "--nocolour "].map(|flag| hacktv(&format!("{flag}{}", film.display()), 4))
});

/// What the RTL gives, which must be what the model gives, and the bench as it ends.
fn run(rate: f64, fixed_gain: u16, codes: &[u16]) -> (Vec<Pel>, GenlockBench) {
    let (mut bench, mut pels) = (GenlockBench::new(ratio(rate), fixed_gain), Vec::new());
    bench.push(codes, &mut pels);
    let mut modelled = Vec::new();
    model::Genlock::new(ratio(rate), fixed_gain).push(codes, &mut modelled);
    let differs = pels.iter().zip(&modelled).position(|(a, b)| a != b);
    assert_eq!(differs.map(|at| (at, pels[at], modelled[at])), None);
    assert!(modelled.len() - pels.len() < 8);
    (pels, bench)
}

/// The source's second and third frames, which must be in lock.
fn frames(pels: &[Pel]) -> Vec<Frame> {
    let starts_frame = |pel: &Pel| (pel.line, pel.pel) == (1, 0);
    let pels = &pels[FRAME_PELS - 5 * LINE_PELS..];
    let pels = &pels[pels.iter().position(starts_frame).unwrap()..][..2 * FRAME_PELS];
    assert!(pels[9 * LINE_PELS..].iter().all(|pel| pel.locked));
    frames_of(&Vec::from_iter(pels.iter().map(|pel| f32::from(pel.level))))
}

/// Compares them after the codec. Blanking is compared before it, as it keeps only seven bits there.
fn likeness(got: Vec<Frame>, wanted: &[f32]) -> Likeness {
    let Likeness { blanking, .. } = Likeness::of(&got[1], &frames_of(wanted)[2]);
    let [got, wanted] = [got, frames_of(&wanted[FRAME_PELS..3 * FRAME_PELS])].map(|frames| {
        let sound = vec![[0; 4]; sound_samples(2)];
        through_the_model(&Source { frames, sound }).frames
    });
    Likeness {
        blanking,
        ..Likeness::of(&got[1], &wanted[1])
    }
}

#[track_caller]
fn assert_true_to(likeness: &Likeness, psnr: f64, has_colour: bool) {
    eprintln!("{likeness:.3?}");
    assert!(likeness.psnr >= psnr && (likeness.gain - 1.0).abs() <= 0.01);
    assert!(likeness.blanking.abs() <= 1.0);
    assert!(
        !has_colour || (likeness.hue.abs() <= 2.0 && (likeness.saturation - 1.0).abs() <= 0.04)
    );
}

#[test]
#[ignore = "needs hacktv and ffmpeg"]
fn a_picture_is_true_from_any_adc() {
    let bad_cable = Adc {
        gain: 0.5,
        droop: 10e-3,
        hum: 14.0,
        tone: 20.0,
        ..Adc::new(40e6, 10)
    };
    let cases = [
        (Adc::new(28.636e6, 8), 45.0),
        (
            Adc {
                tone: 20.0,
                gain: 1.4,
                offset: -20.0,
                ..Adc::new(22.368e6, 8)
            },
            45.0,
        ),
        (bad_cable, 48.0),
        (
            Adc {
                gain: 1.4,
                ppm: -200.0,
                ..Adc::new(14.318e6, 10)
            },
            48.0,
        ),
        (
            Adc {
                ppm: 2500.0,
                ..Adc::new(17.898e6, 12)
            },
            48.0,
        ),
    ];
    with_room(|| {
        for (adc, psnr) in cases {
            let (pels, bench) = run(adc.rate, 0, &adc.capture(&SCENE[0]));
            assert!(bench.core().burst_locked(), "{adc:?}");
            assert_true_to(&likeness(frames(&pels), &SCENE[0]), psnr, true);
        }
    });
}

#[test]
#[ignore = "needs hacktv and ffmpeg"]
fn monochrome_is_locked_to_its_lines() {
    with_room(|| {
        let (pels, bench) = run(27e6, 0, &Adc::new(27e6, 8).capture(&SCENE[1]));
        assert!(!bench.core().has_colour() && !bench.core().burst_locked());
        assert_true_to(&likeness(frames(&pels), &SCENE[1]), 46.0, false);
    });
}

#[test]
#[ignore = "needs hacktv and ffmpeg"]
fn colour_survives_a_subcarrier_that_is_not_tied_to_the_lines() {
    let [colour, luma] = &*SCENE;
    // The genlock may give either of the subcarrier's two signs.
    let inverted: Vec<_> = colour.iter().zip(luma).map(|(c, y)| 2.0 * y - c).collect();
    with_room(|| {
        for (cycles, flutter) in [(227.502, 0.0), (227.33, 4.0), (228.0, 0.0)] {
            let adc = Adc {
                flutter,
                ..Adc::new(28.636e6, 10)
            };
            let (pels, bench) = run(
                adc.rate,
                0,
                &adc.capture(&with_subcarrier(colour, luma, cycles)),
            );
            assert!(bench.core().has_colour() && !bench.core().burst_locked());
            let got = frames(&pels);
            let burst = |level: f32| level > 120.0;
            let is_same = burst(got[0][20 * LINE_PELS + 113].into())
                == burst(colour[FRAME_PELS + 20 * LINE_PELS + 113]);
            assert_true_to(
                &likeness(got, if is_same { colour } else { &inverted }),
                38.0,
                true,
            );
        }
    });
}

#[test]
#[ignore = "needs hacktv"]
fn the_edge_is_at_pel_19_5_and_the_burst_peaks_on_the_odd_pels() {
    // This is hacktv's own signal at twice 4fsc, so no resampler of ours has made it.
    let samples = hacktv_samples("-m ntsc test:colourbars", 28_636_364, 8 * FRAME_PELS);
    let codes: Vec<_> = samples
        .iter()
        .map(|&sample| (1500 + sample / 20) as u16)
        .collect();
    with_room(|| {
        let frame = frames(&run(28.636e6, 0, &codes).0).remove(0);
        for line in frame.chunks(LINE_PELS).take(260).skip(10) {
            let area: f64 = line[16..24]
                .iter()
                .map(|&level| f64::from(level) - 8.0)
                .sum();
            assert!((15.5 + area / 112.0 - 19.5).abs() < 0.3, "{area}");
            let burst: Vec<_> = line[104..128]
                .iter()
                .map(|&level| f64::from(level))
                .collect();
            let (peak, phase) = tone(&burst, 0.25, 104);
            assert!(
                (peak - 56.0).abs() < 1.5 && (phase.abs() - 90.0).abs() < 1.0,
                "{peak} {phase}"
            );
        }
    });
}

/// The fields from `start` until the pels are those of the source, and stay so.
fn fields_to_lock(pels: &[Pel], start: usize) -> f64 {
    let ideal = frames_of(&BARS[..FRAME_PELS * 2]);
    let is_wrong = |pel: &Pel| {
        let at = (usize::from(pel.line.max(1)) - 1) * LINE_PELS + usize::from(pel.pel);
        let is_near = |frame: &Frame| {
            frame
                .get(at)
                .is_some_and(|level| level.abs_diff(pel.level) < 8)
        };
        // The edges of the field's first pulse are made square.
        !pel.locked || (!ideal.iter().any(is_near) && ![4, 266].contains(&pel.line))
    };
    let last = pels.iter().rposition(is_wrong).unwrap();
    assert!(pels.len() - last > FRAME_PELS / 4, "{:?}", pels[last]);
    2.0 * last.saturating_sub(start) as f64 / FRAME_PELS as f64
}

#[test]
#[ignore = "needs hacktv"]
fn it_locks_within_three_fields_from_cold_and_after_a_switch() {
    let first = with_subcarrier(
        &BARS[..FRAME_PELS * 3 / 2],
        &GREY_BARS[..FRAME_PELS * 3 / 2],
        227.4,
    );
    let before = Adc {
        gain: 0.6,
        offset: -150.0,
        ppm: -150.0,
        ..Adc::new(22.368e6, 10)
    }
    .capture(&first);
    let switch = (first.len() as f64 * (1.0 - 150e-6)) as usize;
    with_room(|| {
        // The last has its lines just where the old source's were.
        for start in [
            6 * LINE_PELS + 301,
            263 * LINE_PELS + 700,
            265 * LINE_PELS + 100,
            400 * LINE_PELS + 455,
        ] {
            let codes = Adc::new(22.368e6, 10).capture(&BARS[start..][..FRAME_PELS * 2]);
            let cold = fields_to_lock(&run(22.368e6, 0, &codes).0, 0);
            let switched =
                fields_to_lock(&run(22.368e6, 0, &[&before[..], &codes].concat()).0, switch);
            eprintln!("{cold:.2} fields from cold, and {switched:.2} after a switch");
            assert!(cold < 3.0 && switched < 3.0);
        }
    });
}

#[test]
#[ignore = "needs hacktv"]
fn a_tapes_head_switch_keeps_the_lock() {
    let mut signal = GREY_BARS.clone();
    for (field, line) in [257, 519, 782, 1044, 1307].into_iter().enumerate().rev() {
        let at = line * LINE_PELS + 500;
        drop(signal.splice(at..at + 14 * (field % 2), vec![120.0; 14 * (1 - field % 2)]));
    }
    let (pels, _) = run(28.636e6, 0, &Adc::new(28.636e6, 8).capture(&signal));
    assert!(
        pels[FRAME_PELS + 9 * LINE_PELS..]
            .iter()
            .all(|pel| pel.locked)
    );
}

/// The first lines of a frame, with `picture` across each.
fn with_picture(picture: impl Fn(usize) -> f64, pels_a_sample: f64) -> Vec<u16> {
    let frame = with_room(black_frame);
    let code = |count: usize| {
        let at = (count as f64 * pels_a_sample) as usize + 20 * LINE_PELS;
        let in_picture = (200..880).contains(&(at % LINE_PELS));
        let level = f64::from(frame[at])
            + if in_picture {
                140.0 + picture(count)
            } else {
                0.0
            };
        (1000.5 + 4.0 * level) as u16
    };
    (0..(100.0 * LINE_PELS as f64 / pels_a_sample) as usize)
        .map(code)
        .collect()
}

#[test]
fn the_filter_is_flat_to_4_2_mhz_and_45_db_down_from_6() {
    let decibels = |rate: f64, hz: f64| {
        let codes = with_picture(
            |count| 100.0 * (TAU * hz / rate * count as f64).sin(),
            SAMPLE_RATE / rate,
        );
        let gain = (7_340_032.0 / (4.0 * 112.0 * 2.0 * rate / SAMPLE_RATE)).round() as u16;
        let (pels, _) = run(rate, gain, &codes);
        let lines = pels[80 * LINE_PELS..]
            .split(|pel| pel.pel == 0)
            .skip(1)
            .take(16);
        let peak = |line: &[Pel]| {
            let levels: Vec<_> = line[250..850]
                .iter()
                .map(|pel| f64::from(pel.level))
                .collect();
            tone(&levels, hz / SAMPLE_RATE, 0).0
        };
        20.0 * (lines.map(peak).sum::<f64>() / 1600.0).log10()
    };
    let (mut ripple, mut leak) = (0.0_f64, f64::MIN);
    for rate in [22.368e6, 40e6] {
        for step in 1..=14 {
            ripple = ripple.max(decibels(rate, 0.3e6 * f64::from(step)).abs());
        }
        let stopped = (0..).map(|step| 6e6 + 0.23e6 * f64::from(step));
        for hz in stopped.take_while(|hz| *hz < rate / 2.0) {
            leak = leak.max(decibels(rate, hz));
        }
    }
    eprintln!("{ripple:.3} dB of ripple, and {leak:.1} dB in the stop band");
    assert!(ripple <= 0.1 && leak <= -45.0);
}

#[test]
#[ignore = "needs hacktv"]
fn a_fixed_gain_keeps_a_picture_whose_sync_is_too_deep() {
    let deep: Vec<_> = GREY_BARS
        .iter()
        .map(|&level| level.min(120.0 + (level - 120.0) * 1.05))
        .collect();
    let codes = Adc::new(28.636e6, 10).capture(&deep);
    with_room(|| {
        let standard = run(28.636e6, 0, &Adc::new(28.636e6, 10).capture(&GREY_BARS))
            .1
            .core()
            .gain();
        let gain = |fixed| {
            Likeness::of(
                &frames(&run(28.636e6, fixed, &codes).0)[0],
                &frames_of(&GREY_BARS)[1],
            )
            .gain
        };
        assert!((gain(0) - 0.952).abs() < 0.01 && (gain(standard) - 1.0).abs() < 0.01);
    });
}

/// What the core says of a source, on the DS3's clock.
fn verdict(codes: &[u16]) -> Vec<&'static str> {
    let mut core = Box::<Genlock>::default();
    core.ratio = ratio(22.368e6);
    for &code in codes {
        for is_valid in [true, false] {
            (core.adc_valid, core.adc) = (is_valid, code);
            core.tick();
        }
    }
    let flags = [
        ("signal", core.has_signal()),
        ("usable", core.usable()),
        ("pal", core.pal()),
        ("progressive", core.progressive()),
        ("off-rate", core.off_rate() && !core.pal()),
    ];
    flags
        .into_iter()
        .filter(|flag| flag.1)
        .map(|flag| flag.0)
        .collect()
}

#[test]
#[ignore = "needs hacktv"]
fn a_source_that_the_codec_cannot_carry_is_named() {
    let short = &BARS[..FRAME_PELS * 3 / 2];
    // A fast ADC makes the source slow.
    let at = |ppm: f64, signal: &[f32]| {
        Adc {
            ppm: -ppm,
            ..Adc::new(22.368e6, 8)
        }
        .capture(signal)
    };
    for (ppm, wanted) in [
        (-290.0, "off-rate"),
        (-255.0, "usable"),
        (410.0, "usable"),
        (450.0, "off-rate"),
    ] {
        assert_eq!(verdict(&at(ppm, short)), ["signal", wanted], "{ppm}");
    }
    assert_eq!(
        verdict(&at(0.0, &progressive(short))),
        ["signal", "progressive"]
    );
    let pal = hacktv_samples("-m pal test:colourbars", 22_368_000, 1_400_000);
    let pal: Vec<_> = pal
        .iter()
        .map(|&sample| (1500 + sample / 20) as u16)
        .collect();
    assert_eq!(verdict(&pal), ["signal", "pal"]);
    assert_eq!(
        verdict(&[at(0.0, short), vec![2000; 50_000]].concat()),
        [""; 0]
    );
}

#[test]
#[ignore = "needs hacktv"]
fn the_model_is_exact_on_any_input() {
    let (mut random, clean) = (
        Random(7),
        Adc::new(28.636e6, 12).capture(&BARS[..FRAME_PELS * 2]),
    );
    let mut codes = Vec::new();
    while codes.len() < 6_000_000 {
        let length = 1 << random.below(20);
        let start = random.below((clean.len() - length) as u64) as usize;
        let (noise, gain, offset) = (
            1 << random.below(13),
            1 + random.below(12),
            random.below(4096),
        );
        let code = |&code: &u16| {
            ((u64::from(code) * gain / 4 + offset + random.below(noise)) % 4096) as u16
        };
        codes.extend(clean[start..][..length].iter().map(code));
    }
    for (rate, gain) in [(28.636e6, 0), (28.7e6, 65_535), (14.318e6, 0)] {
        let (pels, _) = run(rate, gain, &codes);
        assert!(pels.iter().any(|pel| pel.level == 511));
    }
}

/// A console's fields, which lock, and then a tape whose lines are too slow.
fn recorded() -> Run {
    let signal = with_subcarrier(
        &BARS[..FRAME_PELS * 3 / 2],
        &GREY_BARS[..FRAME_PELS * 3 / 2],
        227.4,
    );
    let codes = [
        Adc::new(22.368e6, 10).capture(&BARS[200 * LINE_PELS..][..FRAME_PELS * 3 / 4]),
        Adc {
            ppm: 600.0,
            ..Adc::new(22.368e6, 10)
        }
        .capture(&progressive(&signal)),
    ]
    .concat();
    Run::record_except(
        2 * codes.len() as u64,
        &["pal"],
        |core: &mut Genlock, drive| {
            (core.ratio, core.adc_valid) = (ratio(22.368e6), drive.cycle % 2 == 0);
            core.adc = codes[drive.cycle as usize / 2];
        },
    )
}

equivalent_run!(
    genlock,
    recorded(),
    12_000,
    "locked usable burst_locked progressive off_rate"
);
