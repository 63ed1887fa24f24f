//! How a file's frame is laid out, and how it is drawn on the raster.

use std::borrow::Cow;
use std::ops::Range;

use super::scale::{Axis, Scaler};
use super::{HEIGHT, Picture, WIDTH, quantise};

/// A frame's planes.
#[derive(Clone, Copy)]
pub struct Sampling {
    planes: usize,
    /// Luma samples for each chroma sample, across and down.
    ratio: (usize, usize),
    /// Whether chroma lies on the first luma sample across, and not between them.
    cosited: bool,
    bits: u32,
}

impl Sampling {
    /// From y4m's `C` tag.
    pub fn parse(tag: &str) -> Option<Self> {
        let kinds = [
            ("mono", 1, (1, 1)),
            ("444alpha", 4, (1, 1)),
            ("444", 3, (1, 1)),
            ("422", 3, (2, 1)),
            ("420", 3, (2, 2)),
            ("411", 3, (4, 1)),
        ];
        let (rest, planes, ratio) = kinds
            .into_iter()
            .find_map(|(name, planes, ratio)| Some((tag.strip_prefix(name)?, planes, ratio)))?;
        let bits = match rest {
            "" | "jpeg" | "mpeg2" | "paldv" => 8,
            _ => rest.trim_start_matches('p').parse().ok()?,
        };
        if !(8..=16).contains(&bits) || (planes == 4 && bits > 8) {
            return None;
        }
        Some(Self {
            planes,
            ratio,
            cosited: ratio.1 == 1 || matches!(rest, "mpeg2" | "paldv"),
            bits,
        })
    }
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub size: (usize, usize),
    pub sampling: Sampling,
    pub full_range: bool,
}

impl Layout {
    fn plane_size(&self, plane: usize) -> (usize, usize) {
        let (across, down) = self.ratio(plane);
        (self.size.0.div_ceil(across), self.size.1.div_ceil(down))
    }

    fn ratio(&self, plane: usize) -> (usize, usize) {
        if matches!(plane, 1 | 2) {
            self.sampling.ratio
        } else {
            (1, 1)
        }
    }

    fn plane_bytes(&self, plane: usize) -> usize {
        let (width, height) = self.plane_size(plane);
        width * height * self.sampling.bits.div_ceil(8) as usize
    }

    pub fn frame_bytes(&self) -> usize {
        (0..self.sampling.planes)
            .map(|plane| self.plane_bytes(plane))
            .sum()
    }

    /// A scaler for each plane, into this area. `first_field` is the source field for the even rows.
    pub fn scalers(
        &self,
        [columns, rows]: &[Range<usize>; 2],
        first_field: Option<usize>,
    ) -> Vec<Scaler> {
        let scaler = |plane: usize| {
            let ((width, height), (across, down)) = (self.plane_size(plane), self.ratio(plane));
            let lead = if self.sampling.cosited {
                0.5 - 0.5 / across as f64
            } else {
                0.0
            };
            Scaler::new(
                Axis {
                    count: width,
                    extent: self.size.0 as f64 / across as f64,
                    lead,
                    target: columns.clone(),
                },
                Axis {
                    extent: self.size.1 as f64 / down as f64,
                    ..Axis::plain(height, rows.clone())
                },
                first_field,
            )
        };
        (0..self.sampling.planes.min(3)).map(scaler).collect()
    }

    /// Draws a frame on black, which shows wherever the frame is transparent.
    pub fn draw(&self, mut frame: &[u8], scalers: &[Scaler]) -> Picture {
        let mut picture = Picture::black();
        let alpha = (self.sampling.planes == 4).then(|| &frame[3 * self.plane_bytes(0)..]);
        for (plane, (scaler, output)) in scalers.iter().zip(&mut picture.planes).enumerate() {
            let bytes;
            (bytes, frame) = frame.split_at(self.plane_bytes(plane));
            let mut levels = self
                .normalise(plane, bytes)
                .map_or(bytes.into(), Cow::Owned);
            if let Some(alpha) = alpha {
                let black = if plane == 0 { 16 } else { 128 };
                for (level, &alpha) in levels.to_mut().iter_mut().zip(alpha) {
                    let (opaque, alpha) = (u32::from(*level), u32::from(alpha));
                    *level = ((opaque * alpha + black * (255 - alpha) + 127) / 255) as u8;
                }
            }
            scaler.scale(&levels, output, WIDTH);
        }
        picture
    }

    /// A plane at 8 bits and studio levels, unless it is so already.
    fn normalise(&self, plane: usize, bytes: &[u8]) -> Option<Vec<u8>> {
        let bits = self.sampling.bits;
        let (gain, offset) = match (self.full_range, plane) {
            (false, _) if bits == 8 => return None,
            (false, _) => (1.0 / (1 << (bits - 8)) as f32, 0.0),
            (true, 0) => (219.0 / ((1 << bits) - 1) as f32, 16.0),
            (true, _) => (
                224.0 / ((1 << bits) - 1) as f32,
                128.0 - 224.0 * (1 << (bits - 1)) as f32 / ((1 << bits) - 1) as f32,
            ),
        };
        let level = |value: u16| quantise(f32::from(value) * gain + offset, 255.0) as u8;
        let word = |&pair: &[u8; 2]| level(u16::from_le_bytes(pair));
        Some(match bits {
            8 => bytes.iter().map(|&byte| level(byte.into())).collect(),
            _ => bytes.as_chunks().0.iter().map(word).collect(),
        })
    }
}

/// The columns and rows for a picture that is `wider` than the screen by this ratio.
pub fn area(wider: f64, screen_width: usize) -> [Range<usize>; 2] {
    // Within the few percent by which the standards' 4:3 rasters differ, bars would only annoy.
    let wider = if (0.97..1.03).contains(&wider) {
        1.0
    } else {
        wider
    };
    let centred = |length: usize, share: f64| {
        let bar = (length as f64 * (1.0 - share.min(1.0)) / 2.0).round() as usize;
        let bar = bar.min(length / 2 - 1);
        bar..length - bar
    };
    [centred(screen_width, wider), centred(HEIGHT, 1.0 / wider)]
}
