//! Component pictures, on the raster of NTSC's active area.

mod cadence;
pub mod card;
pub mod draw;
mod layout;
mod look;
mod matrix;
mod scale;
pub mod still;
pub mod y4m;

pub use cadence::{Cadence, Reel, Screen, Shot};
pub use look::{Colours, Look};
pub use matrix::Matrix;

/// Pels in an active line.
pub const WIDTH: usize = 758;
/// Rows, from both fields. The even ones are the first field's.
pub const HEIGHT: usize = 480;
/// Frames a second.
pub const FRAME_RATE: f64 = 30_000.0 / 1001.0;

/// Y', Cb and Cr at full resolution, with the levels and matrix of BT.601.
#[derive(Clone, PartialEq)]
pub struct Picture {
    pub planes: [Vec<u8>; 3],
}

impl Picture {
    pub fn black() -> Self {
        Self {
            planes: [16, 128, 128].map(|level| vec![level; WIDTH * HEIGHT]),
        }
    }

    pub fn row(&self, row: usize) -> [&[u8]; 3] {
        self.planes
            .each_ref()
            .map(|plane| &plane[row * WIDTH..][..WIDTH])
    }

    pub fn row_mut(&mut self, row: usize) -> [&mut [u8]; 3] {
        self.planes
            .each_mut()
            .map(|plane| &mut plane[row * WIDTH..][..WIDTH])
    }
}

/// How a picture that is not 4:3 goes onto the raster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// With black bars, so that it looks right on any NTSC screen.
    Letterbox,
    /// Squeezed to fill the raster. `loop` gives its output the source's shape again.
    Anamorphic,
}

/// Rounds and limits a level to `0..=most`, in a way that vectorises, as a cast does not.
#[inline(always)]
pub fn quantise(level: f32, most: f32) -> u16 {
    let level = if level > 0.0 { level } else { 0.0 };
    let level = if level < most { level } else { most };
    (level + 8_388_608.0).to_bits() as u16
}
