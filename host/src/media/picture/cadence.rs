//! Brings pictures of any rate to NTSC's. Each field shows what the source shows at its moment, so
//! time never runs backwards, and film gets 3:2 pulldown.

use std::path::PathBuf;

use super::layout::{Layout, area};
use super::scale::Scaler;
use super::{FRAME_RATE, Fit, HEIGHT, Look, Matrix, Picture, WIDTH};
use crate::{Log, Result};

/// When each field looks at the source, in frames from the frame's start. At the usual rates these
/// moments are well clear of any change of picture, so a rounded time stamp cannot upset a cadence.
const FIELD_MOMENTS: [f64; 2] = [0.1875, 0.6875];
const FRAME_MOMENT: f64 = 0.45;
/// A picture that stays for longer than this many seconds shows no motion worth a field.
const LONGEST_MOVING: f64 = 0.09;

/// One of a source's frames.
pub struct Shot {
    /// When it is on the screen, in seconds from the first.
    pub start: f64,
    pub end: f64,
    /// If it is interlaced, the parity of the rows that come first in time.
    pub first_field: Option<usize>,
    pub aspect: (u64, u64),
    pub matrix: Matrix,
    pub bytes: Vec<u8>,
}

impl Shot {
    fn field_at(&self, time: f64) -> Option<usize> {
        let middle = self.start + (self.end - self.start).min(LONGEST_MOVING) / 2.0;
        Some(self.first_field? ^ usize::from(time >= middle))
    }
}

/// A source of pictures.
pub struct Reel {
    pub name: PathBuf,
    pub shots: Box<dyn FnMut() -> Result<Option<Shot>> + Send>,
    pub layout: Layout,
    /// That of its first pictures.
    pub look: Look,
    /// How long each of those lasts.
    pub periods: Vec<f64>,
}

/// What the pictures are drawn for.
#[derive(Clone, Copy)]
pub enum Screen {
    Ntsc(Fit),
    /// The raster's first 720 columns, which stand for 16:9 if the picture is that wide, or 4:3.
    H262,
}

impl Screen {
    pub fn width(self) -> usize {
        match self {
            Self::Ntsc(_) => WIDTH,
            Self::H262 => 720,
        }
    }

    fn aspect(self, source: (u64, u64)) -> (u64, u64) {
        match self {
            Self::Ntsc(Fit::Anamorphic) => source,
            Self::H262 if quotient(source) >= 1.74 => (16, 9),
            _ => (4, 3),
        }
    }
}

fn quotient((over, under): (u64, u64)) -> f64 {
    over as f64 / under as f64
}

/// A shot's number, and the field of it that gives the even rows if it is interlaced.
type View = (u64, Option<usize>);

pub struct Cadence {
    reel: Reel,
    log: Log,
    look: Look,
    width: usize,
    /// Whether the second field has a moment of its own, and whether it may come to have.
    by_fields: bool,
    is_progressive: bool,
    least_seconds: f64,
    shot: Option<Shot>,
    shots: u64,
    has_ended: bool,
    frames: u64,
    /// For a shape, and for each view of it so far.
    scalers: ((u64, u64), [Vec<Scaler>; 3]),
    /// What gave the last second field, as it often gives the next first one.
    spare: Option<(View, Picture)>,
}

impl Cadence {
    pub fn new(reel: Reel, screen: Screen, log: &Log) -> Self {
        let fills_frames = |&&period: &&f64| {
            let frames = period * FRAME_RATE;
            period > LONGEST_MOVING || (frames / frames.round() - 1.0).abs() < 0.04
        };
        let filling = reel.periods.iter().filter(fills_frames).count();
        let by_fields = reel.look.interlaced || 4 * filling < 3 * reel.periods.len();
        Self {
            log: log.clone(),
            look: Look {
                aspect: screen.aspect(reel.look.aspect),
                interlaced: by_fields,
                ..reel.look
            },
            width: screen.width(),
            by_fields,
            is_progressive: false,
            least_seconds: 0.0,
            shot: None,
            shots: 0,
            has_ended: false,
            frames: 0,
            scalers: Default::default(),
            spare: None,
            reel,
        }
    }

    pub fn look(&self) -> Look {
        self.look
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn has_interlaced_source(&self) -> bool {
        self.reel.look.interlaced
    }

    /// Makes each frame of one moment. Of an interlaced source, that is one field.
    pub fn make_progressive(&mut self) {
        (self.is_progressive, self.by_fields, self.look.interlaced) = (true, false, false);
    }

    /// Keeps the last picture on the screen until this time.
    pub fn hold(&mut self, seconds: f64) {
        self.least_seconds = seconds;
    }

    pub fn next(&mut self) -> Result<Option<Picture>> {
        let frame = self.frames as f64;
        let [first, second] = match self.by_fields {
            true => FIELD_MOMENTS,
            false => [FRAME_MOMENT; 2],
        };
        let [first, middle, second] = [first, 0.5, second].map(|at| (frame + at) / FRAME_RATE);
        self.wind_to(first)?;
        let Some(view) = self.view(first, 0) else {
            return Ok(None);
        };
        let mut picture = self.draw(view);
        if view.1.is_some() && !self.by_fields && !self.is_progressive {
            self.by_fields = true;
            self.log.warn(format!(
                "{}: it turns interlaced at {first:.2} s, and an output is marked by how it starts",
                self.reel.name.display()
            ));
        }
        if self.by_fields {
            self.wind_to(second)?;
        }
        if let Some(other) = self.view(second, 1).filter(|&other| other != view) {
            let later = self.draw(other);
            for row in (1..HEIGHT).step_by(2) {
                let planes = picture.row_mut(row).into_iter().zip(later.row(row));
                planes.for_each(|(to, from)| to.copy_from_slice(from));
            }
            self.spare = Some((other, later));
        }
        // A clip that is shorter than half a frame still gives one.
        if !self.wind_to(middle)? && self.frames > 0 && middle >= self.least_seconds {
            return Ok(None);
        }
        self.frames += 1;
        Ok(Some(picture))
    }

    /// Says whether the source lasts until `time`. If not, its last shot stays.
    fn wind_to(&mut self, time: f64) -> Result<bool> {
        while self.shot.as_ref().is_none_or(|shot| shot.end <= time) {
            if self.has_ended {
                return Ok(false);
            }
            match (self.reel.shots)()? {
                Some(shot) => (self.shot, self.shots) = (Some(shot), self.shots + 1),
                None => self.has_ended = true,
            }
        }
        Ok(true)
    }

    /// The view whose rows of this `parity` show the shot as it is at `time`.
    fn view(&self, time: f64, parity: usize) -> Option<View> {
        let field = self.shot.as_ref()?.field_at(time);
        Some((self.shots, field.map(|field| field ^ parity)))
    }

    fn draw(&mut self, view: View) -> Picture {
        if let Some((_, picture)) = self.spare.take_if(|spare| spare.0 == view) {
            return picture;
        }
        let shot = self.shot.as_ref().expect("a view is of a shot");
        if self.scalers.0 != shot.aspect {
            self.scalers = (shot.aspect, Default::default());
        }
        let scalers = &mut self.scalers.1[view.1.unwrap_or(2)];
        if scalers.is_empty() {
            let wider = quotient(shot.aspect) / quotient(self.look.aspect);
            *scalers = self.reel.layout.scalers(&area(wider, self.width), view.1);
        }
        let mut picture = self.reel.layout.draw(&shot.bytes, scalers);
        shot.matrix.convert(Matrix::BT601, &mut picture);
        picture
    }
}
