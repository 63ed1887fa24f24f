//! The delays from the compiled coder's input to the compiled decoder's output.

use crate::report::Report;
use anyhow::{Result, ensure};
use videotrunk_test_support::timing::observe;

const FIELD_LINES: f64 = 262.5;

pub fn measure(report: &mut Report) -> Result<()> {
    let seen = observe(5, 0.0, 0.0);
    ensure!(
        seen.picture_delay > 0 && seen.sound_delay > 0,
        "the picture or the sound did not arrive"
    );
    let (lines, skew) = (seen.picture_lines() - FIELD_LINES, seen.sound_skew_ms());
    report.figure(&["delay", "lines_beyond_a_field"], lines);
    report.figure(&["delay", "sound_after_picture_ms"], skew);
    report.table(&["delay", ""]);
    report.row("picture", [format!("a field and {lines:.1} lines")]);
    report.row("sound, after the picture", [format!("{skew:.2} ms")]);
    Ok(())
}
