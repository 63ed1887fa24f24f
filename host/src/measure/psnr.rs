//! Peak signal-to-noise ratio.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use serde::Serialize;

use crate::media::{Fit, Format, VideoOptions, VideoReader};
use crate::ntsc::{self, BLANKING, Frame, WHITE};
use crate::{Error, Log, Result};

/// The pels that the second channel corrects.
const PELS: Range<usize> = 172..890;

/// A sum of squared errors.
#[derive(Clone, Copy, Default)]
struct Squares {
    sum: u64,
    count: u64,
}

impl Squares {
    /// Adds a row, whose sum fits in 32 bits.
    fn add_row(&mut self, errors: impl ExactSizeIterator<Item = u16>) {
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
    fn decibels(self, peak: f32) -> Option<f64> {
        (self.sum > 0).then(|| {
            super::decibels(f64::from(peak) / (self.sum as f64 / self.count as f64).sqrt())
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

/// Two videos, compared on the NTSC raster. A figure is `None` where they do not differ.
#[derive(Serialize)]
pub struct Comparison {
    frames: u64,
    /// Of the composite samples if both have them, and otherwise of Y.
    psnr_db: Option<f64>,
    composite: bool,
    y_db: Option<f64>,
    u_db: Option<f64>,
    v_db: Option<f64>,
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "frames     {}", self.frames)?;
        let rows = [
            ("composite", self.psnr_db),
            ("Y", self.y_db),
            ("U", self.u_db),
            ("V", self.v_db),
        ];
        rows[usize::from(!self.composite)..]
            .iter()
            .try_for_each(|(name, psnr)| match psnr {
                Some(psnr) => writeln!(out, "{name:<10} {psnr:.2} dB"),
                None => writeln!(out, "{name:<10} identical"),
            })
    }
}

/// Compares `result` with `source`, for as many frames as both have.
pub fn compare(
    source: &Path,
    result: &Path,
    most_frames: Option<u64>,
    log: &Log,
) -> Result<Comparison> {
    let is_composite =
        |path| Format::of(path, None, "a file in its place").map(|format| format.is_composite());
    let composite = [is_composite(source)?, is_composite(result)?];
    // As `loop` would have fitted the one to the other.
    let fit = if composite.contains(&true) {
        Fit::Letterbox
    } else {
        Fit::Anamorphic
    };
    let options = VideoOptions {
        fit: Some(fit),
        ..VideoOptions::default()
    };
    let open = |path| {
        VideoReader::open(path, &options, log)
            .map(|video| (video, ntsc::Decoder::new(options.setup)))
    };
    let mut videos = [open(source)?, open(result)?];
    let (mut frames, mut planes, mut codec) = (0, [Squares::default(); 3], CodecPsnr::default());
    while Some(frames) != most_frames {
        let [one, two] = videos
            .each_mut()
            .map(|(video, decoder)| video.next_picture(decoder));
        let (one, two) = match (one?, two?) {
            (Some(one), Some(two)) => (one, two),
            (one, _) if frames == 0 => {
                return Err(Error::input(
                    if one.is_none() { source } else { result },
                    "it has no whole frame",
                ));
            }
            (None, None) => break,
            (one, _) => {
                let longer = if one.is_some() { source } else { result };
                log.warn(format!(
                    "{} is longer, and only its first {frames} frames were compared",
                    longer.display()
                ));
                break;
            }
        };
        for row in 0..crate::picture::HEIGHT {
            for ((squares, one), two) in planes.iter_mut().zip(one.0.row(row)).zip(two.0.row(row)) {
                squares.add_row(
                    one.iter()
                        .zip(two)
                        .map(|(one, two)| one.abs_diff(*two).into()),
                );
            }
        }
        if let (Some(source), Some(result)) = (one.1, two.1) {
            codec.add(&source, &result);
        }
        frames += 1;
        log.progress(frames, videos[0].0.frames_expected());
    }
    let [y_db, u_db, v_db] = planes.map(|squares| squares.decibels(255.0));
    let composite = composite == [true; 2];
    Ok(Comparison {
        frames,
        psnr_db: if composite { codec.decibels() } else { y_db },
        composite,
        y_db,
        u_db,
        v_db,
    })
}
