//! The paths of release 1, for the programs that were written against it.

pub use crate::ds3_video as codec;

pub(crate) mod cores {
    pub use crate::cores::{
        H222Demultiplexer as TsDemultiplexer, H222Multiplexer as TsMultiplexer,
    };
}
