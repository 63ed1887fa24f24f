//! Video and sound on telephone trunks: the host library behind the `videotrunk` program.
//!
//! It can do whatever the program can. It runs the codec's own logic clock by clock, or a fast model
//! of it, or a board. The manual in `docs/` explains the formats and the words.
//!
//! | module | what it is for |
//! |---|---|
//! | [`system`] | Coding and decoding whole files, with the DS3 codec or a conferencing system |
//! | [`media`] | Reading video as NTSC frames, and sound as samples |
//! | [`line`](mod@line) | Line files, and the faults that a channel can put on them |
//! | [`instruments`] | The test set, the measurements, and the cores' Verilog |
//! | [`board`] | Building, flashing and driving a board |
//!
//! # A file through the codec
//!
//! A [`Job`](system::Job) names the files and holds the settings. The extensions pick the formats.
//! [`encode`](system::encode), [`decode`](system::decode) and [`run_loop`](system::run_loop) run it, and
//! give a summary. This makes a short film with the demo, codes it, and decodes it with errors.
//!
//! ```
//! use videotrunk::Log;
//! use videotrunk::system::{self, EngineChoice, Job, ds3_video};
//!
//! # let folder = std::env::temp_dir().join(format!("videotrunk-doc-{}", std::process::id()));
//! let log = Log::default();
//! let job = |input: &str, output: &str| {
//!     let mut job = Job::new(folder.join(input), folder.join(output));
//!     job.engine = EngineChoice::Model;
//!     job.frames = Some(3);
//!     job
//! };
//! ds3_video::demo(&folder, &job("", ""), &log)?;
//! system::encode(&job("picture.y4m", "line.ds3"), &log)?;
//!
//! let mut noisy = job("line.ds3", "out.y4m");
//! noisy.impairments.error_ratio = 1e-5;
//! let summary = system::decode(&noisy, &log)?;
//! assert_eq!(summary.frames, 3);
//! assert!(summary.counts["parity_errors"] > 0);
//! # std::fs::remove_dir_all(&folder).unwrap();
//! # Ok::<(), videotrunk::Error>(())
//! ```
//!
//! # Frames in memory
//!
//! An [`Engine`](system::ds3_video::engine::Engine) makes a coder and a decoder that take frames and
//! give chunks of line, with no files. Here a grey picture is read from memory, goes through the
//! synthesisable coder, and is decoded by the model.
//!
//! ```
//! use videotrunk::Log;
//! use videotrunk::line::LineKind;
//! use videotrunk::media::{Input, VideoOptions, VideoReader};
//! use videotrunk::system::ds3_video::Settings;
//! use videotrunk::system::ds3_video::engine::{Engine, Model, Rtl};
//!
//! let mut y4m = b"YUV4MPEG2 W64 H48 F30000:1001 C444\nFRAME\n".to_vec();
//! y4m.extend([128; 64 * 48 * 3]);
//! let input = Input::from_reader("grey.y4m", std::io::Cursor::new(y4m));
//! let mut video = VideoReader::from_input(input, &VideoOptions::default(), &Log::default())?;
//! let frame = video.next_frame()?.expect("the file has one frame");
//!
//! let mut coder = Rtl.coder(&Settings::default(), LineKind::Bits)?;
//! let mut decoder = Model.decoder(&Settings::default(), LineKind::Bits)?;
//! let mut frames = decoder.push(&coder.push(&frame, &[[0; 4]; 1068])?)?.frames;
//! frames.extend(decoder.push(&coder.finish(&frame)?.0)?.frames);
//! frames.extend(decoder.finish()?.0.frames);
//!
//! let middle = 140 * 910 + 500;
//! assert!(frames[0][middle].abs_diff(frame[middle]) <= 2);
//! # Ok::<(), videotrunk::Error>(())
//! ```
//!
//! # Errors and messages
//!
//! A failure is an [`Error`] whose text names the file and the cause. Warnings and progress go to the
//! [`Observer`] of the [`Log`] that a job is given, and the warnings are in its summary too.

#![warn(missing_docs)]

#[macro_use]
mod compat;

// The layers. Each uses only those below it.
#[doc(hidden)]
pub mod cli;

pub mod instruments;

pub mod system;

mod job;

pub mod board;

pub mod media;

pub mod line;

mod files;

// What any layer may use.
mod error;
mod log;
mod quantity;
mod stage;

#[doc(hidden)]
pub use compat::{engine, inspect, measure};
pub use error::{Error, Result};
pub use log::{Log, Observer};
