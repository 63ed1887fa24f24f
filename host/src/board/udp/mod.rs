//! Boards with Ethernet: their registers and their streams, over UDP.

mod control;
mod discover;
mod serve;
mod socket;
mod stream;

pub(super) use control::Control;
pub use discover::network_ports;
pub use serve::{UdpServer, VirtualEngine};
pub(crate) use socket::is_udp;
pub(super) use stream::Closer;
pub(crate) use stream::Stream;
