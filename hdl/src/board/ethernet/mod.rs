//! Gigabit Ethernet over RGMII (IEEE 802.3), with ARP (RFC 826), IPv4 (RFC 791), ping (RFC 792) and
//! UDP (RFC 768).
//!
//! Only the two MACs' outer halves run at 125 MHz, a byte a clock. The rest takes a 32-bit word a
//! clock, high byte first. A frame's first word holds only two of its bytes, so that its IP header
//! starts a word.
//!
//! Above the IP layer a packet is a record, which has the same form both ways:
//!
//! | word | content |
//! |---|---|
//! | 0 | the payload's length in bytes; from bit 16 the kind; and in bit 18, that it was a broadcast |
//! | 1, 2 | the peer's Ethernet address, and its UDP port |
//! | 3 | the peer's IP address |
//! | 4 on | the payload, filled out with zeros. That of a ping starts at its identifier |

mod buffer;
mod checksum;
mod headers;
mod ip_receiver;
mod ip_transmitter;
mod mac_receiver;
mod mac_transmitter;
mod parser;
mod phy;
mod stack;

pub(crate) use headers::Kinds;
pub use ip_receiver::{EventsIn, EventsOut};
pub(crate) use phy::PhyControl;
pub use phy::{PhyPins, RgmiiPins};
pub use stack::Ethernet;
