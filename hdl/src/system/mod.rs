//! The four systems, none of which uses another, and the BCH framing that two of them share.

pub mod bch;
pub mod ds3_video;
pub mod h130;
pub mod h221;
pub mod h222;
