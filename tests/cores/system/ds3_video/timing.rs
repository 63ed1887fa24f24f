//! The codec's delays and output timing, from end to end.

use std::ops::RangeInclusive;
use videotrunk_test_support::timing::{Observed, observe};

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
    let (lines, skew_ms) = (seen.picture_lines(), seen.sound_skew_ms());
    eprintln!("picture {lines:.2} lines, sound {skew_ms:+.3} ms later, {seen:?}");
    assert!((262.0..266.0).contains(&lines) && skew_ms.abs() < 0.25);
}

/// A line 20 ppm one way and a source 50 ppm the other are 70 ppm apart. Uncorrected, that would
/// add 104 clocks to the picture's delay in every frame.
#[test]
#[ignore = "slow"]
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
#[ignore = "slow"]
fn the_ds1_follows_the_far_ends_rate() {
    let seen = observe(26, 0.0, 2000.0);
    assert_eq!(seen.slips, 0, "{seen:?}");
}
