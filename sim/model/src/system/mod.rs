//! The four systems, and the codes that two of them share.

pub mod bch;
pub mod ds3_video;
pub mod g711;
pub mod h130;
pub mod h221;
pub mod h222;
