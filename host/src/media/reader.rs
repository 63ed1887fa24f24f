//! Reads video of any format as NTSC frames.

use std::path::{Path, PathBuf};

use super::film::{Channels, Film, Opening};
use super::{Fit, Format, Input, Setup, SoundReader};
use crate::files::is_pipe;
use crate::media::composite::{self, FrameSource, OnlyNtsc, pcm9, s16, tbc};
use crate::media::ntsc::{self, Frame};
use crate::media::picture::{Cadence, FRAME_RATE, Look, Picture, Screen, WIDTH, y4m};
use crate::{Log, Result};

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

impl VideoOptions {
    fn screen(&self) -> Screen {
        Screen::Ntsc(self.fit.unwrap_or(Fit::Letterbox))
    }
}

type Maker = Box<dyn FnMut() -> Result<Option<Picture>> + Send>;

enum Pictures {
    Made(Maker),
    Read(Box<Cadence>),
}

impl Pictures {
    fn next(&mut self) -> Result<Option<Picture>> {
        match self {
            Self::Made(make) => make(),
            Self::Read(cadence) => cadence.next(),
        }
    }
}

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
    film: Option<(Film, Opening)>,
}

impl VideoReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, options: &VideoOptions, log: &Log) -> Result<Self> {
        Self::open_for(options.screen(), path, options, log)
    }

    pub(crate) fn open_for(
        screen: Screen,
        path: &Path,
        options: &VideoOptions,
        log: &Log,
    ) -> Result<Self> {
        let format = Format::of(path, options.format.as_deref(), "--input-format")?;
        if !matches!(format, Format::Other(_)) {
            let sidecars = (!is_pipe(path)).then(|| tbc::Sidecars::of(path));
            return Self::raw(
                Input::open(path)?,
                &format,
                sidecars.as_ref(),
                screen,
                options.setup,
                log,
            );
        }
        let film = Film::open(path)?;
        let (reel, opening) = film.pictures(screen.width(), log)?;
        Ok(Self {
            frames_expected: film.probe.seconds().map(frames_in),
            film: Some((film, opening)),
            ..Self::from_cadence(path, Cadence::new(reel, screen, log), options.setup)
        })
    }

    /// Reads one of the formats that need no ffmpeg, by the extension of the input's name.
    pub fn from_input(input: Input, options: &VideoOptions, log: &Log) -> Result<Self> {
        let format = Format::of(input.name(), options.format.as_deref(), "--input-format")?;
        Self::raw(input, &format, None, options.screen(), options.setup, log)
    }

    /// The next frame of composite samples.
    pub fn next_frame(&mut self) -> Result<Option<Box<Frame>>> {
        match &mut self.signal {
            Signal::Composite(frames) => frames.next(),
            Signal::Component(pictures, encoder) => {
                Ok(pictures.next()?.map(|picture| encoder.encode(&picture)))
            }
        }
    }

    /// Reverses the subcarrier of the frames to come, and says whether it could: a composite source
    /// has its own.
    pub(crate) fn turn_subcarrier(&mut self) -> bool {
        let Signal::Component(_, encoder) = &mut self.signal else {
            return false;
        };
        encoder.skip_frame();
        true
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
            Signal::Component(pictures, _) => pictures.next()?.map(|picture| (picture, None)),
        })
    }

    pub(crate) fn from_frames(
        name: &Path,
        frames: impl FrameSource + 'static,
        frames_expected: Option<u64>,
    ) -> Self {
        Self {
            frames_expected,
            ..Self::new(name, Signal::Composite(Box::new(frames)), Look::default())
        }
    }

    pub(crate) fn from_pictures(name: &Path, make: Maker, look: Look, setup: Setup) -> Self {
        Self::new(
            name,
            Signal::Component(Pictures::Made(make), ntsc::Encoder::new(setup)),
            look,
        )
    }

    fn from_cadence(name: &Path, cadence: Cadence, setup: Setup) -> Self {
        let (look, pictures) = (cadence.look(), Pictures::Read(Box::new(cadence)));
        Self::new(
            name,
            Signal::Component(pictures, ntsc::Encoder::new(setup)),
            look,
        )
    }

    fn new(name: &Path, signal: Signal, look: Look) -> Self {
        Self {
            name: name.into(),
            signal,
            look,
            frames_expected: None,
            film: None,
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

    fn cadence(&mut self) -> Option<&mut Cadence> {
        match &mut self.signal {
            Signal::Component(Pictures::Read(cadence), _) => Some(cadence),
            _ => None,
        }
    }

    /// The columns of its pictures that are in use.
    pub(crate) fn width(&mut self) -> usize {
        self.cadence().map_or(WIDTH, |cadence| cadence.width())
    }

    /// Makes each frame of one moment, for a coder that has no fields. Composite stays as it is.
    pub(crate) fn make_progressive(&mut self) {
        if let Some(cadence) = self.cadence() {
            cadence.make_progressive();
            self.look.interlaced = false;
        }
    }

    /// The same, unless the source's own fields would be lost by it.
    pub(crate) fn keep_progressive(&mut self) {
        if self
            .cadence()
            .is_some_and(|cadence| !cadence.has_interlaced_source())
        {
            self.make_progressive();
        }
    }

    /// Whether it is a film of one picture.
    pub(crate) fn is_still(&self) -> bool {
        self.film
            .as_ref()
            .is_some_and(|(_, opening)| opening.is_still)
    }

    /// Makes it last for at least this long.
    pub(crate) fn hold(&mut self, seconds: f64) {
        if let Some(cadence) = self.cadence() {
            cadence.hold(seconds);
            self.frames_expected = Some(frames_in(seconds));
        }
    }

    /// The file's own sound, from the moment of its first picture.
    pub(crate) fn sound(&self, rate: u32, log: &Log) -> Result<Option<SoundReader>> {
        let Some((film, opening)) = &self.film else {
            return Ok(None);
        };
        let sound = film.sound(opening.origin, Channels::Speakers, log)?;
        let reader = |sound| SoundReader::stamped(&self.name, sound, rate, log);
        sound.map(reader).transpose()
    }

    fn raw(
        input: Input,
        format: &Format,
        sidecars: Option<&tbc::Sidecars>,
        screen: Screen,
        setup: Setup,
        log: &Log,
    ) -> Result<Self> {
        let (name, count) = (input.name().to_owned(), composite::frames_in(&input));
        let mut look = Look::default();
        let frames: Box<dyn FrameSource> = match format {
            Format::Pcm9 => Box::new(pcm9::Reader::new(input, log)?),
            Format::S16 => Box::new(s16::Reader::new(input, log)?),
            Format::Tbc => {
                let reader = tbc::Reader::new(input, sidecars, setup, log)?;
                look.aspect = reader.aspect();
                Box::new(reader)
            }
            Format::Y4m => {
                let reader = y4m::Reader::new(input, log)?;
                return Ok(Self {
                    frames_expected: reader.seconds().map(frames_in),
                    ..Self::from_cadence(
                        &name,
                        Cadence::new(reader.into_reel()?, screen, log),
                        setup,
                    )
                });
            }
            Format::Other(_) => {
                return Err(input.fault("its format needs ffmpeg, which reads only files"));
            }
        };
        Ok(Self {
            look,
            ..Self::from_frames(&name, OnlyNtsc::new(frames, &name, log), count)
        })
    }
}

fn frames_in(seconds: f64) -> u64 {
    (seconds * FRAME_RATE).round() as u64
}
