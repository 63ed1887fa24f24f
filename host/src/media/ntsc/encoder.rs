//! From pictures to composite, sampled on the burst's axes.

use std::f32::consts::PI;

use multiversion::multiversion;

use super::filter::{LowPass, MARGIN};
use super::*;
use crate::media::picture::{HEIGHT, Picture, WIDTH, quantise};

/// The active line with room for its band-limited edges.
const SPREAD: usize = WIDTH + 2 * MARGIN;

// Widths in pels: 4.7, 2.3 and 27.1 µs.
const LINE_SYNC: f32 = 67.3;
const EQUALISING: f32 = 32.9;
const BROAD: f32 = 387.7;
/// The burst starts 19 cycles after the sync edge, and lasts 9.
const BURST_START: f32 = 76.0;
const BURST_WIDTH: f32 = 36.0;

/// A pulse from 0 to `width`, with sine-squared edges that last `edge` pels.
fn pulse(at: f32, width: f32, edge: f32) -> f32 {
    let step = |at: f32| match at / edge {
        ..=-0.5 => 0.0,
        0.5.. => 1.0,
        part => 0.5 + 0.5 * (PI * part).sin(),
    };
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
    chroma: LowPass<7>,
    /// Flat to 4.2 MHz, and 45 dB down from 6 MHz, as section 4.1.2 suggests.
    composite: LowPass<13>,
    rows: Box<Rows>,
    frames: u64,
}

impl Encoder {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            blank: [0, 1].map(blank_frame),
            chroma: LowPass::new(2.0e6),
            composite: LowPass::new(4.95e6),
            rows: Box::new(Rows {
                chroma: [[0.0; _]; 2],
                active: [0.0; _],
            }),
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

/// The rows that are worked on, which are kept so that none has to be cleared.
#[repr(align(64))]
struct Rows {
    /// V on the even pels and U on the odd, as the carrier takes them, and then the other way round.
    chroma: [[f32; SPREAD]; 2],
    /// The picture, with blanking on both sides.
    active: [f32; SPREAD + 2 * MARGIN],
}

#[multiversion(targets("x86_64+avx2"))]
fn encode_row(encoder: &mut Encoder, planes: [&[u8]; 3], phase: usize, pels: &mut [u16]) {
    let [y, cb, cr] = planes.map(|plane| &plane[..WIDTH]);
    let [y_gain, u_gain, v_gain] = encoder.setup.gains();
    let black = encoder.setup.black() - BLANKING - 16.0 * y_gain;
    let (chroma, composite) = (encoder.chroma, encoder.composite);
    let Rows {
        chroma: [taken, passed],
        active,
    } = &mut *encoder.rows;

    let levels = |from: usize, to: usize| {
        let u = (f32::from(cb[from]) - 128.0) * u_gain;
        let v = (f32::from(cr[from]) - 128.0) * v_gain;
        if to.is_multiple_of(2) { (v, u) } else { (u, v) }
    };
    for x in 0..MARGIN {
        (taken[x], passed[x]) = levels(0, x);
        (taken[MARGIN + WIDTH + x], passed[MARGIN + WIDTH + x]) = levels(WIDTH - 1, x);
    }
    for x in 0..WIDTH {
        (taken[MARGIN + x], passed[MARGIN + x]) = levels(x, x);
    }

    // The active line starts on an even pel, where the carrier is all V.
    let sign = carrier(phase + 1);
    for x in 0..WIDTH {
        let sign = if x & 2 == 0 { sign } else { -sign };
        let modulated = sign * chroma.alternating([taken, passed], x);
        active[2 * MARGIN + x] = modulated + (black + f32::from(y[x]) * y_gain);
    }
    for (x, pel) in (0..SPREAD).zip(pels) {
        *pel = quantise(BLANKING + composite.at(active, x), GREATEST_LEVEL);
    }
}
