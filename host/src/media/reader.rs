//! Reads video of any format as NTSC frames.

use std::path::{Path, PathBuf};

use super::{Fit, Format, Input, Setup, SoundReader, compressed};
use crate::files::ffmpeg::Probe;
use crate::files::is_pipe;
use crate::media::composite::{self, FrameSource, pcm9, s16, tbc};
use crate::media::ntsc::{self, Frame};
use crate::media::picture::{FRAME_RATE, Look, Matrix, Picture, y4m};
use crate::{Error, Log, Result};

/// How to read a video.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VideoOptions {
    /// A format's name, in place of the extension.
    pub format: Option<String>,
    /// Letterbox, if not given.
    pub fit: Option<Fit>,
    /// Where black lies in the composite signal.
    pub setup: Setup,
}

type Pictures = Box<dyn FnMut() -> Result<Option<Picture>> + Send>;

enum Signal {
    Composite(Box<dyn FrameSource>),
    Component(Pictures, ntsc::Encoder),
}

/// A video, at NTSC's size and rate.
pub struct VideoReader {
    name: PathBuf,
    signal: Signal,
    look: Look,
    frames_expected: Option<u64>,
    /// For a file that ffmpeg reads, which may have sound.
    probe: Option<Probe>,
}

impl VideoReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, options: &VideoOptions, log: &Log) -> Result<Self> {
        let format = Format::of(path, options.format.as_deref(), "--input-format")?;
        if !matches!(format, Format::Other(_)) {
            let sidecars = (!is_pipe(path)).then(|| tbc::Sidecars::of(path));
            return Self::raw(Input::open(path)?, &format, sidecars.as_ref(), options, log);
        }
        let probe = Probe::of(path)?;
        let stream = probe
            .video()
            .ok_or_else(|| Error::input(path, "it has no video"))?;
        let matrix = Matrix::named(&stream.color_space);
        let reader = Self::y4m(compressed::read(path, stream, log)?, matrix, options, log)?;
        Ok(Self {
            frames_expected: probe.seconds().map(frames_in),
            probe: Some(probe),
            ..reader
        })
    }

    /// Reads one of the formats that need no ffmpeg, by the extension of the input's name.
    pub fn from_input(input: Input, options: &VideoOptions, log: &Log) -> Result<Self> {
        let format = Format::of(input.name(), options.format.as_deref(), "--input-format")?;
        Self::raw(input, &format, None, options, log)
    }

    /// The next frame of composite samples.
    pub fn next_frame(&mut self) -> Result<Option<Box<Frame>>> {
        match &mut self.signal {
            Signal::Composite(frames) => frames.next(),
            Signal::Component(pictures, encoder) => {
                Ok(pictures()?.map(|picture| encoder.encode(&picture)))
            }
        }
    }

    /// The next picture, and the frame that `decoder` made it from if the source is composite.
    pub(crate) fn next_picture(
        &mut self,
        decoder: &mut ntsc::Decoder,
    ) -> Result<Option<(Picture, Option<Box<Frame>>)>> {
        Ok(match &mut self.signal {
            Signal::Composite(frames) => frames
                .next()?
                .map(|frame| (decoder.decode(&frame), Some(frame))),
            Signal::Component(pictures, _) => pictures()?.map(|picture| (picture, None)),
        })
    }

    pub(crate) fn from_frames(
        name: &Path,
        frames: impl FrameSource + 'static,
        frames_expected: Option<u64>,
    ) -> Self {
        Self {
            name: name.into(),
            signal: Signal::Composite(Box::new(frames)),
            look: Look::default(),
            frames_expected,
            probe: None,
        }
    }

    pub(crate) fn from_pictures(name: &Path, pictures: Pictures, look: Look, setup: Setup) -> Self {
        Self {
            name: name.into(),
            signal: Signal::Component(pictures, ntsc::Encoder::new(setup)),
            look,
            frames_expected: None,
            probe: None,
        }
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    pub(crate) fn look(&self) -> Look {
        self.look
    }

    pub(crate) fn frames_expected(&self) -> Option<u64> {
        self.frames_expected
    }

    /// The file's own sound, from the moment of its first picture.
    pub(crate) fn sound(&self, rate: u32, log: &Log) -> Result<Option<SoundReader>> {
        let Some(probe) = &self.probe else {
            return Ok(None);
        };
        let start = probe.video().map(|stream| stream.start());
        SoundReader::track(&self.name, probe, start, rate, log)
    }

    fn raw(
        input: Input,
        format: &Format,
        sidecars: Option<&tbc::Sidecars>,
        options: &VideoOptions,
        log: &Log,
    ) -> Result<Self> {
        let (name, count) = (input.name().to_owned(), composite::frames_in(&input));
        Ok(match format {
            Format::Pcm9 => Self::from_frames(&name, pcm9::Reader::new(input, log)?, count),
            Format::S16 => Self::from_frames(&name, s16::Reader::new(input, log)?, count),
            Format::Tbc => Self::from_frames(
                &name,
                tbc::Reader::new(input, sidecars, options.setup, log)?,
                count,
            ),
            Format::Y4m => Self::y4m(input, Matrix::BT601, options, log)?,
            Format::Other(_) => {
                return Err(input.fault("its format needs ffmpeg, which reads only files"));
            }
        })
    }

    fn y4m(input: Input, matrix: Matrix, options: &VideoOptions, log: &Log) -> Result<Self> {
        let name = input.name().to_owned();
        let mut reader = y4m::Reader::new(input, options.fit.unwrap_or(Fit::Letterbox), log)?;
        let look = Look {
            matrix,
            ..reader.look()
        };
        let frames_expected = reader.seconds().map(frames_in);
        let pictures = move || {
            let mut picture = reader.next()?;
            picture
                .iter_mut()
                .for_each(|picture| matrix.convert(Matrix::BT601, picture));
            Ok(picture)
        };
        Ok(Self {
            frames_expected,
            ..Self::from_pictures(&name, Box::new(pictures), look, options.setup)
        })
    }
}

fn frames_in(seconds: f64) -> u64 {
    (seconds * FRAME_RATE).round() as u64
}
