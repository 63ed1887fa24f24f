//! Films as people have them, under the installed ffmpeg and a current one.

mod colour;
mod fields;
mod random;
mod sound;
mod time;
