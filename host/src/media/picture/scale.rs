//! Resizes a plane with a Catmull-Rom filter.

use std::ops::Range;

use multiversion::multiversion;

use super::quantise;

/// The source samples that make one output sample: every `step`th from `first`.
struct Taps {
    first: usize,
    step: usize,
    weights: Vec<f32>,
}

impl Taps {
    /// At `centre` among `count` samples, for outputs that are `spacing` samples apart.
    fn new(centre: f64, spacing: f64, count: usize) -> Self {
        let stretch = spacing.max(1.0);
        let inside = |at: i64| at.clamp(0, count as i64 - 1) as usize;
        let reach =
            (centre - 2.0 * stretch).floor() as i64 + 1..(centre + 2.0 * stretch).ceil() as i64;
        let first = inside(reach.start);
        let mut weights = vec![0.0; inside(reach.end - 1) + 1 - first];
        for at in reach {
            let x = ((at as f64 - centre) / stretch).abs() as f32;
            weights[inside(at) - first] += if x < 1.0 {
                (1.5 * x - 2.5) * x * x + 1.0
            } else {
                ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0
            };
        }
        let sum: f32 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= sum);
        Self {
            first,
            step: 1,
            weights,
        }
    }
}

/// One direction of a plane.
#[derive(Clone)]
pub struct Axis {
    /// Samples in the source plane.
    pub count: usize,
    /// The picture's extent, in those samples. A subsampled plane can overhang it.
    pub extent: f64,
    /// How far the samples lie before the centres of their cells.
    pub lead: f64,
    /// Where the picture goes in the output.
    pub target: Range<usize>,
}

impl Axis {
    pub fn plain(count: usize, target: Range<usize>) -> Self {
        Self {
            count,
            extent: count as f64,
            lead: 0.0,
            target,
        }
    }

    fn spacing(&self) -> f64 {
        self.extent / self.target.len() as f64
    }

    fn centre(&self, output: usize) -> f64 {
        ((output - self.target.start) as f64 + 0.5) * self.spacing() - 0.5 + self.lead
    }

    fn taps(&self, output: usize) -> Taps {
        Taps::new(self.centre(output), self.spacing(), self.count)
    }

    /// Takes each output field from one source field alone, so that motion does not smear.
    fn field_taps(&self, output: usize, first_field: usize) -> Taps {
        let field = (output + first_field) % 2;
        let taps = Taps::new(
            (self.centre(output) - field as f64) / 2.0,
            self.spacing(),
            (self.count + 1 - field) / 2,
        );
        Taps {
            first: 2 * taps.first + field,
            step: 2,
            ..taps
        }
    }

    fn is_unchanged(&self) -> bool {
        self.extent == self.target.len() as f64
            && self.count == self.target.len()
            && self.lead == 0.0
    }
}

pub struct Scaler {
    across: Axis,
    down: Axis,
    /// Empty if the width does not change.
    columns: Vec<Taps>,
    rows: Vec<Taps>,
}

impl Scaler {
    /// For an interlaced source, `first_field` is the parity of the rows that come first in time.
    pub fn new(across: Axis, down: Axis, first_field: Option<usize>) -> Self {
        let changed = across.target.clone().filter(|_| !across.is_unchanged());
        let columns = changed.map(|x| across.taps(x)).collect();
        let rows = down.target.clone().map(|y| match first_field {
            Some(first) if down.count > 1 => down.field_taps(y, first),
            _ => down.taps(y),
        });
        Self {
            columns,
            rows: rows.collect(),
            across,
            down,
        }
    }

    /// Fills the target area of `output`, whose rows are `stride` long.
    pub fn scale(&self, source: &[u8], output: &mut [u8], stride: usize) {
        let width = self.across.count;
        let mut row = vec![0.0; width];
        for (y, taps) in self.down.target.clone().zip(&self.rows) {
            let output = &mut output[y * stride..][self.across.target.clone()];
            let source_row =
                |tap: usize| &source[(taps.first + tap * taps.step) * width..][..width];
            if let (Some(only), true) = (
                taps.weights.iter().position(|&weight| weight == 1.0),
                self.columns.is_empty(),
            ) {
                output.copy_from_slice(source_row(only));
                continue;
            }
            row.fill(0.0);
            for (tap, &weight) in taps.weights.iter().enumerate() {
                accumulate(&mut row, source_row(tap), weight);
            }
            if self.columns.is_empty() {
                output
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(out, &level)| *out = quantise(level, 255.0) as u8);
            }
            for (out, taps) in output.iter_mut().zip(&self.columns) {
                let terms = taps.weights.iter().zip(&row[taps.first..]);
                *out = quantise(terms.map(|(w, x)| w * x).sum(), 255.0) as u8;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn accumulate(sums: &mut [f32], row: &[u8], weight: f32) {
    sums.iter_mut()
        .zip(row)
        .for_each(|(sum, &level)| *sum += weight * f32::from(level));
}
