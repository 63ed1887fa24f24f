//! The gateware of a T1 videoconference terminal, apart from its vendor's clocks and pads.

mod gateware;
mod listener;
mod ports;
mod sender;

pub use gateware::H130Gateware;
