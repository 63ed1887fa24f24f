//! The paths of release 1, for the programs that were written against it. The crate itself
//! uses none.

use std::path::Path;

use crate::instruments::{Inspect, Inspection};
use crate::{Log, Result};

/// The old names in `system`, which is still a module and so has to hold them itself.
macro_rules! release_1_system_names {
    () => {
        #[doc(hidden)]
        pub use h130::{DataChannel, Settings as T1Settings};
    };
}

#[doc(hidden)]
pub mod engine {
    pub use videotrunk_types::AlarmLog;

    pub use crate::system::ds3_video::engine::{
        Alarm, AlarmEvent, Coder, CoderReport, Decoded, Decoder, DecoderReport, Engine, FRAME_PELS,
        Frame, Model, Rtl, SlotFormat, SlotRecord, SoundSample,
    };
    pub use crate::system::ds3_video::{BlockRule, CoderSettings, Concealment, Settings};
    pub use crate::system::{EngineChoice, Vcd};
}

#[doc(hidden)]
pub mod measure {
    pub use crate::instruments::measure::Readings;

    pub mod pulse {
        pub use crate::instruments::measure::{Hints, Pulse};
    }
}

#[doc(hidden)]
pub fn inspect(path: &Path, format: Option<&str>, log: &Log) -> Result<Inspection> {
    let mut inspect = Inspect::new(path);
    inspect.input_format = format.map(Into::into);
    inspect.run(log)
}
