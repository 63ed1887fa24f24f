//! The plain types and rates that the RTL, the model and the host share.
//!
//! No table or logic of a line belongs here: the RTL and the model each have their own, so that
//! each checks the other.

mod alarm;
pub mod bch;
pub mod ds1;
pub mod ds2;
pub mod ds3;
pub mod ds3_video;
pub mod g711;
pub mod genlock;
pub mod h130;
pub mod h221;
pub mod h222;
pub mod ntsc;
mod pattern;

pub use alarm::{Alarm, AlarmEvent, AlarmLog};
pub use pattern::Pattern;
