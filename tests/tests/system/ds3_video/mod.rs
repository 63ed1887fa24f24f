//! NTSC and sound on a DS3, through the engines themselves.

mod agreement;
mod damaged_lines;
mod single_errors;
