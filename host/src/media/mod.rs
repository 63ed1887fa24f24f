//! Video and sound in every format, to and from the codec's frames and samples.

pub(crate) mod composite;
mod compressed;
mod container;
mod destination;
pub(crate) mod elementary;
pub(crate) mod film;
pub(crate) mod h261;
pub(crate) mod ntsc;
pub(crate) mod picture;
mod programme;
pub(crate) mod psnr;
mod raw_video;
mod reader;
pub(crate) mod sound;
mod source;
pub(crate) mod timeline;
mod writer;

use std::path::Path;

pub(crate) use destination::Destination;
pub use ntsc::Setup;
pub use picture::Fit;
pub(crate) use programme::Programme;
pub(crate) use raw_video::RawVideo;
pub use reader::{VideoOptions, VideoReader};
pub use sound::SoundReader;
pub(crate) use source::Source;
pub(crate) use writer::{LOST_SOUND, Recorder};

pub use crate::files::Input;
use crate::{Error, Result, files, line};

/// A video format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Pcm9,
    S16,
    Tbc,
    Y4m,
    /// Whatever ffmpeg takes this extension for.
    Other(String),
}

impl Format {
    /// By the name `given` with `flag`, or else by the extension.
    pub fn of(path: &Path, given: Option<&str>, flag: &str) -> Result<Self> {
        let name = files::format_name(path, given, flag)?;
        let wrong = |why: &str| Err(Error::Usage(format!("{} {why}", path.display())));
        Ok(match name.as_str() {
            "pcm9" => Self::Pcm9,
            "s16" => Self::S16,
            "tbc" => Self::Tbc,
            "y4m" | "yuv4mpegpipe" => Self::Y4m,
            "wav" => return wrong("is sound, not video: sound goes with --audio and --audio-out"),
            _ if line::Format::is_only_a_line(&name) => {
                return wrong("is a line, not video: encode writes a line and decode reads one");
            }
            _ if files::is_pipe(path) => {
                return wrong(&format!(
                    "cannot be {name}: a pipe of video is y4m, pcm9, s16 or tbc"
                ));
            }
            _ => Self::Other(name),
        })
    }

    pub fn is_composite(&self) -> bool {
        matches!(self, Self::Pcm9 | Self::S16 | Self::Tbc)
    }
}
