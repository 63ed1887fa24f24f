//! H.261 video for the conferencing systems. ffmpeg codes and decodes it, and the systems carry it.

mod feed;
mod pictures;
mod recording;
mod start_code;

pub use feed::Feed;
pub use pictures::{Coding, Pictures, Size};
pub use recording::Recording;
