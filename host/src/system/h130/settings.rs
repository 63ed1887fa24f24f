//! What a job of H.130 has that others do not.

use std::path::PathBuf;

use videotrunk_types::h130::{Condition, Conditions};

use crate::{Error, Result};

/// The files of a data slot, or of the message channel.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DataChannel {
    /// What to send. A slot leaves the video for as long as that takes.
    pub input: Option<PathBuf>,
    /// Seconds into the programme at which to start.
    pub start: f64,
    /// Where what arrives goes.
    pub output: Option<PathBuf>,
}

/// The settings of a videoconference on a T1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// TS2 of the even frames.
    pub ts2: DataChannel,
    /// TS16, at 64 kbit/s.
    pub ts16: DataChannel,
    /// TS17, at 64 kbit/s.
    pub ts17: DataChannel,
    /// The message channel, at 4 kbit/s.
    pub message: DataChannel,
    /// Conditions to signal throughout, such as `fast_update`.
    pub signals: Vec<String>,
    /// A loop's line is B8ZS, and not AMI.
    pub b8zs: bool,
}

/// The conditions that say nothing of how this system works, and so are the user's to set.
pub fn signals() -> impl Iterator<Item = (Condition, &'static str)> {
    use Condition::*;
    let free = [
        GraphicsMode1,
        HighQualitySpeech,
        Encryption,
        FastUpdate,
        SoundPower,
        DataDistribution,
        Graphics,
    ];
    Condition::ALL
        .into_iter()
        .filter(move |(one, _)| free.contains(one))
}

impl Settings {
    /// In the order of the model's channels.
    pub(super) fn channels(&self) -> [&DataChannel; 4] {
        [&self.ts2, &self.ts16, &self.ts17, &self.message]
    }

    /// What is signalled throughout.
    pub(super) fn conditions(&self) -> Result<Conditions> {
        let always = Conditions::default()
            .with(Condition::Colour, true)
            .with(Condition::ErrorCorrection, true);
        self.signals.iter().try_fold(always, |set, name| {
            let found = signals().find(|(_, known)| *known == name.replace('-', "_"));
            let unknown = || Error::Usage(format!("there is no signal called {name}"));
            Ok(set.with(found.ok_or_else(unknown)?.0, true))
        })
    }
}
