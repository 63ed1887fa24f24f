//! From composite to pictures, with an adaptive three-line comb that locks to the burst.

use multiversion::multiversion;

use super::burst::{Phase, Tracker};
use super::filter::{LowPass, MARGIN};
use super::*;
use crate::media::picture::{HEIGHT, Picture, WIDTH, quantise};

/// The picture's width, rounded up for the filters.
const ROW: usize = 768;
type Row = [f32; ROW];
type Padded = [f32; ROW + 2 * MARGIN];

/// An active line, split at the lower edge of the chroma band.
#[derive(Clone)]
struct Bands {
    low: Row,
    high: Row,
}

/// How unlike two lines are, at each pel.
struct Contrast {
    luma: Row,
    all: Row,
}

pub struct Decoder {
    setup: Setup,
    burst: Tracker,
    split: LowPass,
    smooth: LowPass,
    /// Passes the subcarrier and what is close to it.
    narrow: LowPass,
    chroma: LowPass,
}

impl Decoder {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            burst: Tracker::default(),
            // These taps have a null at the subcarrier, and are at half by 1.3 MHz.
            split: LowPass::with_taps(&[12.0, 11.0, 8.0, 5.0, 2.0].map(|tap| tap / 64.0)),
            smooth: LowPass::with_taps(&[0.25, 0.25, 0.125]),
            narrow: LowPass::with_taps(&[6.0, 0.0, -4.0, 0.0, 1.0].map(|tap| tap / 16.0)),
            chroma: LowPass::with_taps(&[24.0, 17.0, 5.0, -1.0, -1.0].map(|tap| tap / 64.0)),
        }
    }

    pub fn decode(&mut self, frame: &Frame) -> Picture {
        let mut picture = Picture::black();
        for (field, phase) in self.burst.fields(frame).into_iter().enumerate() {
            let bands = |row: usize| split(self, &line(frame, line_of_row(row))[ACTIVE_START..]);
            // The first and last rows have one neighbour, which is used twice.
            let (mut above, mut here) = (bands(field + 2), bands(field));
            let mut upwards = contrast(self, &above, &here);
            for row in (field..HEIGHT).step_by(2) {
                let below = bands(if row + 2 < HEIGHT { row + 2 } else { row - 2 });
                let downwards = contrast(self, &here, &below);
                let (lines, contrasts) = ([&above, &here, &below], [&upwards, &downwards]);
                let chroma = phase.map(|phase| (comb(self, lines, contrasts), phase));
                let (line, out) = (line_of_row(row), picture.row_mut(row));
                demodulate(self, &here, chroma.as_ref(), line, out);
                (above, here, upwards) = (here, below, downwards);
            }
        }
        picture
    }
}

/// Carries a row on past both ends, a cycle of the subcarrier at a time.
#[inline(always)]
fn padded(value: impl Fn(usize) -> f32) -> Padded {
    let mut row = [0.0; _];
    row[MARGIN..][..WIDTH]
        .iter_mut()
        .enumerate()
        .for_each(|(x, out)| *out = value(x));
    (0..MARGIN).rev().for_each(|x| row[x] = row[x + 4]);
    (MARGIN + WIDTH..ROW + 2 * MARGIN).for_each(|x| row[x] = row[x - 4]);
    row
}

#[inline(always)]
fn filtered(filter: &LowPass, input: &Padded) -> Row {
    let mut output = [0.0; ROW];
    filter.apply(input, &mut output);
    output
}

#[multiversion(targets("x86_64+avx2"))]
fn split(decoder: &Decoder, pels: &[u16]) -> Bands {
    let pels = &pels[..WIDTH];
    let whole = padded(|x| pels[x].into());
    let low = filtered(&decoder.split, &whole);
    let mut high = low;
    high.iter_mut()
        .zip(&whole[MARGIN..])
        .for_each(|(high, whole)| *high = whole - *high);
    Bands { low, high }
}

#[multiversion(targets("x86_64+avx2"))]
fn contrast(decoder: &Decoder, one: &Bands, two: &Bands) -> Contrast {
    let mut luma = one.low;
    luma.iter_mut()
        .zip(&two.low)
        .for_each(|(one, two)| *one = (*one - two).abs());
    // Equal colours cancel, as the subcarrier inverts from line to line.
    let sum = padded(|x| luma[x] + (one.high[x] + two.high[x]).abs());
    let all = filtered(&decoder.smooth, &sum);
    Contrast { all, luma }
}

/// The modulated chroma of the middle line.
#[multiversion(targets("x86_64+avx2"))]
fn comb(decoder: &Decoder, [above, here, below]: [&Bands; 3], [up, down]: [&Contrast; 2]) -> Row {
    // Keeps noise from swinging the choice between neighbours that are both alike.
    const NOISE: f32 = 16.0;
    // At this contrast with both neighbours, a line's chroma is taken from itself alone.
    const ALONE: f32 = 24.0;
    let rest = padded(|x| {
        let up = up.all[x] * up.all[x] + NOISE;
        let down = down.all[x] * down.all[x] + NOISE;
        0.5 * (here.high[x] + (down * above.high[x] + up * below.high[x]) / (up + down))
    });
    let mut chroma = filtered(&decoder.narrow, &rest);
    let least = |a: f32, b: f32| if a < b { a } else { b };
    for (x, chroma) in chroma.iter_mut().enumerate() {
        let alone = least(least(up.luma[x], down.luma[x]) * (1.0 / ALONE), 1.0);
        *chroma = here.high[x] - rest[MARGIN..][x] + alone * *chroma;
    }
    chroma
}

#[multiversion(targets("x86_64+avx2"))]
fn demodulate(
    decoder: &Decoder,
    bands: &Bands,
    chroma: Option<&(Row, Phase)>,
    line: usize,
    [y, cb, cr]: [&mut [u8]; 3],
) {
    let [y_scale, u_scale, v_scale] = decoder.setup.gains().map(f32::recip);
    let black = 16.0 - decoder.setup.black() * y_scale;
    let modulated = chroma.map_or(&[0.0; ROW], |(chroma, _)| chroma);
    for (y, ((low, high), chroma)) in y
        .iter_mut()
        .zip(bands.low.iter().zip(&bands.high).zip(modulated))
    {
        *y = quantise((low + high - chroma) * y_scale + black, 255.0) as u8;
    }
    let Some((_, phase)) = chroma else { return };
    for ((plane, scale), axis) in [(cb, u_scale), (cr, v_scale)]
        .into_iter()
        .zip(phase.axes(line))
    {
        let mut mixed = *modulated;
        for cycle in mixed.as_chunks_mut::<8>().0 {
            (0..8).for_each(|i| cycle[i] *= axis[i % 4]);
        }
        for (out, level) in plane
            .iter_mut()
            .zip(&filtered(&decoder.chroma, &padded(|x| mixed[x])))
        {
            *out = quantise(128.0 + 2.0 * scale * level, 255.0) as u8;
        }
    }
}
