//! The T1 videoconference: its commands and its bitstream.

mod board;
mod commands;
