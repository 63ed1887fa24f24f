//! A film's pictures, each with its own time, shape, field order and matrix.

use std::collections::VecDeque;

use super::Film;
use super::descriptions::{Description, Descriptions};
use crate::files::probe::ratio;
use crate::files::{ffmpeg, limits};
use crate::media::picture::{Colours, FRAME_RATE, HEIGHT, Look, Reel, Shot, y4m};
use crate::media::timeline::{Clock, JOINED, Track};
use crate::{Error, Log, Result};

/// The pictures that show a film's rate, and whether it is interlaced.
const OPENING_SHOTS: usize = 8;
/// A step of this many seconds between pictures is the film's rate, and not a pause.
const MOVING_STEPS: std::ops::Range<f64> = 1e-3..0.1;
/// Parts of the names of ffmpeg's pixel formats: of those with transparency, and of those that are
/// not Y'CbCr.
const TRANSPARENT: &str = "yuva rgba bgra argb abgr gbrap ya8 ya16 pal8 ayuv vuya";
const WITHOUT_MATRIX: &str = "rgb bgr gbr pal8 xyz bayer";

fn is_among(pixel_format: &str, kinds: &str) -> bool {
    kinds.split(' ').any(|kind| pixel_format.contains(kind))
}

/// What a film's first pictures show.
#[derive(Clone, Copy)]
pub struct Opening {
    /// The time of the first that could be decoded. The sound starts there too.
    pub origin: Option<f64>,
    /// There is only one.
    pub is_still: bool,
}

impl Film {
    /// Its pictures, for a screen of this `width`.
    pub fn pictures(&self, width: usize, log: &Log) -> Result<(Reel, Opening)> {
        let (probe, name) = (&self.probe, &self.probe.path);
        let stream = probe.video();
        let stream = stream.ok_or_else(|| Error::input(name, "it has no video"))?;
        limits::PICTURE_SIDE.check(stream.width.max(stream.height).max(1), name)?;
        // Transparency must go before the scaling, or the colours that it hides would spread.
        let (size, alpha) = match is_among(&stream.pix_fmt, TRANSPARENT) {
            true => ("iw:ih".into(), "a"),
            false => (format!("{width}:{HEIGHT}"), ""),
        };
        // With one matrix named for both sides, Y'CbCr keeps its own, and R'G'B' gets BT.601.
        let filters = format!(
            "settb=AVTB,showinfo=checksum=0,scale={size}:interl=-1:out_range=tv:\
             in_color_matrix=bt601:out_color_matrix=bt601,format=yuv{alpha}444p"
        );
        let mut command = ffmpeg::verbose_command();
        probe.add_stream(&mut command, stream);
        command.args(["-vf", &filters, "-strict", "-1", "-f", "yuv4mpegpipe", "-"]);
        let (descriptions, mut output) = Descriptions::start(&mut command, name, log)?;
        let undecoded = output.fault("none of its pictures can be decoded");
        if output.has_ended()? {
            return Err(undecoded);
        }
        let frames = y4m::Reader::new(output, log)?;
        let rate = frames
            .rate
            .filter(|&rate| limits::FRAME_RATE.check(rate, name).is_ok());
        let mut pictures = Pictures {
            period: rate.unwrap_or(FRAME_RATE).recip(),
            frames,
            descriptions,
            clock: self.clock(Track::Video),
            origin: None,
            stated_end: stream
                .stated_end()
                .filter(|_| probe.is_one_of(&["mov", "gif"])),
            unplaced: None,
            placed: VecDeque::new(),
            count: 0,
            colours: None,
            log: log.clone(),
            name: name.display().to_string(),
        };
        pictures.unplaced = pictures.decode()?;
        pictures.place(OPENING_SHOTS)?;
        let data = if probe.is_one_of(&["mpegts"]) {
            "data"
        } else {
            "video"
        };
        self.note_left_out(&["video", "subtitle", data], Some(stream), log);

        let shots = &pictures.placed;
        let look = Look {
            aspect: shots.front().ok_or(undecoded)?.aspect,
            interlaced: shots.iter().any(|shot| shot.first_field.is_some()),
            colours: pictures.colours.unwrap_or_default(),
        };
        let opening = Opening {
            origin: pictures.origin,
            is_still: shots.len() == 1,
        };
        let periods = shots.iter().map(|shot| shot.end - shot.start);
        let reel = Reel {
            name: name.clone(),
            layout: pictures.frames.layout,
            look,
            periods: periods.take(shots.len() - 1).collect(),
            shots: Box::new(move || {
                pictures.place(2)?;
                Ok(pictures.placed.pop_front())
            }),
        };
        Ok((reel, opening))
    }
}

struct Pictures {
    frames: y4m::Reader,
    descriptions: Descriptions,
    clock: Clock,
    origin: Option<f64>,
    /// How long a picture lasts if no other follows it.
    period: f64,
    stated_end: Option<(u64, f64)>,
    /// With its stamp, which is judged by the next one.
    unplaced: Option<(Option<f64>, Shot)>,
    /// The end of the last is a guess.
    placed: VecDeque<Shot>,
    count: u64,
    /// Those of the first picture.
    colours: Option<Colours>,
    log: Log,
    name: String,
}

impl Pictures {
    fn decode(&mut self) -> Result<Option<(Option<f64>, Shot)>> {
        let Some(shot) = self.frames.next()? else {
            return Ok(None);
        };
        let said = self.descriptions.next()?;
        let size = ratio(said.get("s"), 'x').unwrap_or((4, 3));
        let pel = ratio(said.get("sar"), '/').unwrap_or((1, 1));
        let colours = colours(&said, size);
        if self.colours.is_none()
            && let Some(kind) = colours.beyond_television()
        {
            self.log.warn(format!(
                "{}: its colours are {kind}, which a line cannot say: they look right only after \
                 a loop into .mp4, .mov, .mkv or .webm",
                self.name
            ));
        }
        self.colours.get_or_insert(colours);
        let shot = Shot {
            first_field: ["T", "B"].iter().position(|&order| said.get("i") == order),
            aspect: (size.0 * pel.0, size.1 * pel.1),
            matrix: colours.matrix,
            ..shot
        };
        Ok(Some((said.stamp(), shot)))
    }

    /// Reads on until `count` pictures have their times, or the film has ended.
    fn place(&mut self, count: usize) -> Result<()> {
        while self.placed.len() < count
            && let Some((stamp, mut shot)) = self.unplaced.take()
        {
            self.unplaced = self.decode()?;
            self.count += 1;
            let (part, next) = (self.clock.part(), self.unplaced.as_ref());
            let time = self.clock.time(stamp, next.and_then(|next| next.0))?;
            if part == 0 && self.clock.part() > 0 {
                self.log.note(format!("{}: {JOINED}", self.name));
            }
            let due = self.placed.back().map_or(0.0, |last| last.end);
            shot.start = time.map_or(due, |time| time - *self.origin.get_or_insert(time - due));
            if let Some(last) = self.placed.back_mut() {
                last.end = shot.start;
                if MOVING_STEPS.contains(&(last.end - last.start)) {
                    self.period = last.end - last.start;
                }
            }
            shot.end = shot.start + self.period;
            if let (Some((count, end)), Some(origin), None) = (self.stated_end, self.origin, next)
                && count == self.count
            {
                shot.end = shot.end.max(end - origin);
            }
            self.placed.push_back(shot);
        }
        Ok(())
    }
}

fn colours(said: &Description, size: (u64, u64)) -> Colours {
    let matrix = match is_among(said.get("fmt"), WITHOUT_MATRIX) {
        true => Colours::default().matrix.name,
        false => said.get("color_space"),
    };
    Colours::named(
        matrix,
        said.get("color_primaries"),
        said.get("color_trc"),
        size,
    )
}
