//! What the M12 and M23 multiplexes share.

mod desynchroniser;
mod position;
mod synchroniser;

pub(crate) use desynchroniser::{Desynchronisers, nominal_step};
pub(crate) use position::FramePosition;
pub(crate) use synchroniser::Synchronisers;

// Bits a second.
pub(crate) const DS1_RATE: u64 = 1_544_000;
pub(crate) const DS2_RATE: u64 = 6_312_000;
pub(crate) const DS3_RATE: u64 = 44_736_000;
