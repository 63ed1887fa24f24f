//! Resizes a plane with a Catmull-Rom filter.

use std::ops::Range;

use multiversion::multiversion;

use super::quantise;

/// Rows that are scaled across together, as neighbours along a row have no weights in common.
const BAND: usize = 32;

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
        let (width, target) = (self.across.count, &self.across.target);
        let mut band = vec![0.0; BAND * width];
        let mut columns = vec![[0.0; BAND]; width];
        let mut outputs = output.chunks_mut(stride).skip(self.down.target.start);
        for rows in self.rows.chunks(BAND) {
            let outputs = outputs.by_ref().take(rows.len());
            let mut outputs: Vec<_> = outputs.map(|row| &mut row[target.clone()]).collect();
            for ((taps, row), output) in rows.iter().zip(band.chunks_mut(width)).zip(&mut outputs) {
                self.scale_down(source, taps, row, output);
            }
            if !self.columns.is_empty() {
                transpose(&band, &mut columns);
                scale_across(&self.columns, &columns, &mut outputs);
            }
        }
    }

    /// Mixes the source rows of one output row into `row`. If the width stays, it writes `output` too.
    fn scale_down(&self, source: &[u8], taps: &Taps, row: &mut [f32], output: &mut [u8]) {
        let (width, keeps_width) = (self.across.count, self.columns.is_empty());
        let source_row = |tap: usize| &source[(taps.first + tap * taps.step) * width..][..width];
        if keeps_width && let Some(only) = taps.weights.iter().position(|&weight| weight == 1.0) {
            return output.copy_from_slice(source_row(only));
        }
        row.fill(0.0);
        for (tap, &weight) in taps.weights.iter().enumerate() {
            if weight != 0.0 {
                accumulate(row, source_row(tap), weight);
            }
        }
        if keeps_width {
            let levels = output.iter_mut().zip(row);
            levels.for_each(|(out, level)| *out = quantise(*level, 255.0) as u8);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn accumulate(sums: &mut [f32], row: &[u8], weight: f32) {
    sums.iter_mut()
        .zip(row)
        .for_each(|(sum, &level)| *sum += weight * f32::from(level));
}

fn transpose(band: &[f32], columns: &mut [[f32; BAND]]) {
    let width = columns.len();
    for (rows, first) in band.chunks(4 * width).zip((0..BAND).step_by(4)) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|row| &rows[row * width..][..width]);
        for (x, column) in columns.iter_mut().enumerate() {
            column[first..first + 4].copy_from_slice(&[a[x], b[x], c[x], d[x]]);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn scale_across(taps: &[Taps], columns: &[[f32; BAND]], outputs: &mut [&mut [u8]]) {
    // A word gathers four pels of a row, so that they can be stored together.
    for (start, taps) in (0..).step_by(4).zip(taps.chunks(4)) {
        let mut words = [0_u32; BAND];
        for (shift, taps) in (0..).step_by(8).zip(taps) {
            let mut sums = [0.0; BAND];
            for (weight, column) in taps.weights.iter().zip(&columns[taps.first..]) {
                for row in 0..BAND {
                    sums[row] += weight * column[row];
                }
            }
            for row in 0..BAND {
                words[row] |= u32::from(quantise(sums[row], 255.0)) << shift;
            }
        }
        for (output, word) in outputs.iter_mut().zip(words) {
            match output[start..].first_chunk_mut() {
                Some(pels) => *pels = word.to_le_bytes(),
                None => output[start..].copy_from_slice(&word.to_le_bytes()[..taps.len()]),
            }
        }
    }
}
