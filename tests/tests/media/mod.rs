//! Video and sound in every format.

mod captures;
mod composite;
mod compressed;
mod films;
mod pictures;
mod sounds;
