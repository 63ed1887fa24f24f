//! Video and sound in every format.

mod composite;
mod compressed;
mod films;
mod pictures;
mod sounds;
