//! An isolated pulse against the DSX-3 template of section 10.3.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use videotrunk_types::ds3::BIT_RATE;

use super::{Hints, Reading, Readings, scope_csv};
use crate::files::Input;
use crate::job::report::chart::{Chart, PALETTE};
use crate::{Error, Log, Result};

/// The stretch that is checked, in unit intervals from the pulse's centre.
const WINDOW: Range<f64> = -0.85..1.4;
/// The least of it that a capture must hold.
const NEEDED: Range<f64> = -0.68..0.9;
/// The pulse stands on the level of this stretch, where the template is zero.
const BASELINE: Range<f64> = -1.1..-0.68;
/// A baseline that is further from 0 V, as a share of the pulse, is worth a note.
const NOTABLE_OFFSET: f64 = 0.01;
const LEAST_POINTS: usize = 16;
/// The search for the best fit uses no more points than this.
const SEARCH_POINTS: usize = 500;

/// The lower and upper curves of Figure 16.
fn template(t: f64) -> [f64; 2] {
    let hump = |width: f64| 0.5 * (1.0 + (FRAC_PI_2 * (1.0 + t / width)).sin());
    let lower = match t {
        ..-0.36 => 0.0,
        ..0.28 => hump(0.18),
        _ => 0.11 * (-3.42 * (t - 0.3)).exp(),
    };
    let upper = match t {
        ..-0.68 => 0.0,
        ..0.36 => hump(0.34),
        _ => 0.05 + 0.407 * (-1.84 * (t - 0.36)).exp(),
    };
    [lower, upper]
}

/// A pulse, moved and scaled to fit the template as well as it can.
pub struct Pulse {
    /// Unit intervals, and the normalised amplitude.
    points: Vec<(f64, f64)>,
    volts: f64,
    tolerance: f64,
}

/// How far inside the template the worst point is, and where that is. Negative is outside.
fn margin(points: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    let inside = |(t, level): (f64, f64)| {
        let [lower, upper] = template(t);
        ((level - lower).min(upper - level), t)
    };
    points
        .filter(|(t, _)| WINDOW.contains(t))
        .map(inside)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or((-1.0, 0.0))
}

fn median(mut levels: Vec<f64>) -> Option<f64> {
    levels.sort_by(f64::total_cmp);
    levels.get(levels.len() / 2).copied()
}

/// The place of the highest peak that has room on both sides. Failing one that is at least half as
/// high as any, it is the highest of all.
fn find_peak(capture: &[(f64, f64)], note: &dyn Fn(String)) -> Option<usize> {
    let rest = median(capture.iter().map(|point| point.1).collect())?;
    let height = |at: usize| (capture[at].1 - rest).abs();
    let apart = |from: usize, to: usize| (capture[to].0 - capture[from].0) * BIT_RATE;
    let highest_besides = |cut: &[usize]| {
        let is_clear = |&at: &usize| cut.iter().all(|&peak| apart(peak, at).abs() > NEEDED.end);
        let clear = (0..capture.len()).filter(is_clear);
        clear.max_by(|&a, &b| height(a).total_cmp(&height(b)))
    };
    let (highest, mut cut) = (
        highest_besides(&[]).filter(|&at| height(at) > 0.0)?,
        Vec::new(),
    );
    while let Some(peak) = highest_besides(&cut).filter(|&at| 2.0 * height(at) >= height(highest)) {
        if apart(peak, 0) <= NEEDED.start && apart(peak, capture.len() - 1) >= NEEDED.end {
            if peak != highest {
                note("it cuts into its largest pulse, so the largest whole one was checked".into());
            }
            return Some(peak);
        }
        cut.push(peak);
    }
    Some(highest)
}

impl Pulse {
    /// Finds the largest whole pulse in a CSV file, of either polarity. The template is widened by
    /// `tolerance` each way.
    pub fn read(input: Input, hints: &Hints, tolerance: f64, log: &Log) -> Result<Self> {
        let name = input.name().to_owned();
        let note = |text| log.note(format!("{}: {text}", name.display()));
        Self::fit(&scope_csv::read(input, hints, log)?, tolerance, &note)
            .map_err(|problem| Error::input(&name, problem))
    }

    fn fit(capture: &[(f64, f64)], tolerance: f64, note: &dyn Fn(String)) -> Result<Self, String> {
        let (peak_time, top) = capture[find_peak(capture, note).ok_or("it has no pulse")?];
        let intervals = |time: f64| (time - peak_time) * BIT_RATE;
        let before = capture
            .iter()
            .filter(|point| BASELINE.contains(&intervals(point.0)));
        let baseline = median(before.map(|point| point.1).collect()).unwrap_or(0.0);
        let volts = Some(top - baseline)
            .filter(|&volts| volts != 0.0)
            .ok_or("it has no pulse")?;
        if (baseline / volts).abs() > NOTABLE_OFFSET {
            note(format!(
                "its baseline has a DC offset of {baseline:.3} V, and the pulse was measured from there"
            ));
        }
        let all: Vec<_> = capture
            .iter()
            .map(|&(time, level)| (intervals(time), (level - baseline) / volts))
            .collect();
        let is_near = |(t, _): &(f64, f64)| (WINDOW.start - 0.4..WINDOW.end + 0.4).contains(t);
        let near: Vec<_> = all.iter().copied().filter(is_near).collect();
        if near.len() < LEAST_POINTS {
            return Err(format!(
                "it has only {} samples around its pulse, which lasts 11 ns: if its times are not in seconds, give --time-unit",
                near.len()
            ));
        } else if all[0].0 > NEEDED.start || all[all.len() - 1].0 < NEEDED.end {
            return Err(
                "it must run from 16 ns before the peak of its pulse to 21 ns after".into(),
            );
        }
        let stride = near.len().div_ceil(SEARCH_POINTS);
        let few: Vec<_> = near.iter().copied().step_by(stride).collect();
        let moved = |points: &[(f64, f64)], (shift, gain): (f64, f64)| -> Vec<_> {
            let move_point = |&(t, level): &(f64, f64)| (t + shift, level * gain);
            points.iter().map(move_point).collect()
        };
        // The template pinches to nothing at the peak, so many fits tie: take the least change.
        let merit = |&(shift, gain): &(f64, f64)| {
            margin(moved(&few, (shift, gain)).into_iter()).0
                - 1e-3 * (shift.abs() + (gain - 1.0).abs())
        };
        let trials = (-60..=60).flat_map(|shift| {
            (-8..=24).map(move |gain| (f64::from(shift) * 0.005, 1.0 + f64::from(gain) * 0.005))
        });
        let (_, best) = trials
            .map(|trial| (merit(&trial), trial))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((0.0, (0.0, 1.0)));
        let mut points = moved(&near, best);
        points.retain(|(t, _)| WINDOW.contains(t));
        Ok(Self {
            points,
            volts: volts.abs() / best.1,
            tolerance,
        })
    }

    /// Its amplitude and its margin to the template, beside their limits.
    pub fn readings(&self) -> Readings {
        let (margin, worst) = margin(self.points.iter().copied());
        Readings::new(vec![
            Reading::new("amplitude", "pulse amplitude", self.volts, "V").limits(0.36, Some(0.85)),
            Reading::new(
                "margin",
                "margin to the template",
                margin + self.tolerance,
                "of peak",
            )
            .limits(0.0, None),
            Reading::new("worst_point", "place of the least margin", worst, "UI"),
        ])
    }

    /// The pulse between the template's curves, as SVG.
    pub fn plot(&self) -> String {
        let mut chart = Chart::new(WINDOW, -0.2..1.2, 480.0)
            .width(800.0)
            .axes("unit intervals of 22.35 ns", "normalised amplitude");
        for (curve, widening) in [-self.tolerance, self.tolerance].into_iter().enumerate() {
            let times = (0..=450).map(|step| WINDOW.start + f64::from(step) * 0.005);
            chart.dashed(
                times.map(|t| (t, template(t)[curve] + widening)),
                PALETTE[0],
            );
        }
        let pass = self.readings().pass;
        let points = self.points.iter().step_by(self.points.len() / 5000 + 1);
        chart.curve(points.copied(), PALETTE[if pass { 3 } else { 1 }]);
        let verdict = if pass { "pass" } else { "FAIL" };
        let label = format!("DSX-3 pulse of {:.2} V: {verdict}", self.volts);
        chart.label((0.9, 1.1), &label);
        chart.finish()
    }
}
