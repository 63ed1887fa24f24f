//! The coder wired straight to the decoder, watched on every clock.

use std::ops::RangeInclusive;
use videotrunk_model::ds3_video::{FRAME_PELS, black_frame};
use videotrunk_sim::cores::{Coder, Decoder};

const FRAME_CLOCKS: u64 = 1_492_691;
const LINE_CLOCKS: f64 = 2843.22;
/// The first frame whose first pel is timed from end to end. A click goes in with it.
const TIMED_FRAME: usize = 3;

#[derive(Debug, Default)]
struct Observed {
    slips: u64,
    lowest_level: u16,
    highest_level: u16,
    /// Bit n is set if two samples left n clocks apart.
    sample_gaps: u64,
    raster_breaks: u64,
    frames: u64,
    sound_gaps: (u64, u64),
    picture_delay: u64,
    last_picture_delay: u64,
    sound_delay: u64,
}

/// Runs black, and silence with one click, at these offsets from the line's clock.
fn observe(frames: u64, video_ppm: f64, sound_ppm: f64) -> Observed {
    let step = |hz: f64, ppm: f64| (hz * (1.0 + ppm * 1e-6) / 44.736e6 * 2_f64.powi(32)) as u32;
    let (video_step, sound_step) = (step(315e6 / 22.0, video_ppm), step(32e3, sound_ppm));
    let (mut coder, mut decoder) = (Box::<Coder>::default(), Box::<Decoder>::default());
    (coder.lip_sync, coder.x_bit) = (65, true);
    let black = black_frame();
    let mut seen = Observed {
        lowest_level: u16::MAX,
        sound_gaps: (u64::MAX, 0),
        ..Observed::default()
    };
    let (mut video_phase, mut sound_phase, mut samples_in) = (0_u32, 0_u32, 0);
    let (mut picture_in, mut click_in) = (None, None);
    let (mut last_sample, mut last_set) = (None, 0);
    for clock in 0..frames * FRAME_CLOCKS {
        (video_phase, coder.video_valid) = video_phase.overflowing_add(video_step);
        (sound_phase, coder.sound_valid) = sound_phase.overflowing_add(sound_step);
        if coder.video_valid {
            coder.video = black[samples_in % FRAME_PELS];
            if samples_in >= TIMED_FRAME * FRAME_PELS && samples_in % FRAME_PELS == 0 {
                picture_in = Some(clock);
            }
            samples_in += 1;
        }
        if coder.sound_valid {
            let clicks = picture_in.is_some() && click_in.is_none();
            coder.sound = if clicks { 20_000 } else { 0 };
            click_in = click_in.or(clicks.then_some(clock));
        }
        coder.tick();
        (decoder.pos, decoder.neg) = (coder.pos(), coder.neg());
        decoder.tick();
        if clock < 2 * FRAME_CLOCKS {
            last_set = if decoder.sound_valid() {
                clock
            } else {
                last_set
            };
            continue;
        }

        seen.slips += u64::from(
            coder.video_slip() | coder.sound_slip() | decoder.video_slip() | decoder.sound_slip(),
        );
        seen.lowest_level = seen.lowest_level.min(coder.fifo_level());
        seen.highest_level = seen.highest_level.max(coder.fifo_level());
        if decoder.video_valid() {
            let place =
                (usize::from(decoder.video_line()) - 1) * 910 + usize::from(decoder.video_pel());
            if let Some((then, before)) = last_sample.replace((clock, place)) {
                seen.sample_gaps |= 1 << (clock - then).min(63);
                seen.raster_breaks += u64::from(place != (before + 1) % FRAME_PELS);
            }
            seen.frames += u64::from(place == 0);
            if let (0, Some(then)) = (place, picture_in) {
                seen.last_picture_delay = clock - then;
                if seen.picture_delay == 0 {
                    seen.picture_delay = clock - then;
                }
            }
        }
        if decoder.sound_valid() {
            let gap = clock - std::mem::replace(&mut last_set, clock);
            seen.sound_gaps = (seen.sound_gaps.0.min(gap), seen.sound_gaps.1.max(gap));
            if let (10_000.., Some(then)) = (decoder.sound() as i16, click_in) {
                seen.sound_delay = clock - then;
            }
        }
    }
    seen
}

fn assert_steady(seen: &Observed, frames: u64) {
    const SOUND_GAPS: RangeInclusive<u64> = 1388..=1424;
    assert_eq!(
        (seen.slips, seen.raster_breaks, seen.frames),
        (0, 0, frames - 2),
        "{seen:?}"
    );
    assert_eq!(seen.sample_gaps, 1 << 3 | 1 << 4, "{seen:?}");
    assert!(
        seen.lowest_level >= 56 && seen.highest_level <= 490,
        "{seen:?}"
    );
    assert!(
        SOUND_GAPS.contains(&seen.sound_gaps.0) && SOUND_GAPS.contains(&seen.sound_gaps.1),
        "{seen:?}"
    );
}

#[test]
fn the_sound_leaves_with_its_picture_a_field_and_three_lines_late() {
    let seen = observe(5, 0.0, 0.0);
    assert_steady(&seen, 5);
    let lines = seen.picture_delay as f64 / LINE_CLOCKS;
    let skew_ms = (seen.sound_delay as f64 - seen.picture_delay as f64) / 44_736.0;
    eprintln!("picture {lines:.2} lines, sound {skew_ms:+.3} ms later, {seen:?}");
    assert!((262.0..266.0).contains(&lines) && skew_ms.abs() < 0.25);
}

/// A line 20 ppm one way and a source 50 ppm the other are 70 ppm apart. Uncorrected, that would
/// add 104 clocks to the picture's delay in every frame.
#[test]
fn the_delay_holds_at_every_mix_of_rates() {
    for (video_ppm, sound_ppm) in [(70.0, 70.0), (-70.0, -70.0), (70.0, -70.0), (-70.0, 70.0)] {
        let seen = observe(7, video_ppm, sound_ppm);
        assert_steady(&seen, 7);
        assert!(
            seen.last_picture_delay.abs_diff(seen.picture_delay) <= 6,
            "{seen:?}"
        );
    }
}

/// Uncorrected, this rate would overfill the decoder's queue, of 383 spare words, in 23 frames.
#[test]
fn the_ds1_follows_the_far_ends_rate() {
    let seen = observe(26, 0.0, 2000.0);
    assert_eq!(seen.slips, 0, "{seen:?}");
}
