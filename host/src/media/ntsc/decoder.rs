//! From composite to pictures, with an adaptive three-line comb that locks to the burst.
//!
//! Each step is a plain loop along a row, which the compiler turns into vector instructions.

use multiversion::multiversion;

use super::burst::{Phase, Tracker};
use super::filter::{LowPass, MARGIN};
use super::*;
use crate::media::picture::{HEIGHT, Picture, WIDTH, quantise};

/// The picture's width, rounded up to whole vectors.
const ROW: usize = 768;
type Row = [f32; ROW];
type Padded = [f32; ROW + 2 * MARGIN];
/// A stretch of the subcarrier that is long enough for vectors, and spares the cache a whole row.
type Axis = [f32; 128];

const fn sixty_fourths<const TAPS: usize>(mut taps: [f32; TAPS]) -> LowPass<TAPS> {
    let mut k = 0;
    while k < TAPS {
        taps[k] /= 64.0;
        k += 1;
    }
    LowPass(taps)
}

/// It has a null at the subcarrier, and is at half by 1.3 MHz.
const SPLIT: LowPass<5> = sixty_fourths([12.0, 11.0, 8.0, 5.0, 2.0]);
const SMOOTH: LowPass<3> = sixty_fourths([16.0, 16.0, 8.0]);
/// Passes the subcarrier and what is close to it.
const NARROW: LowPass<5> = sixty_fourths([24.0, 0.0, -16.0, 0.0, 4.0]);
const CHROMA: LowPass<5> = sixty_fourths([24.0, 17.0, 5.0, -1.0, -1.0]);

/// An active line, split at the lower edge of the chroma band.
#[derive(Clone, Copy)]
struct Bands {
    low: Row,
    high: Row,
}

/// How unlike two lines are, at each pel.
#[derive(Clone, Copy)]
struct Contrast {
    luma: Row,
    all: Row,
}

/// The rows that are worked on, which are kept so that none has to be cleared or copied.
#[repr(align(64))]
struct Rows {
    bands: [Bands; 3],
    contrasts: [Contrast; 2],
    /// The modulated chroma.
    chroma: Row,
    /// The subcarrier's U and V axes, on even lines and on odd ones.
    axes: [[Axis; 2]; 2],
    /// The input of a filter.
    padded: Padded,
}

pub struct Decoder {
    setup: Setup,
    burst: Tracker,
    rows: Box<Rows>,
}

impl Decoder {
    pub fn new(setup: Setup) -> Self {
        const BLANK: Row = [0.0; ROW];
        Self {
            setup,
            burst: Tracker::default(),
            rows: Box::new(Rows {
                bands: [Bands {
                    low: BLANK,
                    high: BLANK,
                }; 3],
                contrasts: [Contrast {
                    luma: BLANK,
                    all: BLANK,
                }; 2],
                chroma: BLANK,
                axes: [[[0.0; _]; 2]; 2],
                padded: [0.0; _],
            }),
        }
    }

    pub fn decode(&mut self, frame: &Frame) -> Picture {
        let mut picture = Picture::black();
        self.decode_into(frame, &mut picture);
        picture
    }

    /// The same, into a picture that is used again for every frame.
    pub fn decode_into(&mut self, frame: &Frame, picture: &mut Picture) {
        for (field, phase) in self.burst.fields(frame).into_iter().enumerate() {
            self.decode_field(frame, field, phase, picture);
        }
    }

    fn decode_field(
        &mut self,
        frame: &Frame,
        field: usize,
        phase: Option<Phase>,
        to: &mut Picture,
    ) {
        let Rows {
            bands,
            contrasts,
            chroma,
            axes,
            padded,
        } = &mut *self.rows;
        match phase {
            Some(phase) => {
                let cycles = [0, 1].map(|line| phase.axes(line));
                for (axis, cycle) in axes
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(cycles.as_flattened())
                {
                    axis.as_chunks_mut().0.fill(*cycle);
                }
            }
            None => chroma.fill(0.0),
        }
        let pels = |row: usize| &line(frame, line_of_row(row))[ACTIVE_START..];
        let [mut above, mut here, mut below] = bands.each_mut();
        let [mut upwards, mut downwards] = contrasts.each_mut();
        // The first and last rows have one neighbour, which is used twice.
        split(pels(field + 2), padded, above);
        split(pels(field), padded, here);
        contrast([above, here], padded, upwards);
        for row in (field..HEIGHT).step_by(2) {
            let [y, cb, cr] = to.row_mut(row);
            let [y_scale, u_scale, v_scale] = self.setup.gains().map(f32::recip);
            split(
                pels(if row + 2 < HEIGHT { row + 2 } else { row - 2 }),
                padded,
                below,
            );
            if phase.is_some() {
                contrast([here, below], padded, downwards);
                comb([above, here, below], [upwards, downwards], padded, chroma);
                let [u, v] = &axes[line_of_row(row) % 2];
                demodulate(chroma, u, u_scale, padded, cb);
                demodulate(chroma, v, v_scale, padded, cr);
            } else {
                cb.fill(128);
                cr.fill(128);
            }
            luma(
                here,
                chroma,
                y_scale,
                16.0 - self.setup.black() * y_scale,
                y,
            );
            (above, here, below) = (here, below, above);
            (upwards, downwards) = (downwards, upwards);
        }
    }
}

/// Carries a row on past both ends, a cycle of the subcarrier at a time.
#[inline(always)]
fn pad(row: &mut Padded) {
    // No filter here reaches further.
    row.copy_within(MARGIN..MARGIN + 4, MARGIN - 4);
    row.copy_within(MARGIN + WIDTH - 4..MARGIN + WIDTH, MARGIN + WIDTH);
}

/// Writes the levels that fit in `plane`.
#[inline(always)]
fn write(plane: &mut [u8], level: impl Fn(usize) -> f32) {
    let mut row = [0; ROW];
    for (x, byte) in row.iter_mut().enumerate() {
        *byte = quantise(level(x), 255.0) as u8;
    }
    plane.copy_from_slice(&row[..WIDTH]);
}

#[multiversion(targets("x86_64+avx2"))]
fn split(pels: &[u16], whole: &mut Padded, bands: &mut Bands) {
    for (level, &pel) in whole[MARGIN..].iter_mut().zip(&pels[..WIDTH]) {
        *level = pel.into();
    }
    pad(whole);
    for x in 0..ROW {
        bands.low[x] = SPLIT.at(whole, x);
        bands.high[x] = whole[MARGIN + x] - bands.low[x];
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn contrast([one, two]: [&Bands; 2], sum: &mut Padded, contrast: &mut Contrast) {
    for x in 0..ROW {
        contrast.luma[x] = (one.low[x] - two.low[x]).abs();
        // Equal colours cancel, as the subcarrier inverts from line to line.
        sum[MARGIN + x] = contrast.luma[x] + (one.high[x] + two.high[x]).abs();
    }
    pad(sum);
    for x in 0..ROW {
        contrast.all[x] = SMOOTH.at(sum, x);
    }
}

/// Finds the modulated chroma of the middle line.
#[multiversion(targets("x86_64+avx2"))]
fn comb(lines: [&Bands; 3], [up, down]: [&Contrast; 2], rest: &mut Padded, chroma: &mut Row) {
    // Keeps noise from swinging the choice between neighbours that are both alike.
    const NOISE: f32 = 16.0;
    // At this contrast with both neighbours, a line's chroma is taken from itself alone.
    const ALONE: f32 = 24.0;
    let [above, here, below] = lines.map(|line| &line.high);
    for x in 0..ROW {
        let up = up.all[x] * up.all[x] + NOISE;
        let down = down.all[x] * down.all[x] + NOISE;
        rest[MARGIN + x] = 0.5 * (here[x] + (down * above[x] + up * below[x]) / (up + down));
    }
    pad(rest);
    let least = |a: f32, b: f32| if a < b { a } else { b };
    for x in 0..ROW {
        let alone = least(least(up.luma[x], down.luma[x]) * (1.0 / ALONE), 1.0);
        chroma[x] = here[x] - rest[MARGIN + x] + alone * NARROW.at(rest, x);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn luma(bands: &Bands, chroma: &Row, scale: f32, black: f32, plane: &mut [u8]) {
    write(plane, |x| {
        (bands.low[x] + bands.high[x] - chroma[x]) * scale + black
    });
}

#[multiversion(targets("x86_64+avx2"))]
fn demodulate(chroma: &Row, axis: &Axis, scale: f32, mixed: &mut Padded, plane: &mut [u8]) {
    for start in (0..ROW).step_by(axis.len()) {
        for x in 0..axis.len() {
            mixed[MARGIN + start + x] = chroma[start + x] * axis[x];
        }
    }
    pad(mixed);
    write(plane, |x| 128.0 + 2.0 * scale * CHROMA.at(mixed, x));
}
