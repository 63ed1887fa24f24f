//! The gateware of a T1 videoconference terminal, apart from its vendor's clocks and pads.

mod gateware;
mod ports;

pub use gateware::H130Gateware;
