//! What each of ffmpeg's formats can say of its pictures, and how they are coded for it.

use std::path::Path;
use std::process::Command;

use super::picture::{Colours, Look, Matrix};
use crate::Log;
use crate::files::probe::Probe;

/// The formats in which ffmpeg names the colours, and those in which it marks fields.
const WITH_COLOURS: &str = "mp4 m4v mov mkv webm";
const WITH_FIELDS: &str = "mp4 m4v mov mkv avi nut ts m2ts mts vob mpg mpeg m2v mxf h264 264";
/// These need no look at the result to know that it has sound.
const WITH_SOUND: &str = "mp4 m4v mov mkv webm avi ts ogv";

/// A format, by its extension.
#[derive(Clone)]
pub struct Container(pub String);

impl Container {
    fn is_among(&self, extensions: &str) -> bool {
        extensions.split(' ').any(|extension| extension == self.0)
    }

    pub fn has_fields(&self) -> bool {
        self.is_among(WITH_FIELDS)
    }

    /// The matrix to write: the `wanted` one if the format can name it, or what players assume.
    pub fn matrix(&self, wanted: Matrix, size: (u64, u64)) -> Matrix {
        match self.is_among(WITH_COLOURS) {
            true => wanted,
            false => Colours::usual_matrix(size),
        }
    }

    /// The encoder's settings. Its defaults would lose more than a trunk does.
    pub fn add_coding(&self, command: &mut Command, look: Look) {
        command.args::<&[&str], _>(match self.0.as_str() {
            "mp4" | "m4v" | "mov" | "mkv" => &["-crf", "14", "-preset", "superfast"],
            "webm" => &["-crf", "20", "-b:v", "0", "-cpu-used", "5"],
            "ogv" => &["-q:v", "9"],
            // MPEG-1 has no fields.
            "mpg" | "mpeg" if look.interlaced => &["-c:v", "mpeg2video", "-q:v", "2"],
            _ => &["-q:v", "2"],
        });
        if look.interlaced && self.has_fields() {
            command.args(["-flags:v", "+ildct+ilme"]);
        }
    }

    /// Tells the user if the file `name` cannot be marked as what it is.
    pub fn note_unmarked(&self, look: Look, name: &Path, log: &Log) {
        if look.interlaced && !self.has_fields() {
            log.note(format!(
                "{} cannot say that its pictures are interlaced, so motion will show combs: .mp4 and .mkv can",
                name.display()
            ));
        }
    }

    /// Whether ffmpeg found a place for sound in this `file`. It says nothing if there is none.
    pub fn kept_sound(&self, file: &Path) -> bool {
        self.is_among(WITH_SOUND) || Probe::of(file).is_ok_and(|probe| probe.sound().is_some())
    }
}

/// ffmpeg's filter that says what the pictures are, and changes none of their samples. Told the
/// same as an encoder's option, a new ffmpeg would convert them.
pub fn marks(look: Look) -> String {
    let Colours {
        matrix,
        primaries,
        transfer,
    } = look.colours;
    format!(
        "setparams=field_mode={}:range=tv:colorspace={}:color_primaries={}:color_trc={}",
        if look.interlaced { "tff" } else { "prog" },
        matrix.name,
        primaries.unwrap_or("unknown"),
        transfer.unwrap_or("unknown"),
    )
}
