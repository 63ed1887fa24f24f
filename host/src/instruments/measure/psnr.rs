//! Compares two videos.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use crate::media::picture::HEIGHT;
use crate::media::psnr::{CodecPsnr, Squares};
use crate::media::{Fit, Format, VideoOptions, VideoReader, ntsc};
use crate::{Error, Log, Result};

/// Two videos, compared on the NTSC raster. A figure is `None` where they do not differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// How many frames were compared.
    pub frames: u64,
    /// Of the composite samples if both have them, and otherwise of Y.
    pub psnr_db: Option<f64>,
    /// Whether both have composite samples.
    pub composite: bool,
    /// Of the luminance.
    pub y_db: Option<f64>,
    /// Of the blue colour difference.
    pub u_db: Option<f64>,
    /// Of the red colour difference.
    pub v_db: Option<f64>,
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
pub fn psnr(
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
    if !videos[1].0.look().interlaced {
        videos[0].0.keep_progressive();
    }
    let (mut frames, mut planes, mut codec) = (0, [Squares::default(); 3], CodecPsnr::default());
    while Some(frames) != most_frames {
        let [one, two] = videos
            .each_mut()
            .map(|(video, decoder)| video.next_picture(decoder));
        let (one, two) = match (one?, two?) {
            (Some(one), Some(two)) => (one, two),
            (one, _) if frames == 0 => {
                let empty = if one.is_none() { source } else { result };
                return Err(Error::input(empty, "it has no whole frame"));
            }
            (None, None) => break,
            (one, _) => {
                let longer = if one.is_some() { source } else { result }.display();
                log.warn(format!(
                    "{longer} is longer, and only its first {frames} frames were compared"
                ));
                break;
            }
        };
        for row in 0..HEIGHT {
            for ((squares, one), two) in planes.iter_mut().zip(one.0.row(row)).zip(two.0.row(row)) {
                let pairs = one.iter().zip(two);
                squares.add_row(pairs.map(|(one, two)| one.abs_diff(*two).into()));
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
