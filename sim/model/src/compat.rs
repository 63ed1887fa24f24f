//! The paths of release 1.

pub use crate::line::{ds1, ds3, multiplex, prbs};
pub use crate::system::ds3_video::{self, xbit};
pub use crate::system::{bch as h261, g711, h130, h221, h222};
pub use videotrunk_types::{Alarm, AlarmEvent, AlarmLog};
