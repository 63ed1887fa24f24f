//! Elementary streams, for the systems that carry them. ffmpeg codes and decodes them.

mod coded;
mod recording;
mod replay;

pub use coded::CodedVideo;
pub use recording::{Formats, Recording, Scratch};
pub use replay::{Footage, Replay, Track};
