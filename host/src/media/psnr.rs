//! Peak signal-to-noise ratio.

use std::ops::Range;

use super::ntsc::{self, BLANKING, Frame, WHITE};

/// The pels that the second channel corrects.
const PELS: Range<usize> = 172..890;

/// A sum of squared errors.
#[derive(Clone, Copy, Default)]
pub struct Squares {
    sum: u64,
    count: u64,
}

impl Squares {
    /// Adds a row, whose sum fits in 32 bits.
    pub fn add_row(&mut self, errors: impl ExactSizeIterator<Item = u16>) {
        self.count += errors.len() as u64;
        self.sum += u64::from(errors.fold(0_u32, |sum, error| {
            sum.wrapping_add(u32::from(error) * u32::from(error))
        }));
    }

    fn join(self, other: Self) -> Self {
        Self {
            sum: self.sum + other.sum,
            count: self.count + other.count,
        }
    }

    /// `None` if there is no error at all.
    pub fn decibels(self, peak: f32) -> Option<f64> {
        (self.sum > 0).then(|| {
            20.0 * (f64::from(peak) / (self.sum as f64 / self.count as f64).sqrt()).log10()
        })
    }
}

/// The PSNR of composite frames: over the corrected lines and pels, against 100 IRE, with the
/// source clipped as the coder clips it, and without the first and last fields, which lack a
/// neighbour.
#[derive(Default)]
pub struct CodecPsnr {
    inner: Squares,
    first_field: Option<Squares>,
    last_field: Squares,
}

impl CodecPsnr {
    /// Adds a frame, and gives its mean squared error.
    pub fn add(&mut self, source: &Frame, result: &Frame) -> f64 {
        let [first, second] = [23..=262, 285..=525].map(|lines| {
            let mut squares = Squares::default();
            for line in lines {
                let [source, result] = [source, result].map(|frame| &ntsc::line(frame, line)[PELS]);
                squares.add_row(source.iter().zip(result).map(|(&source, &result)| {
                    if source == result {
                        0
                    } else {
                        source.clamp(9, 499).abs_diff(result)
                    }
                }));
            }
            squares
        });
        match self.first_field {
            None => self.first_field = Some(first),
            Some(_) => self.inner = self.inner.join(self.last_field).join(first),
        }
        self.last_field = second;
        (first.sum + second.sum) as f64 / (first.count + second.count) as f64
    }

    pub fn decibels(&self) -> Option<f64> {
        // A single frame has nothing but its first and last fields.
        let squares = if self.inner.count > 0 {
            self.inner
        } else {
            self.first_field?.join(self.last_field)
        };
        squares.decibels(WHITE - BLANKING)
    }
}
