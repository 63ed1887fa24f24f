//! What the M12 and M23 multiplexes share.

mod position;

pub(crate) use position::FramePosition;
