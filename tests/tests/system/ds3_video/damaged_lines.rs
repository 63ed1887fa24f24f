//! The decoder on a damaged line, and the coder on damaged video.

use std::ops::Range;
use std::sync::LazyLock;

use videotrunk::line::{Fault, Impairments, LineChunk, LineKind};
use videotrunk::system::ds3_video::engine::{
    Alarm, Decoded, DecoderReport, Engine, Frame, Model, SoundSample,
};
use videotrunk::system::ds3_video::{Concealment, Settings};
use videotrunk_tests::damage::{BIT_RATE, FRAME_SECONDS, impaired, with_fault};
use videotrunk_tests::media::{ntsc, tones};
use videotrunk_tests::{decode, encode, for_each_engine, sound_samples};

const FRAMES: usize = 6;

struct Clean {
    frames: Vec<Frame>,
    sound: Vec<SoundSample>,
    bits: Vec<LineChunk>,
    symbols: Vec<LineChunk>,
    decoded: Decoded,
}

static CLEAN: LazyLock<Clean> = LazyLock::new(|| {
    let (frames, sound) = (ntsc(FRAMES), tones(sound_samples(FRAMES), 32e3));
    let [bits, symbols] = [LineKind::Bits, LineKind::Symbols]
        .map(|kind| encode(&Model, &Settings::default(), kind, &frames, &sound));
    let decoded = decode(&Model, &Settings::default(), &bits).0;
    Clean {
        frames,
        sound,
        bits,
        symbols,
        decoded,
    }
});

/// The sound that is on the line in these frames. It runs half a frame behind the picture.
fn sound_during(frames: Range<f64>) -> Range<usize> {
    let sample = |frames: f64| ((frames - 256.0 / 525.0) * FRAME_SECONDS * 32e3) as usize;
    sample(frames.start)..sample(frames.end).min(sound_samples(FRAMES))
}

/// Checks that this `share` of the `samples` is exact, within half a millisecond of its place. The
/// hardware's sound leaves by a clock, so it need not come back to the very sample.
#[track_caller]
fn assert_in_step(sound: &[SoundSample], samples: Range<usize>, share: f64, what: &str) {
    let samples = samples.start.max(16)..samples.end - 16;
    let exact = |from: usize| {
        sound[samples.clone()]
            .iter()
            .zip(&CLEAN.decoded.sound[from..])
            .filter(|(got, wanted)| got == wanted)
            .count()
    };
    let most = (samples.start - 16..=samples.start + 16)
        .map(exact)
        .max()
        .unwrap();
    assert!(
        most as f64 >= share * samples.len() as f64,
        "{what}: {most} of {} samples are exact",
        samples.len()
    );
}

/// Checks the timing, and that all is exact again once a fault that ended at frame `end` is over.
#[track_caller]
fn assert_recovers(decoded: &Decoded, report: &DecoderReport, end: f64, what: &str) {
    assert_eq!(decoded.frames.len(), FRAMES, "{what}");
    // Relocking takes a few milliseconds.
    for frame in (end + 0.1).ceil() as usize + 1..FRAMES {
        assert!(
            decoded.frames[frame] == CLEAN.decoded.frames[frame],
            "{what}: frame {frame}"
        );
    }
    let later = sound_during(end + 1.2..99.0);
    assert_in_step(&decoded.sound, later, 1.0, what);
    assert!(
        report.alarms.iter().all(|event| event.end.is_some()),
        "{what}: {report:?}"
    );
}

fn timing_holds_through_every_fault(engine: &dyn Engine) {
    for (line, fault, at, alarm) in [
        (&CLEAN.symbols, Fault::Slip(1), 1.2, Alarm::Oof),
        (&CLEAN.bits, Fault::Slip(-1), 1.7, Alarm::Oof),
        (&CLEAN.bits, Fault::Slip(-4760), 0.99, Alarm::SlotLoss),
        (&CLEAN.symbols, Fault::Burst(100_000), 1.49, Alarm::Oof),
        (&CLEAN.bits, Fault::Dropout(0.002), 1.97, Alarm::Los),
    ] {
        let (decoded, report) = decode(engine, &Settings::default(), &with_fault(line, fault, at));
        assert_recovers(&decoded, &report, at + 0.07, &format!("{fault:?}"));
        assert!(
            report.alarms.iter().any(|event| event.alarm == alarm),
            "{fault:?}: {report:?}"
        );
    }
}

/// Nothing has been shown until 262 lines after the first SOF.
fn a_fault_in_the_first_two_frames_costs_no_frame(engine: &dyn Engine) {
    let settings = Settings::default();
    let line = encode(&Model, &settings, LineKind::Bits, &CLEAN.frames[..3], &[]);
    let faults = [Fault::Slip(1), Fault::Burst(20_000), Fault::Dropout(0.002)];
    let lines = [
        4, 5, 8, 60, 130, 200, 255, 262, 264, 266, 400, 520, 526, 790, 1040,
    ];
    for (at, fault) in lines.into_iter().zip(faults.into_iter().cycle()) {
        let damaged = with_fault(&line, fault, f64::from(at) / 525.0);
        let frames = decode(engine, &settings, &damaged).0.frames;
        assert_eq!(frames.len(), 3, "{fault:?} after {at} lines");
    }
}

fn a_long_loss_is_frozen_or_black_and_silent(engine: &dyn Engine) {
    let line = with_fault(&CLEAN.symbols, Fault::Dropout(2.0 * FRAME_SECONDS), 1.8);
    for concealment in [Concealment::Freeze, Concealment::Black] {
        let mut settings = Settings::default();
        settings.concealment = concealment;
        let (decoded, report) = decode(engine, &settings, &line);
        assert_recovers(&decoded, &report, 3.8, "a dropout");
        assert!(decoded.frames[0] == CLEAN.decoded.frames[0]);
        assert!(
            decoded.sound[sound_during(1.9..3.8)]
                .iter()
                .all(|sample| *sample == [0; 4])
        );
        assert!((2..=4).contains(&report.concealed_frames), "{report:?}");
        for line in [100, 400] {
            let pels = &decoded.frames[2][line * 910..][..910];
            assert!(
                pels[28..80].iter().all(|&pel| pel == 8) && pels[100..128].contains(&176),
                "sync and burst go on"
            );
            // The first bar is grey at 335.
            let shown = if concealment == Concealment::Freeze {
                330..340
            } else {
                120..142
            };
            assert!(
                pels[180..240].iter().all(|pel| shown.contains(pel)),
                "{concealment:?}: {:?}",
                &pels[180..240]
            );
        }
    }
}

fn a_line_that_is_lost_for_good_still_gives_every_frame(engine: &dyn Engine) {
    let (decoded, report) = decode(
        engine,
        &Settings::default(),
        &with_fault(&CLEAN.symbols, Fault::Dropout(1.0), 3.3),
    );
    assert_eq!(decoded.frames.len(), FRAMES);
    assert!(
        report
            .alarms
            .iter()
            .any(|event| event.alarm == Alarm::Los && event.end.is_none()),
        "{report:?}"
    );
}

fn random_errors_cost_no_frame_and_no_timing(engine: &dyn Engine) {
    for (error_ratio, least_exact) in [(1e-5, 0.99), (1e-4, 0.95), (1e-3, 0.8)] {
        let mut impairments = Impairments::default();
        impairments.error_ratio = error_ratio;
        let (decoded, report) = decode(
            engine,
            &Settings::default(),
            &impaired(&CLEAN.symbols, &impairments),
        );
        assert_eq!(
            (decoded.frames.len(), report.concealed_frames),
            (FRAMES, 0),
            "{report:?}"
        );
        assert!(
            report.code_violations as f64 > 0.5 * error_ratio * 0.2 * BIT_RATE,
            "{report:?}"
        );
        assert_in_step(
            &decoded.sound,
            0..decoded.sound.len(),
            least_exact,
            &format!("{error_ratio}: {report:?}"),
        );
    }
}

fn the_coder_sends_black_and_sound_while_its_video_is_lost_or_jumps(engine: &dyn Engine) {
    let (mut lost, mut jumped) = (CLEAN.frames.clone(), CLEAN.frames.clone());
    lost[1..3].as_flattened_mut().fill(300);
    jumped[1..3]
        .as_flattened_mut()
        .rotate_right(100 * 910 + 300);
    for (frames, is_lost) in [(lost, true), (jumped, false)] {
        let mut coder = engine
            .coder(&Settings::default(), LineKind::Symbols)
            .unwrap();
        let push = |(n, frame)| {
            coder
                .push(frame, &CLEAN.sound[sound_samples(n)..sound_samples(n + 1)])
                .unwrap()
        };
        let mut line: Vec<_> = frames.iter().enumerate().map(push).collect();
        let (last, sent) = coder.finish(&frames[FRAMES - 2]).unwrap();
        line.push(last);
        assert!(
            !sent.alarms.is_empty()
                && sent
                    .alarms
                    .iter()
                    .all(|event| event.alarm == Alarm::VideoLoss && event.end.is_some()),
            "{:?}",
            sent.alarms
        );

        let (decoded, report) = decode(&Model, &Settings::default(), &line);
        assert_eq!(
            (
                report.code_violations,
                report.framing_errors,
                report.parity_errors
            ),
            (0, 0, 0)
        );
        assert!(
            report.alarms.is_empty() && decoded.sound == CLEAN.decoded.sound,
            "{report:?}"
        );
        assert!(decoded.frames.len() == FRAMES && decoded.frames[5] == CLEAN.decoded.frames[5]);
        assert!(
            !is_lost
                || decoded.frames[2][100 * 910..][160..900]
                    .iter()
                    .all(|pel| (112..=145).contains(pel))
        );
    }
}

for_each_engine!(
    timing_holds_through_every_fault,
    a_fault_in_the_first_two_frames_costs_no_frame,
    a_long_loss_is_frozen_or_black_and_silent,
    a_line_that_is_lost_for_good_still_gives_every_frame,
    random_errors_cost_no_frame_and_no_timing,
    the_coder_sends_black_and_sound_while_its_video_is_lost_or_jumps,
);
