//! Video and sound on telephone trunks: the host library and command line.
//!
//! Describe a job with [`system::Job`], and run it with [`system::encode`], [`system::decode`] or
//! [`system::run_loop`]. [`instruments`] has the test set, and [`board`] builds and drives the
//! hardware.
//!
//! ```no_run
//! use videotrunk::system::{self, Job, h221::Connection};
//!
//! let mut job = Job::new("clip.mp4", "line.h221");
//! job.h221.connection = Some(Connection::Two64);
//! let summary = system::encode(&job, &videotrunk::Log::default())?;
//! println!("{} frames", summary.frames);
//! # Ok::<(), videotrunk::Error>(())
//! ```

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
