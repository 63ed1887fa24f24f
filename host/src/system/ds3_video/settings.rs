//! What a job of DS3 video has that others do not.

use super::{CoderSettings, Concealment};

/// The settings of both ends of the DS3 video codec.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The block rule, the lip-sync delay and the offsets of the three clocks.
    pub coder: CoderSettings,
    /// What the decoder shows while the line is lost.
    pub concealment: Concealment,
}
