//! What the M12 and M23 multiplexes share.

mod desynchroniser;
mod position;
mod remote_alarm;
mod synchroniser;

pub(crate) use desynchroniser::{Desynchronisers, PayloadOut, nominal_step};
pub(crate) use position::FramePosition;
pub(crate) use remote_alarm::RemoteAlarm;
pub(crate) use synchroniser::Synchronisers;
