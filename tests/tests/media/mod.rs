//! Video and sound in every format.

mod composite;
mod compressed;
mod pictures;
mod sounds;
