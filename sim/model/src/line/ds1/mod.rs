//! The DS1 frame and its extended superframe (ANSI T1.107).

mod alarms;
mod deframer;
mod esf;
mod hunter;
mod loop_code;
mod sf;

pub(crate) use alarms::AisWatch;
pub use deframer::{Deframer, Stretch};
pub use esf::{EsfDeframer, EsfFrame, EsfFramer};
pub use loop_code::{LoopCodeDetector, LoopEvent};
pub use sf::{find_superframe, sf_bit};
pub use videotrunk_types::ds1::*;
