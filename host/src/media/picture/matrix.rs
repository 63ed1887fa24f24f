//! The matrices between R'G'B' and Y'CbCr.

use multiversion::multiversion;

use super::{Picture, quantise};

/// A matrix, by its luma weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix {
    /// What ffmpeg calls it.
    pub name: &'static str,
    red: f32,
    blue: f32,
}

impl Matrix {
    pub const BT601: Self = Self {
        name: "smpte170m",
        red: 0.299,
        blue: 0.114,
    };
    const OTHERS: [Self; 3] = [
        Self {
            name: "smpte240m",
            red: 0.212,
            blue: 0.087,
        },
        Self {
            name: "bt709",
            red: 0.2126,
            blue: 0.0722,
        },
        Self {
            name: "bt2020nc",
            red: 0.2627,
            blue: 0.0593,
        },
    ];

    /// The matrix that ffmpeg calls `name`. Like ffmpeg, it takes an unknown one for BT.601.
    pub fn named(name: &str) -> Self {
        Self::OTHERS
            .into_iter()
            .find(|matrix| matrix.name == name)
            .unwrap_or(Self::BT601)
    }

    /// From R'G'B' in 0..1 to 8-bit levels.
    pub fn to_levels(self, [red, green, blue]: [f32; 3]) -> [f32; 3] {
        let luma = self.red * red + (1.0 - self.red - self.blue) * green + self.blue * blue;
        [
            16.0 + 219.0 * luma,
            128.0 + 112.0 * (blue - luma) / (1.0 - self.blue),
            128.0 + 112.0 * (red - luma) / (1.0 - self.red),
        ]
    }

    pub fn to_rgb(self, [y, cb, cr]: [f32; 3]) -> [f32; 3] {
        let luma = (y - 16.0) / 219.0;
        let blue = luma + (cb - 128.0) / 112.0 * (1.0 - self.blue);
        let red = luma + (cr - 128.0) / 112.0 * (1.0 - self.red);
        [
            red,
            (luma - self.red * red - self.blue * blue) / (1.0 - self.red - self.blue),
            blue,
        ]
    }

    /// Changes a picture from this matrix to another.
    pub fn convert(self, to: Self, picture: &mut Picture) {
        if self != to {
            // Greys stay as they are, so the change is a sum of what Cb and Cr each do to black.
            let effect = |levels| {
                let [y, cb, cr] = to.to_levels(self.to_rgb(levels));
                [y - 16.0, cb - 128.0, cr - 128.0].map(|change| change / 100.0)
            };
            let [blue, red] = [[16.0, 228.0, 128.0], [16.0, 128.0, 228.0]].map(effect);
            mix(picture, blue, red);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn mix(picture: &mut Picture, of_cb: [f32; 3], of_cr: [f32; 3]) {
    let [y, cb, cr] = &mut picture.planes;
    for ((y, cb), cr) in y.iter_mut().zip(cb).zip(cr) {
        let (blue, red) = (f32::from(*cb) - 128.0, f32::from(*cr) - 128.0);
        let level =
            |base: f32, i: usize| quantise(base + of_cb[i] * blue + of_cr[i] * red, 255.0) as u8;
        (*y, *cb, *cr) = (level(f32::from(*y), 0), level(128.0, 1), level(128.0, 2));
    }
}
