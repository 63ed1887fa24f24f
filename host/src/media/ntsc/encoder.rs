//! From pictures to composite, sampled on the burst's axes.

use std::f32::consts::PI;

use multiversion::multiversion;

use super::filter::{LowPass, MARGIN};
use super::*;
use crate::media::picture::{HEIGHT, Picture, WIDTH, quantise};

/// The picture's width, rounded up for the filters.
const ROW: usize = 768;
/// The active line with room for its band-limited edges.
const SPREAD: usize = ROW + 2 * MARGIN;

// Widths in pels: 4.7, 2.3 and 27.1 µs.
const LINE_SYNC: f32 = 67.3;
const EQUALISING: f32 = 32.9;
const BROAD: f32 = 387.7;
/// The burst starts 19 cycles after the sync edge, and lasts 9.
const BURST_START: f32 = 76.0;
const BURST_WIDTH: f32 = 36.0;

/// A pulse from 0 to `width`, with sine-squared edges that last `edge` pels.
fn pulse(at: f32, width: f32, edge: f32) -> f32 {
    let step = |at: f32| 0.5 + 0.5 * (PI * (at / edge).clamp(-0.5, 0.5)).sin();
    step(at) - step(at - width)
}

/// The subcarrier's sine at a pel, counted from the start of frame 0. It is the U axis.
#[inline(always)]
fn carrier(pel: usize) -> f32 {
    [0.0, 1.0, 0.0, -1.0][pel % 4]
}

/// Sync, burst and blanking alone. An even frame holds fields I and II.
pub fn blank_frame(number: u64) -> Box<Frame> {
    let start = number as usize % 2 * FRAME_PELS;
    frame_of((0..FRAME_PELS).map(|pel| {
        let (half, at) = (pel / HALF_LINE, (pel % HALF_LINE) as f32 - SYNC_EDGE as f32);
        let (width, has_burst) = match half % LINES {
            0..6 | 12..18 => (EQUALISING, false),
            6..12 => (BROAD, false),
            _ if half % 2 == 0 && at < 120.0 => (LINE_SYNC, true),
            _ => return BLANKING as u16,
        };
        let burst = if has_burst {
            pulse(at - BURST_START, BURST_WIDTH, 7.0)
        } else {
            0.0
        };
        let level = BLANKING
            - (BLANKING - SYNC_TIP) * pulse(at, width, 3.4)
            - 20.0 * IRE * burst * carrier(start + pel);
        quantise(level, GREATEST_LEVEL)
    }))
}

pub struct Encoder {
    setup: Setup,
    blank: [Box<Frame>; 2],
    /// Within 2 dB to 1.3 MHz.
    chroma: LowPass,
    /// Flat to 4.2 MHz, and 45 dB down from 6 MHz, as section 4.1.2 suggests.
    composite: LowPass,
    frames: u64,
}

impl Encoder {
    pub fn new(setup: Setup) -> Self {
        let (chroma, composite) = (LowPass::new(2.0e6, 6), LowPass::new(4.95e6, 12));
        Self {
            setup,
            blank: [0, 1].map(blank_frame),
            chroma,
            composite,
            frames: 0,
        }
    }

    pub fn skip_frame(&mut self) {
        self.frames += 1;
    }

    pub fn encode(&mut self, picture: &Picture) -> Box<Frame> {
        let parity = (self.frames % 2) as usize;
        self.frames += 1;
        let mut frame = self.blank[parity].clone();
        for row in 0..HEIGHT {
            let start = (line_of_row(row) - 1) * LINE_PELS + ACTIVE_START;
            let out = &mut frame[start - MARGIN..];
            encode_row(self, picture.row(row), parity * FRAME_PELS + start, out);
        }
        frame
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn encode_row(encoder: &Encoder, [y, cb, cr]: [&[u8]; 3], phase: usize, pels: &mut [u16]) {
    let [y_gain, u_gain, v_gain] = encoder.setup.gains();
    let mut chroma = [[0.0; ROW]; 2];
    for ((plane, gain), narrow) in [(cb, u_gain), (cr, v_gain)].into_iter().zip(&mut chroma) {
        let level = |value: u8| (f32::from(value) - 128.0) * gain;
        let mut wide = [level(plane[WIDTH - 1]); SPREAD];
        wide[..MARGIN].fill(level(plane[0]));
        wide[MARGIN..]
            .iter_mut()
            .zip(plane)
            .for_each(|(wide, &value)| *wide = level(value));
        encoder.chroma.apply(&wide, narrow);
    }

    // The active line starts on an even pel, where the carrier is all V.
    let sign = carrier(phase + 1);
    let mut active = [0.0; SPREAD + 2 * MARGIN];
    let [u, v] = chroma.each_ref().map(|row| row.as_chunks::<4>().0);
    for ((out, u), v) in active[2 * MARGIN..]
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(u)
        .zip(v)
    {
        *out = [sign * v[0], sign * u[1], -sign * v[2], -sign * u[3]];
    }
    active[2 * MARGIN + WIDTH..].fill(0.0);
    let black = encoder.setup.black() - BLANKING - 16.0 * y_gain;
    active[2 * MARGIN..]
        .iter_mut()
        .zip(y)
        .for_each(|(out, &y)| *out += black + f32::from(y) * y_gain);

    let mut limited = [0.0; SPREAD];
    encoder.composite.apply(&active, &mut limited);
    for (pel, level) in pels.iter_mut().zip(&limited[..WIDTH + 2 * MARGIN]) {
        *pel = quantise(BLANKING + level, GREATEST_LEVEL);
    }
}
