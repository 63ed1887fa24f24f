//! The DS1 frame and its extended superframe (ANSI T1.107).

mod esf;
mod sf;

pub use esf::{EsfDeframer, EsfFrame, EsfFramer};
pub use sf::{find_superframe, sf_bit};
pub use videotrunk_types::ds1::*;
