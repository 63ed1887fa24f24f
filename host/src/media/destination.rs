//! The video and sound that a job writes.

use std::path::PathBuf;

use super::container::Container;
use super::{Fit, Format, Setup};
use crate::Result;
use crate::files::format_name;

#[derive(Clone)]
pub struct Destination {
    pub path: PathBuf,
    /// A format's name, in place of the extension.
    pub format: Option<String>,
    /// A file for the sound alone.
    pub audio: Option<PathBuf>,
    pub setup: Setup,
    pub most_frames: Option<u64>,
    /// The input that is blamed if nothing comes.
    pub origin: PathBuf,
    /// Whether a report will want to see the pictures again.
    pub is_replayed: bool,
}

impl Destination {
    pub fn format_name(&self) -> Result<String> {
        format_name(&self.path, self.format.as_deref(), "--output-format")
    }

    pub fn video_format(&self) -> Result<Format> {
        Format::of(&self.path, self.format.as_deref(), "--output-format")
    }

    /// Whether its format can say that pictures are interlaced.
    pub fn has_fields(&self) -> bool {
        match self.video_format() {
            Ok(Format::Other(extension)) => Container(extension).has_fields(),
            _ => true,
        }
    }

    /// The default for a loop. Neither a composite file nor bare H.261 can say that its picture is
    /// squeezed.
    pub fn fit(&self, through_h261: bool) -> Result<Fit> {
        let is_bare = through_h261 && self.format_name()? == "h261";
        Ok(match is_bare || self.video_format()?.is_composite() {
            true => Fit::Letterbox,
            false => Fit::Anamorphic,
        })
    }
}
